package extract

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	columns "github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/csv"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/question"
)

// A row is the current one of a table. It is also the subject of that file, for which all columns are read.
type row struct {
	names     []string // empty without a header
	positions []int    // by column: its place in a batch, or -1 if it does not have one value a row

	batch  *columns.Batch
	index  int
	digits [20]byte
}

func (*row) Copy() sniff.Subject                                   { return new(row) }
func (*row) ColumnRefs() []string                                  { return nil }
func (*row) GuessFormat(*sniff.Layout, sniff.Head) question.Format { return sniff.CSV }
func (*row) Preamble(*sniff.Layout, sniff.Head) (int, error)       { return 0, nil }
func (*row) Dialect(*sniff.Layout, sniff.Head) (csv.Dialect, bool) { return csv.Dialect{}, false }
func (*row) StartsWithHeader(*sniff.Layout, sniff.Sample) bool     { return false }
func (*row) Arranger() func(*columns.Batch)                        { return func(*columns.Batch) {} }

func (r *row) ChooseInText(l *sniff.Layout, s sniff.Sample, top csv.Record) error {
	l.Text.Width = max(len(l.Text.Names), len(top.Fields))
	l.Text.Least = cmp.Or(len(l.Text.Names), l.Text.Width)
	return r.Choose(l, l.SampleColumns(s))
}

func (r *row) Choose(l *sniff.Layout, all []sniff.Column) error {
	for _, c := range all {
		position := -1
		if !c.IsList && !c.IsMap && c.Unsupported == "" {
			position = l.Roles.Use(c)[0]
		}
		r.names, r.positions = append(r.names, c.Name), append(r.positions, position)
	}
	return nil
}

// inTable visits the rows of a table. A cell is its text, and a NULL is empty.
func (x *run) inTable(load *rule, path string, visit visitor) error {
	reading := question.Reading{
		Delimiter: load.delimiter,
		Encoding:  load.encoding,
		Header:    load.hasHeader,
		NoHeader:  !load.hasHeader,
	}
	source := format.Source{
		Path: path, Formats: format.Tables, Flags: sniff.Flags{Reading: reading, Subject: new(row)}, Limits: x.limits, Threads: 1,
	}
	if _, err := source.List(x.ctx); err != nil {
		return err
	}
	file, err := source.Next(x.ctx)
	if err != nil {
		return err
	}
	defer file.Close()
	r, delimiter := file.Subject.(*row), cmp.Or(file.Delimiter, ",")
	var text []byte
	consumer := format.Consumer{Build: func(*columns.Batch) {}}
	consumer.Deliver = func(b *columns.Batch) error {
		for r.batch, r.index = b, 0; r.index < b.Len; r.index++ {
			if text = r.appendCells(text[:0], delimiter); len(text) == 0 {
				continue
			}
			if err := visit(value{text: text, isRecord: true, row: r}); err != nil {
				b.Fail(r.index, err)
			}
		}
		return nil
	}
	return file.Scan(func() format.Consumer { return consumer })
}

// appendCells appends those up to the last that is not empty.
func (r *row) appendCells(text []byte, delimiter string) []byte {
	filled := 0
	for _, position := range r.positions {
		if position >= 0 {
			cell := r.batch.Columns[position].Text(r.digits[:], r.index)
			if text = append(text, cell...); len(cell) > 0 {
				filled = len(text)
			}
		}
		text = append(text, delimiter...)
	}
	return text[:filled]
}

// cell visits that of a column, which goes by its name or else by its number.
func (r *row) cell(column string, visit visitor) error {
	isNamed := func(name string) bool { return name == column }
	if !slices.Contains(r.names, column) {
		isNamed = func(name string) bool { return strings.EqualFold(name, column) }
	}
	i := slices.IndexFunc(r.names, isNamed)
	if i >= 0 && slices.ContainsFunc(r.names[i+1:], isNamed) {
		return fail.Errorf("two columns are named %s; give one's number", message.Excerpt(column))
	}
	if i < 0 {
		number, _ := strconv.Atoi(column) // 0 if it is none
		i = number - 1
	}
	if i < 0 || i >= len(r.names) {
		const mostShown = 20
		return fail.Errorf("there is no column %s among the %d: %s%s", message.Excerpt(column), len(r.names),
			strings.Join(message.Excerpts(r.names, mostShown), ", "), message.Suggest(column, r.names))
	}
	if r.positions[i] < 0 {
		return fail.Errorf("not supported: the column %s does not have one text or number a row", message.Excerpt(column))
	}
	return visit.takeText(r.batch.Columns[r.positions[i]].Text(r.digits[:], r.index))
}
