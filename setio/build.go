package setio

import (
	"errors"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/rel"
)

// A builder is one thread's means to make pieces of a file's batches. That is the last
// step of a set file's way in, and the same for every format.
type builder struct {
	piece
	loader *loader
	layout *sniff.Layout
	coder  column.Coder
	digits [20]byte

	keyCoder  column.Coder
	keys, set []uint32
	cell      []byte
}

var (
	errNullElement = fail.Errorf("an element is NULL, which {Nulls=error} refuses")
	errNullSet     = fail.Errorf("the set is NULL, which {Nulls=error} refuses")
	errEmptyID     = errors.New("the ID is empty, and a long table needs one in every row")
)

func (b *builder) build(batch *column.Batch) {
	b.reset(b.loader.newDict())
	if b.layout.ByColumn {
		b.buildColumns(batch)
		return
	}
	b.check(batch)
	if batch.Err != nil || b.Dict() == nil {
		return
	}
	b.blanks = batch.Blanks
	b.notes = slices.Clone(batch.Notes)
	b.isNamed = b.layout.HasIDs
	b.numbered = int64(batch.Len)
	if b.layout.NumberByLine {
		b.numbered = batch.Extent
	}
	codes := b.coder.Codes(b.Dict(), batch.Sets.Items)
	b.addCells(batch)
	b.addKeys(batch.Keys)
	if b.loader.hasRoles() || b.layout.IsLong() && b.loader.hasColumns() {
		b.addEachRow(batch, codes)
		return
	}
	ends := b.addIDs(batch)
	if len(batch.Sets.Nulls)+len(batch.Sets.Items.Nulls) == 0 {
		b.AddSets(codes, ends)
		return
	}
	from := 0
	for row, to := range ends {
		if batch.Sets.IsNull(row) && !b.layout.IsLong() { // in a long table it just adds nothing
			b.nullSets++
			b.AddSet([]uint32{rel.NullSet})
		} else {
			b.addWithNulls(codes[from:to])
		}
		from = to
	}
}

// addIDs adds the ID of each set, and returns where each ends among the batch's items. In
// a long table, neighbours with one ID are one set.
func (b *builder) addIDs(batch *column.Batch) (ends []int) {
	ends = batch.Sets.Ends[:batch.Len]
	switch {
	case !b.isNamed && (!b.layout.NumberByLine || batch.Extent == int64(batch.Len)):
		b.ids.SetRun(1, batch.Len)
	case !b.layout.IsLong():
		for row := range ends {
			b.addID(batch, row)
		}
	default:
		sets := 0
		for row, end := range ends {
			if row == 0 || !haveOneID(&batch.IDs, row-1, row) {
				b.addID(batch, row)
				sets++
			}
			ends[sets-1] = end
		}
		return ends[:sets]
	}
	return ends
}

// check finds the first row that is refused.
func (b *builder) check(batch *column.Batch) {
	limit, items := b.loader.limits.element, batch.Sets.Items
	if item := items.FindLonger(limit); item >= 0 {
		batch.FailItem(item, input.TooLong("element", limit))
	}
	if row := batch.IDs.FindLonger(limit); row >= 0 {
		batch.Fail(row, input.TooLong("ID", limit))
	}
	if b.loader.Nulls == RefuseNulls {
		batch.Fail(slices.Index(batch.Sets.Nulls, true), errNullSet)
		batch.FailItem(slices.Index(items.Nulls, true), errNullElement)
	}
	b.checkKeys(batch)
	if b.layout.IsLong() {
		batch.Fail(slices.IndexFunc(batch.IDs.Spans, func(s column.Span) bool { return s.Len() == 0 }), errEmptyID)
	}
}

func (b *builder) addID(batch *column.Batch, row int) {
	switch ids := &batch.IDs; {
	case !b.isNamed && b.layout.NumberByLine:
		b.ids.AppendInt(batch.Line(row))
	case !b.isNamed:
		b.ids.AppendInt(int64(row) + 1)
	case ids.Form != column.Texts:
		if n, fits := ids.Int(row); fits {
			b.ids.AppendInt(n)
		} else {
			b.ids.AppendText(ids.Text(b.digits[:], row))
		}
	case ids.Untyped:
		b.ids.Append(ids.Spans[row].Of(ids.Data))
	default:
		b.ids.AppendText(ids.Spans[row].Of(ids.Data))
	}
}

func haveOneID(ids *column.Vector, i, k int) bool {
	switch ids.Form {
	case column.Ints:
		return ids.Ints[i] == ids.Ints[k]
	case column.Smalls:
		return ids.Small[i] == ids.Small[k]
	}
	return string(ids.Spans[i].Of(ids.Data)) == string(ids.Spans[k].Of(ids.Data))
}

func (b *builder) addWithNulls(codes []uint32) {
	elements := slices.DeleteFunc(codes, func(code uint32) bool { return code == rel.NullElement })
	nulls := len(codes) - len(elements)
	b.nullElements += int64(nulls)
	if nulls > 0 && b.loader.Nulls == NeverMatch {
		elements = append(elements, rel.NullElement)
	}
	b.AddSet(elements)
}
