package sniff

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/csv"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/message"
)

// Delimited works out the layout of CSV and its relatives.
func (l *Layout) Delimited(h Head) error {
	at, err := input.Check(h.Text)
	if isCutShort := !h.Whole && at >= len(h.Text)-utf8.UTFMax; err != nil && !isCutShort {
		return fail.AtLine(l.Text.Lines+1+int64(input.CountLines(h.Text[:at])), err)
	}
	if h, err = l.skipPreamble(h); err != nil {
		return err
	}
	l.Text.Whole = h.Whole
	l.chooseDialect(h)
	records := l.Text.Dialect.Sample(h.Text, h.Whole)
	if l.isShort(h, records) {
		return ErrShortHead
	}
	if l.Text.IsSheet {
		return l.Rows(records)
	}
	if l.Text.Dialect.Spaces {
		l.Describe("fields separated by white space")
	} else {
		l.Describe(fmt.Sprintf("fields separated by %q", l.Text.Dialect.Delimiter))
	}
	return l.Rows(records)
}

// ErrShortHead is the error for a head that ends within the first records.
var ErrShortHead = errors.New("the head is too short")

// isShort reports whether a longer head would have records that are needed: a header and two rows.
func (l *Layout) isShort(h Head, records []csv.Record) bool {
	const fewestRows = 2
	if h.Whole || len(records) >= min(max(l.HeaderRows, 1)+fewestRows, csv.SampleRecords/2) {
		return false
	}
	// The sample ends at a fault, if a record or two later there is still a line end outside quotes.
	rest := h.Text
	if len(records) > 0 {
		rest = rest[min(len(rest), records[len(records)-1].End):]
	}
	ends, isQuoted := 0, false
	for line := range bytes.Lines(rest) {
		isQuoted = isQuoted != (bytes.Count(line, []byte(`"`))%2 == 1)
		if !isQuoted && len(bytes.TrimSpace(line)) > 0 {
			ends++
		}
	}
	return ends <= fewestRows
}

// skipPreamble passes over a line that declares the delimiter, and what the subject has before its rows.
func (l *Layout) skipPreamble(h Head) (Head, error) {
	declared, size := csv.Declared(h.Text)
	if size > 0 {
		l.Delimiter = cmp.Or(l.Delimiter, string(declared))
	}
	if l.Subject != nil {
		more, err := l.Subject.Preamble(l, Head{h.Text[size:], h.Whole})
		if err != nil {
			return h, err
		}
		size += more
	}
	l.Text.Start, l.Text.Lines = size, l.Text.Lines+int64(input.CountLines(h.Text[:size]))
	return Head{h.Text[size:], h.Whole}, nil
}

func (l *Layout) chooseDialect(h Head) {
	if l.Subject != nil && l.Delimiter == "" {
		if dialect, isKnown := l.Subject.Dialect(l, h); isKnown {
			l.Text.Dialect = dialect
			return
		}
	}
	switch {
	case l.Delimiter != "":
	case l.IsMatrix && !bytes.ContainsAny(h.Text, "\t;,|") && bytes.Contains(h.FirstData(), []byte(" ")):
		l.Text.Dialect = csv.Dialect{Delimiter: " ", Spaces: true}
		return
	case l.sepIsDelimiterToo(h):
		l.Delimiter = l.Sep
	case l.Sep != "," && bytes.HasPrefix(h.Text, []byte("id,set\n")): // as scjoin convert writes it
		l.Delimiter = ","
	case l.Subject == nil && (l.IsTabbed(h) || l.Format != Basket && areBareLists(h.Lines())):
		l.Delimiter = "\t"
	default:
		candidates := slices.DeleteFunc([]byte("\t;,|"), func(c byte) bool { return string(c) == l.Sep })
		fallback := byte(',')
		if l.Sep == "," || l.Sep == "|" {
			fallback = ';'
		}
		l.Delimiter = string(cmp.Or(csv.Delimiter(h.Text, h.Whole, candidates), fallback))
	}
	l.Text.Dialect = csv.Dialect{Delimiter: l.Delimiter}
}

