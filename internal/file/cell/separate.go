package cell

import (
	"bytes"
	"regexp"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/message"
)

// separate adds the elements between the separators of a cell.
func (s *Splitter) separate(items *column.Vector, cell column.Span) error {
	text, before := items.Data, items.Len
	if s.IsQuoted {
		return s.separateWithCare(items, cell)
	}
	s.offsets = append(s.marks.Find(s.offsets[:0], text, int(cell.From), int(cell.To)), cell.To)
	from := cell.From
	for _, to := range s.offsets {
		if to < cell.To && text[to] != s.Sep[0] {
			items.Truncate(before)
			return s.separateWithCare(items, cell)
		}
		if len(s.Sep) > 1 && to < cell.To && (to < from || !bytes.HasPrefix(text[to:cell.To], []byte(s.Sep))) {
			continue
		}
		if element := input.TrimSpan(text, column.Span{From: from, To: to}); element.From < element.To {
			items.AddSpan(element)
		}
		from = to + uint32(len(s.Sep))
	}
	return nil
}

// separateWithCare is separate for a cell that has quotes, parentheses or another separator.
func (s *Splitter) separateWithCare(items *column.Vector, cell column.Span) error {
	text := items.Data[:cell.To]
	for from := cell.From; from < cell.To; {
		from = input.TrimSpan(text, column.Span{From: from, To: cell.To}).From
		if size, next := s.quotedAt(text[from:]); next > 0 {
			items.AddSpan(column.Span{From: from + 1, To: from + 1 + uint32(size)})
			from += uint32(next)
			continue
		}
		to := from + uint32(s.elementEnd(text[from:]))
		element := input.TrimSpan(text, column.Span{From: from, To: to})
		if rival := s.rivalIn(element.Of(text), element == cell); rival != "" {
			return fail.Errorf("%s has %q, but the cells before it have %q between their elements; say which it is with {Sep}",
				message.Excerpt(cell.Of(text)), rival, s.Sep)
		}
		if element.Len() > 0 {
			items.AddSpan(element)
		}
		from = to + uint32(len(s.Sep))
	}
	return nil
}

// quotedAt returns the length of the quoted element with which a text starts, and where the next one
// does. That is 0 if there is no such element.
func (s *Splitter) quotedAt(text []byte) (size, next int) {
	if !s.IsQuoted || len(text) == 0 || text[0] != '"' && text[0] != '\'' {
		return 0, 0
	}
	element, after, isClosed := bytes.Cut(text[1:], text[:1])
	after, isSeparated := bytes.CutPrefix(bytes.TrimLeft(after, " "), []byte(s.Sep))
	if !isClosed || len(element) == 0 || len(after) > 0 && !isSeparated {
		return 0, 0
	}
	return len(element), len(text) - len(after)
}

// remark matches words in parentheses, such as those of "Office (Word, Excel)".
var remark = regexp.MustCompile(`\([\pL\pN][^()]*\)`)

// elementEnd returns where the first element of a text ends.
func (s *Splitter) elementEnd(text []byte) int {
	for from := 0; ; {
		end := bytes.Index(text[from:], []byte(s.Sep))
		if end < 0 {
			return len(text)
		}
		end += from
		opening := bytes.LastIndexByte(text[from:end], '(')
		if opening < 0 || s.Sep != "," && s.Sep != ";" {
			return end
		}
		opening += from
		length := bytes.IndexAny(text[opening+1:], "()") + len("()")
		if opening+length <= end || !remark.Match(text[opening:opening+length]) {
			return end
		}
		from = opening + length
	}
}

// rivalIn returns another separator that an element has, or "". In a cell that is split by something else, a
// comma is taken to belong to its element.
func (s *Splitter) rivalIn(element []byte, isWholeCell bool) string {
	rivals := "|;\n"
	if isWholeCell {
		rivals += ","
	}
	if !bytes.ContainsAny(element, rivals) {
		return ""
	}
	element = remark.ReplaceAll(element, nil)
	if at := bytes.IndexAny(element, rivals); at >= 0 {
		return string(element[at])
	}
	return ""
}
