package extract

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/csv"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
)

// A row is the current one of a table.
type row struct {
	names  []string
	width  int // of the first
	block  []byte
	fields []rel.Span
	text   []byte

	unreadable map[int]bool // the columns that do not have one value a row
}

func (x *extractor) inTable(in *input.Input, limits format.Limits, visit visitor) error {
	head, isWhole, err := in.Head()
	if err != nil {
		return err
	}
	declared, size := csv.Declared(head)
	likely := cmp.Or(declared, csv.Delimiter(head, isWhole, []byte("\t;,|")), ',')
	dialect := csv.Dialect{Delimiter: cmp.Or(x.delimiter, string(likely))}
	_, _ = in.Discard(size) // it is buffered
	t, r := dialect.NewTokenizer(), new(row)
	blocks := &input.Blocks{Source: in, Size: limits.Block, MaxRecord: limits.Record, Cut: dialect.Cut}
	declarationLines := int64(min(size, 1))
	return eachBlock(blocks, func(block []byte, lines int64) (err error) {
		t.Start(block)
		for err == nil && t.Next() {
			r.block, r.fields = block, t.Fields
			err = r.take(x.hasHeader, dialect.Delimiter, visit)
		}
		return fail.AtLine(declarationLines+lines+int64(t.Line), cmp.Or(err, t.Err))
	})
}

func (r *row) take(hasHeader bool, delimiter string, visit visitor) error {
	filled := len(r.fields)
	for filled > 0 && r.fields[filled-1].Len() == 0 {
		filled--
	}
	if filled == 0 {
		return nil
	}
	r.width = cmp.Or(r.width, len(r.fields))
	if hasHeader && r.names == nil {
		for _, field := range r.fields[:filled] {
			r.names = append(r.names, string(field.Of(r.block)))
		}
		return nil
	}
	if filled > r.width || len(r.fields) < cmp.Or(len(r.names), r.width) {
		return fail.Errorf("it has %s, but the table has %d", message.Count(len(r.fields), "field"), r.width)
	}
	r.text = r.text[:0]
	for _, field := range r.fields[:filled] {
		r.text = append(append(r.text, delimiter...), field.Of(r.block)...)
	}
	return visit(value{text: r.text[len(delimiter):], isRecord: true, row: r})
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
	if i < 0 || i >= len(r.fields) {
		const mostShown = 20
		return fail.Errorf("there is no column %s among the %d: %s%s", message.Excerpt(column), r.width,
			strings.Join(message.Excerpts(r.names, mostShown), ", "), message.Suggest(column, r.names))
	}
	if r.unreadable[i] {
		return fail.Errorf("not supported: the column %s does not have one text or number a row", message.Excerpt(column))
	}
	return visit.takeText(r.fields[i].Of(r.block))
}
