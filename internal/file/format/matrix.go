package format

import (
	"bytes"
	"cmp"
	"errors"
	"iter"
	"slices"
	"strconv"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/json"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
)

// A one-hot matrix is a table with a set in each row and an element in each column. It may
// be in any format that holds tables.

// elementsOfMatrix returns the element for which each column stands.
func (a *arranger) elementsOfMatrix() *column.Vector {
	names := &column.Vector{Valid: true}
	for i, position := range a.Roles.Set {
		if c := a.Roles.Used[position]; c.Name != "" {
			names.AddString(c.Name)
		} else {
			names.AddString(strconv.Itoa(i + 1))
		}
	}
	return names
}

func (a *arranger) arrangeMatrix(b *column.Batch) {
	if a.elements == nil {
		a.elements = a.elementsOfMatrix()
	}
	b.Sets.ResetLists(column.Coded)
	items := b.Sets.Items
	items.Dictionary = a.elements
	var digits [20]byte
	for row := range b.Len {
		for i, position := range a.Roles.Set {
			text := input.Trim(b.Columns[position].Text(digits[:], row))
			switch mark := cell.MarkOf(text); {
			case len(text) == 0 || a.isNullWord(text):
			case a.Filled:
				items.AddSmall(uint32(i))
			case mark == cell.Absent:
			case mark == cell.NoMark || mark == cell.Amount && a.IsGroup:
				b.Fail(row,
					fail.Errorf("%s in the column %s says neither present nor absent; "+
						"{NullWords} makes a word mean absent, and {Filled} any other present",
						message.Excerpt(text), a.elements.Text(nil, i)))
				return
			default:
				a.addMarked(b, row, uint32(i), text)
			}
		}
		b.Sets.EndList()
	}
}

// openMatrix tells the matrices that are no tables.
func openMatrix(f *File) error {
	head, err := f.Head()
	if err != nil {
		return err
	}
	if json.Looks(head.Text) {
		err := openJSON(f)
		f.Format = sniff.Matrix
		return err
	}
	if f.Text.Width = f.BitRowWidth(head); f.Text.Width == 0 || f.Delimiter != "" || f.HasBits {
		return OpenDelimited(f)
	}
	f.Describe("rows of " + message.Count(f.Text.Width, "bit"))
	f.AddTextPass(TextPass{NewParser: func() func(Block, *column.Batch) { return eachLineOfWords(f.addBits) }})
	return f.checkLineFlags()
}

func (f *File) addBits(b *column.Batch, _ []byte, words []column.Span, line int) error {
	if len(words) == 0 {
		b.Blanks++
		return nil
	}
	if f.HasIDs {
		b.IDs.AddSpan(words[0])
		words = words[1:]
	}
	if len(words) != 1 {
		return errors.New("it is not one row of bits, as the first lines are")
	}
	for at := words[0].From; at < words[0].To; at++ {
		b.Sets.Items.AddSpan(column.Span{From: at, To: at + 1})
	}
	b.Sets.EndList()
	b.EndRow(line)
	return nil
}

// arrangeMarks turns each row's marks into the numbers, from 1, of those that say present.
func (a *arranger) arrangeMarks(b *column.Batch) {
	lists := &a.spare
	Swap(lists, &b.Sets)
	b.Sets.ResetLists(column.Smalls)
	wanted := a.Text.Width
	if a.HasBits {
		wanted = 0 // until the first row tells
	}
	for row := range b.Len {
		width := 0
		for text := range marksOf(lists, row) {
			width++
			switch mark := cell.MarkOf(text); {
			case mark == cell.Absent || a.isNullWord(text):
			case mark == cell.NoMark:
				b.Fail(row, fail.Errorf("%s says neither present nor absent", message.Excerpt(text)))
			default:
				a.addMarked(b, row, uint32(width), text)
			}
		}
		if wanted = cmp.Or(wanted, width); lists.IsNull(row) {
			b.Sets.SetNull(row)
		} else if width != wanted {
			b.Fail(row, fail.Errorf("it has %s, but the matrix has %d", message.Count(width, "column"), wanted))
		}
		b.Sets.EndList()
	}
}

// marksOf yields the items of a list, or the bits of its only item if that is a text of several.
func marksOf(lists *column.Vector, row int) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		var digits [20]byte
		from, to := lists.List(row)
		if to-from == 1 && isBits(lists.Items.Text(digits[:], from)) {
			slices.Chunk(lists.Items.Text(digits[:], from), 1)(yield)
			return
		}
		for i := from; i < to; i++ {
			if !yield(lists.Items.Text(digits[:], i)) {
				return
			}
		}
	}
}

func isBits(text []byte) bool { return len(text) > 1 && len(bytes.Trim(text, "01")) == 0 }

func writeMatrix(out *Stream, o WriteOptions, columns []records.Column) records.Writer {
	return records.NewText(out, records.NewMatrix(o.Elements, o.Terminal), columns)
}
