package format

import (
	"cmp"
	"regexp"
	"slices"

	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
)

// Some doubts are told from a table's sets, whatever the format that has them.

// doubt fails a batch at a row, unless the file is taken as it is.
func (a *arranger) doubt(b *column.Batch, row int, problem message.Text, readings ...sniff.Choice) {
	if err := a.Refusal(problem, readings...); err != nil {
		b.Fail(row, err)
	}
}

var totalName = regexp.MustCompile(`^(?i:(grand |sub)?totals?):?$`)

// refuseTotal fails a batch whose last row sums up the others. As a set, that would have nothing or everything.
func (a *arranger) refuseTotal(b *column.Batch, last int) {
	from, to := b.Sets.List(last)
	if (from == to || a.IsMatrix) && totalName.Match(b.IDs.Text(nil, last)) {
		a.doubt(b, last, message.Of("it would be a set, but looks like a row of totals; remove it"))
	}
}

// refuseBits fails a batch whose sets all look like the rows of one matrix.
func (a *arranger) refuseBits(b *column.Batch) {
	const leastList, leastText = 3, 8 // fewer bits may be sets or numbers
	if b.Len < 2 || b.Err != nil || a.Multiset || a.IsLong() {
		return
	}
	firstWidth, startsWithZero := 0, false
	for row := range b.Len {
		width := 0
		for text := range marksOf(&b.Sets, row) {
			if !slices.Contains([]string{"0", "1", "0.0", "1.0", "true", "false", "True", "False"}, string(text)) {
				return
			}
			startsWithZero = startsWithZero || width == 0 && text[0] == '0'
			width++
		}
		if firstWidth = cmp.Or(firstWidth, width); width != firstWidth || width < leastList {
			return
		}
	}
	if areLists := b.Sets.Items.Len > b.Len; areLists || startsWithZero || firstWidth >= leastText {
		a.doubt(b, 0, message.Of("each of its sets is as many bits, as the rows of a matrix are"),
			sniff.Way("a place an element", "{Format=matrix SetCol=%s}", a.SetCol))
	}
}
