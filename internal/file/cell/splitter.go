// Package cell takes the elements out of a table's cells: those between separators, and
// those of a list that some program has printed.
package cell

import (
	"bytes"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/simd"
)

// The ways to make a set of a map.
const (
	Keys  = "keys"
	Pairs = "pairs" // each is key=value
)

// A Style says how the cells of one column hold elements. In the zero value, each is one.
type Style struct {
	// Dialects, if the cells are printed lists, are those to read them by, the likeliest first.
	Dialects []*Dialect
	// Sep separates the elements. In a printed list, it stands in place of the comma.
	Sep string
	// IsGuess says that Sep, or its lack, was told from the first cells. It is then an error if a later one has
	// another separator, and a comma or a semicolon within parentheses separates nothing.
	IsGuess bool
	// IsQuoted says that the elements between separators may stand in quotes.
	IsQuoted bool
	// Path leads to the elements within the objects that a printed list has.
	Path []string
	Maps string
	// MayBeCopy allows for an array that PostgreSQL's COPY has escaped again.
	MayBeCopy bool
	// Nulls are further words for a cell that is NULL.
	Nulls []string
}

// Separators are those that a cell may have without a flag to say so, the likeliest first.
const Separators = "|;,"

// isNull reports whether a cell among printed lists is some program's NULL.
func isNull[T string | []byte](cell T) bool {
	switch string(cell) {
	case "", "NULL", "null", `\N`, "None", "nan", "NaN", "NA", "<NA>":
		return true
	}
	return false
}

// A Splitter is one thread's means to split cells of one Style.
type Splitter struct {
	Style
	marks   *simd.ByteSet
	offsets []uint32
	plain   []byte
	list    listParser
}

// NewSplitter returns a Splitter.
func (s Style) NewSplitter() *Splitter {
	splitter := &Splitter{Style: s, list: listParser{maps: s.Maps, path: s.Path, separator: ','}}
	if s.Sep != "" {
		splitter.marks, splitter.list.separator = simd.NewByteSet(s.Sep[:1]), s.Sep[0]
	}
	if s.Sep != "" && s.IsGuess {
		splitter.marks = simd.NewByteSet(s.Sep[:1] + Separators + "\n(")
	}
	return splitter
}

// Split adds the elements of a trimmed cell to items, in whose Data the cell lies. It
// reports whether the cell is NULL instead.
func (s *Splitter) Split(items *column.Vector, cell column.Span) (null bool, err error) {
	text := cell.Of(items.Data)
	switch {
	case len(s.Nulls) > 0 && slices.Contains(s.Nulls, string(text)):
		return true, nil
	case s.Dialects != nil && isNull(text):
		return true, nil
	case s.Dialects != nil:
		if s.MayBeCopy {
			cell = s.uncopy(items, cell)
		}
		if err := s.list.parseAny(s.Dialects, items, cell); err != nil {
			return false, fail.Errorf("cannot read %s: %w", message.Excerpt(text), err)
		}
	case s.Sep != "":
		return false, s.separate(items, cell)
	case s.IsGuess && (bytes.ContainsAny(text, Separators+" \n") || IsList(text)):
		return false, fail.Errorf("%s may be a list, unlike the cells before it; say what separates elements with {Sep}",
			message.Excerpt(text))
	case len(text) > 0:
		items.AddSpan(cell)
	}
	return false, nil
}

func (s *Splitter) uncopy(items *column.Vector, cell column.Span) column.Span {
	var was bool
	s.plain, was = UncopyArray(s.plain[:0], cell.Of(items.Data))
	if was {
		cell.From = items.AddData(s.plain)
		cell.To = uint32(len(items.Data))
	}
	return cell
}
