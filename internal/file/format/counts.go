package format

import (
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
)

// In a multiset, a number may say how many of an element there are. The element is then added so often.

// bytesOfACount is what each time that an element is added takes, against the limit on a record.
const bytesOfACount = 16

var errManyCounts = fail.Limit("the counts of some rows add up to more elements than can be held at once")

// count reads a number of elements that are to be added to a batch's sets. After a fault, it is zero.
func (a *arranger) count(b *column.Batch, row int, text []byte) int {
	n, err := cell.Count(text)
	if err == nil && b.Sets.Items.Len+n > a.mostBytes/bytesOfACount {
		err = errManyCounts
	}
	if err != nil {
		b.Fail(row, err)
		return 0
	}
	return n
}

// addMarked adds an element of a matrix, whose cell says that it is present.
func (a *arranger) addMarked(b *column.Batch, row int, element uint32, mark []byte) {
	times := 1
	if a.Multiset && cell.MarkOf(mark) == cell.Amount {
		times = a.count(b, row, mark)
	}
	for range times {
		b.Sets.Items.AddSmall(element)
	}
}

// arrangeCounts repeats the elements of each row of a long table.
func (a *arranger) arrangeCounts(b *column.Batch, counts *column.Vector) {
	var digits [20]byte
	once := &a.spare
	Swap(once, &b.Sets)
	b.Sets.ResetLists(column.Texts)
	items := b.Sets.Items
	for row := range b.Len {
		for i, end := once.List(row); i < end; i++ {
			if once.Items.IsNull(i) {
				items.AddNull()
				continue
			}
			text := once.Items.Text(digits[:], i)
			from := items.AddData(text)
			element := column.Span{From: from, To: from + uint32(len(text))}
			for range a.count(b, row, input.Trim(counts.Text(digits[:], row))) {
				items.AddSpan(element)
			}
		}
		b.Sets.EndList()
	}
}
