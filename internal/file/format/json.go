package format

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/json"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
)

const jsonLines = "jsonl"

func looksJSON(_ *sniff.Layout, head sniff.Head) bool { return json.Looks(head.Text) }

func openJSON(f *File) error { return f.openRows(false) }

// openRows opens JSON, which may be known to be a sequence of rows.
func (f *File) openRows(isSequence bool) error {
	head, err := f.Head()
	if err != nil {
		return err
	}
	plan := json.Plan{Opener: f.opener(head.Text), Long: f.IsLong(), KeepBlank: f.KeepBlank}
	if isSequence {
		plan.Opener = 0
	}
	if f.Records != "" {
		plan.Opener, plan.Records = 0, strings.Split(f.Records, ".")
	}
	if plan.Opener == 0 {
		f.Format = jsonLines
	}
	sample := json.TakeSample(head.Text, plan.Opener != 0, plan.Records)
	for sample.Short && !head.Whole && len(head.Text) <= f.Limits().Record {
		f.in.Widen()
		if head, err = f.Head(); err != nil {
			return err
		}
		sample = json.TakeSample(head.Text, plan.Opener != 0, plan.Records)
	}
	if sample.Missed && sample.Short && !f.IsPart {
		return fail.Errorf("{Records=%s} leads to no array or object", f.Records)
	}
	if plan.Opener != '[' && f.Records == "" {
		if f.Records = f.onlyTable(sample); f.Records != "" {
			return f.openRows(isSequence)
		}
		f.weighTables(sample)
	}
	f.weighArrays(sample)
	if err := f.planJSON(&plan, sample); err != nil {
		return err
	}
	if plan.Opener != 0 {
		start := bytes.IndexByte(head.Text, plan.Opener) + 1
		if head.Whole && len(bytes.Trim(head.Text[start:], "\x1a")) == 0 {
			return fail.Damage("the JSON is truncated: it ends part-way")
		}
		f.Text.Lines += int64(bytes.Count(head.Text[:start], []byte("\n")))
		_, _ = f.in.Discard(start) // it is buffered
	}
	cutter := &json.Cutter{Enclosed: plan.Opener != 0}
	f.AddTextPass(TextPass{Cut: cutter.Cut, NewParser: func() func(Block, *column.Batch) {
		p := plan.NewParser()
		return func(block Block, b *column.Batch) { p.Parse(block.Text, block.IsFirst, block.IsLast, b) }
	}})
	return nil
}

// onlyTable returns the path to the records of a document such as {"people": [...]}, which has nothing else
// that could be meant. Otherwise it returns "".
func (f *File) onlyTable(sample *json.Sample) string {
	paths, columns := sample.Tables(), columnsOfJSON(sample)
	hasSets := slices.ContainsFunc(columns, func(c sniff.Column) bool { return c.IsList && !c.IsNested() && c.Unsupported == "" })
	hasSets = hasSets || f.HasColumns(columns, "id") // of a record
	if f.WantsTable() {
		hasSets = f.HasColumns(columns, cmp.Or(f.SetCol, f.ElementCol))
	}
	if len(paths) != 1 || sample.Rows() > 1 || hasSets || f.IsPart || f.Subject != nil || f.ByColumn {
		return ""
	}
	f.Describe("the records in " + paths[0])
	return paths[0]
}

// weighTables raises the doubt that the rows are the records within a document that is read as a whole.
func (f *File) weighTables(sample *json.Sample) {
	if f.WantsTable() || f.IsPart {
		return
	}
	var ways []sniff.Choice
	for _, path := range sample.Tables() {
		ways = append(ways, sniff.Way("each of those a row", "{Records=%s}", path))
	}
	if ways != nil {
		f.Doubt(message.Of("it has lists of objects"), ways...)
	}
}

// weighArrays raises the doubts about rows that are arrays.
func (f *File) weighArrays(sample *json.Sample) {
	if sample.AreMarks() && !f.IsMatrix && !f.WantsTable() && !f.Multiset {
		f.Doubt(message.Of("each place of its arrays says yes or no"), sniff.Way("a place an element", "{Format=matrix}"))
	}
	if f.IsPart && sample.Keyed && sample.HasArrays && f.IDCol == "" && f.source.opened == 1 {
		f.Doubt(message.Of("each key of each file would be a row"),
			sniff.Way("a file is one set", "{IDCol=filename SetCol=%s}", sample.FirstKey))
	}
}