// IsTabbed reports whether a text is named as having tabs, and may have. A file of commas is sometimes named .tsv.
func (l *Layout) IsTabbed(h Head) bool {
	return l.Format == TSV && (bytes.Contains(h.Text, []byte("\t")) || !bytes.ContainsAny(h.Text, ",;"))
}

// sepIsDelimiterToo reports whether Sep splits a text into a table as well: one that has it in
// quoted cells, or whose header then has the columns that options name.
func (l *Layout) sepIsDelimiterToo(h Head) bool {
	if !slices.Contains([]string{"\t", ";", ",", "|"}, l.Sep) {
		return false
	}
	s := Sample(csv.Dialect{Delimiter: l.Sep}.Sample(h.Text, h.Whole))
	width, records := csv.Width(s)
	if width < 2 || 2*records <= len(s) {
		return false
	}
	names := l.namedColumns()
	return AnyContains(s.Elements(), l.Sep) ||
		len(names) > 0 && len(s[0].Fields) > 1 && l.hasNames(s[0], names) && s.HaveOneWidth()
}

// areBareLists reports whether each line, but for a header, is a list without quotes around it.
func areBareLists(lines [][]byte) bool {
	return len(lines) > 0 && All(lines[1:], cell.IsList) && cell.IsList(lines[len(lines)-1])
}

// Rows works out the layout of rows of fields from the first ones that are not blank.
func (l *Layout) Rows(records []csv.Record) error {
	s := Sample(records)
	if len(s) == 0 {
		l.HasIDs = l.IDCol != ""
		return nil
	}
	isUnclaimed := l.Subject == nil && !l.WantsTable() && l.Sep == "" && l.Format != Basket && !l.ByColumn
	l.IsMatrix = l.IsMatrix || isUnclaimed && (s.isMatrix() || s.isMatrixBelowATitle())
	at, err := l.findHeader(s)
	if err != nil {
		l.weighComments(s)
		return err
	}
	first, header := s[0], s[max(at, 0)]
	if at < 0 && l.Subject == nil {
		l.weighComments(s)
	}
	if at >= 0 {
		if err := l.checkTitle(s[:at], header); err != nil {
			return err
		}
		if at > 0 {
			l.Note("skipped what is above the header on line %d", l.Text.Lines+header.Line)
		}
		l.weighNextHeader(header, s[at+1:])
		l.Describe("a header")
		l.Text.Names = header.Filled()
		at = l.lastOfHeader(s, at)
		l.Text.Start += s[at].End
		l.Text.Lines += s[at].LastLine
		s = slices.DeleteFunc(s[at+1:], func(r csv.Record) bool { return slices.Equal(r.Filled(), l.Text.Names) })
	}
	switch {
	case l.Subject != nil:
		err = l.Subject.ChooseInText(l, s, first)
	case l.ByColumn:
		err = l.chooseEveryTextColumn(s)
	case l.IsMatrix:
		err = l.chooseMatrix(s, header)
	default:
		err = l.chooseShape(s, header)
	}
	l.Header, l.NoHeader = at >= 0, at < 0
	l.keepNames(l.Text.Names)
	return err
}

// checkTitle refuses to pass over a record above the header that is as wide, and has a list as a row would.
func (l *Layout) checkTitle(title Sample, header csv.Record) error {
	isSet := func(cell string) bool { return isList(cell) || strings.Contains(cell, "|") }
	for _, r := range title {
		if len(r.Filled()) > 1 && len(r.Filled()) == len(header.Filled()) && slices.ContainsFunc(r.Fields, isSet) {
			line := l.Text.Lines + header.Line
			return Unclear(message.Of("line %d looks like a row, but is above the header; move it down, or skip it",
				l.Text.Lines+r.Line),
				Way("what is above the header is a title", "{SkipLines=%d}", line-1))
		}
	}
	return nil
}

// SampleColumns describes the columns of a sample.
func (l *Layout) SampleColumns(s Sample) []Column {
	columns := make([]Column, l.Text.Width)
	for i := range columns {
		c := &columns[i]
		c.Number, c.Cells = i, s.Cells(i)
		if i < len(l.Text.Names) {
			c.Name = l.Text.Names[i]
		}
	}
	return l.withKeys(columns)
}