// opener returns the bracket around all rows, or 0 if they just follow each other.
func (f *File) opener(head []byte) byte {
	const enough = 256
	start := bytes.Join(bytes.Fields(head[:min(len(head), enough)]), nil)
	// One object with the column that a flag names is a record.
	isRecord := bytes.HasPrefix(start, []byte("{")) &&
		(f.NamesEachFile() || f.SetCol != "" && !bytes.Contains(start, []byte(`":{`)))
	if isRecord || f.Format == jsonLines && !bytes.HasPrefix(start, []byte("[{")) {
		return 0
	}
	return json.Encloses(head)
}

func columnsOfJSON(sample *json.Sample) (columns []sniff.Column) {
	for i, field := range sample.Fields() {
		c := sniff.Column{Field: field, Number: i, Cells: sample.Texts(field)}
		c.IsList = c.IsList || sniff.OnlyNullSets(c.Name, c.Cells)
		columns = append(columns, c)
	}
	return columns
}

func (f *File) planJSON(plan *json.Plan, sample *json.Sample) error {
	columns := columnsOfJSON(sample)
	if refs := cmp.Or(f.SetCol, f.ElementCol); columns == nil && refs != "" {
		if places := columnsOfJSON(sample.ByPlace()); f.HasColumns(places, refs) {
			sample, columns, plan.ByPlace = sample.ByPlace(), places, true
		}
	}
	if plan.ByPlace && (f.Header || f.HeaderRows > 0) {
		return fail.Option("Header", "not supported: {Header} for JSON; remove the row with the names")
	}
	// A part that lacks the column has only NULL sets.
	if f.IsPart && columns != nil && f.SetCol != "" && !f.HasColumns(columns, f.SetCol) && !strings.ContainsAny(f.SetCol, ",*?") {
		columns = append(columns,
			sniff.Column{Field: column.Field{Name: f.SetCol, Keys: strings.Split(f.SetCol, "."), IsList: true}})
	}
	f.Cells = cell.Style{Maps: string(f.Maps)}
	switch {
	case columns != nil:
		if err := f.Table(columns); err != nil {
			return err
		}
		for i := 0; f.IsGroup && i < len(f.Roles.Set); i++ {
			c := &f.Roles.Used[f.Roles.Set[i]]
			c.Cells = slices.Concat(c.Cells, sample.Words(c.Field))
		}
		if err := cmp.Or(f.WeighCarried(), f.WeighCells()); err != nil {
			return err
		}
	case sample.HasArrays && f.IsMatrix:
		f.Text.Width = sample.FirstWidth
	case sample.HasArrays && (f.WantsTable() || f.IDCol != ""):
		return fail.Errorf("its rows are arrays; to read those as columns, give {SetCol} or {ElementCol} a number; " +
			"if one of them holds the records, name it with {Records}; " +
			"otherwise drop {IDCol}, {SetCol} and {ElementCol} for this input")
	}
	hasMarks := f.IsMatrix || f.IsGroup && f.Group == sniff.OfMarks
	plan.AnyCase = !hasMarks && !f.ByColumn // where keys are not elements or IDs themselves
	for i, c := range f.Roles.Used {
		isSet := !hasMarks && !c.IsKey && slices.Contains(f.Roles.Set, i) && (c.IsList || !f.HasParts || f.Sep != "")
		isSet = isSet ||
			c.IsList && slices.ContainsFunc(f.Roles.Carried, func(carried sniff.Carried) bool { return carried.Position == i })
		plan.Fields = append(plan.Fields,
			json.Field{Keys: c.Keys, Grouped: c.Grouped, IsSet: isSet, IsID: slices.Contains(f.Roles.ID, i)})
	}
	plan.Cells, plan.KeysAsIDs = f.Cells, sample.Keyed && !f.HasIDs
	f.HasIDs = f.HasIDs || sample.Keyed
	return nil
}

func writeJSONLines(out *Stream, o WriteOptions, columns []records.Column) records.Writer {
	return records.NewText(out, records.JSONLines{Terminal: o.Terminal}, columns)
}

func writeJSON(out *Stream, o WriteOptions, columns []records.Column) records.Writer {
	out.wrap(&records.JSONArray{Out: out.Writer})
	return writeJSONLines(out, o, columns)
}
