package setio

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/file/csvio"
	"github.com/scjoin/scjoin/internal/file/literal"
	"github.com/scjoin/scjoin/internal/file/textio"
)

// readDelimited reads CSV and its relatives: baskets, tables with a list in a cell,
// and long tables.
func (l *loader) readDelimited() error {
	s, err := l.sampleDelimited()
	if err != nil {
		return err
	}
	var header csvio.Record
	add := l.addBasket
	if len(s) > 0 {
		at, err := l.findHeader(s)
		if err != nil {
			return err
		}
		if l.Header, l.NoHeader = at >= 0, at < 0; l.Header {
			header, s = s[at], s[at+1:]
			l.describe("a header")
			s = slices.DeleteFunc(s, func(r csvio.Record) bool { return slices.Equal(r.Filled(), header.Filled()) })
		}
		if at > 0 {
			l.note(fmt.Sprintf("skipped what is above the header on line %d", l.skipped+header.Line))
		}
		if add, err = l.chooseShape(header.Filled(), s); err != nil {
			return err
		}
	}
	r := csvio.NewReader(l.in, l.Delimiter[0], l.block, l.line)
	for {
		fields, err := r.Next()
		if placed, ok := errors.AsType[*textio.PlaceError](err); ok {
			placed.Number += l.skipped
		}
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		for len(fields) > 0 && len(fields[len(fields)-1]) == 0 && len(fields) > len(header.Filled()) && l.Header {
			fields = fields[:len(fields)-1]
		}
		switch {
		case r.Line <= header.Line:
		case !slices.ContainsFunc(fields, func(f []byte) bool { return len(f) > 0 }):
			err = l.addBlank()
		case l.Header && slices.EqualFunc(fields, header.Filled(), func(a []byte, b string) bool { return string(a) == b }):
			l.note("skipped a repeat of the header")
		default:
			err = add(fields)
		}
		if err != nil {
			return textio.AtLine(l.skipped+r.Line, err)
		}
	}
}

// addBlank deals with a blank line in a format whose rows are records.
func (l *loader) addBlank() error {
	switch {
	case !l.KeepBlank || l.long:
		l.blank++
		return nil
	case l.namedRows:
		return l.beginRow(nil, textual)
	}
	return l.beginRow(nil, unnamed)
}

// sampleDelimited settles the delimiter, and returns the first records.
func (l *loader) sampleDelimited() (sample, error) {
	head, _, _ := l.in.Head()
	if declared, size := csvio.Declared(head); size > 0 {
		_, _ = l.in.Discard(size) // it is buffered
		l.Delimiter, l.skipped = cmp.Or(l.Delimiter, string(declared)), l.skipped+1
	}
	head, whole, err := l.in.Head()
	if err != nil {
		return nil, err
	}
	if at, err := textio.Check(head); err != nil && (whole || at < len(head)-4) {
		return nil, textio.AtLine(l.skipped+1+int64(bytes.Count(head[:at], []byte("\n"))), err)
	}
	if l.Delimiter == "" {
		candidates := slices.DeleteFunc([]byte("\t;,|"), func(c byte) bool { return string(c) == l.Sep }) // the last but one is the default
		lines := sampleLines(head, whole)
		switch {
		case l.Sep != "," && bytes.HasPrefix(head, []byte("id,set\n")): // as Writer.Sets writes it
			l.Delimiter = ","
		case l.Format == TSV && (bytes.Contains(head, []byte("\t")) || !bytes.ContainsAny(head, ",;")),
			l.Format != Basket && len(lines) > 0 && count(lines[1:], literal.Is) == len(lines)-1 && literal.Is(lines[len(lines)-1]): // a bare list a line
			l.Delimiter = "\t"
		default:
			l.Delimiter = string(cmp.Or(csvio.Delimiter(head, whole, candidates), candidates[len(candidates)-2]))
		}
	}
	l.describe(fmt.Sprintf("fields separated by %q", l.Delimiter))
	return csvio.Sample(head, whole, l.Delimiter[0]), nil
}

// chooseShape decides between baskets and a table, and returns what adds a record.
func (l *loader) chooseShape(names []string, s sample) (add func([][]byte) error, err error) {
	width, _ := csvio.Width(s)
	if l.Header {
		width = len(names)
	}
	columns := make([]column, width)
	for i := range columns {
		if columns[i].isList = allLiterals(s.cells(i)); l.Header {
			columns[i] = column{names[i], columns[i].isList || onlyNullSets(names[i], s.cells(i))}
		}
	}
	if l.Header && slices.Equal(names, []string{"id", "set"}) && columns[1].isList {
		columns[0].isList = false // as Writer.Sets writes it, whatever the IDs look like
	}
	hasList := slices.ContainsFunc(columns, func(c column) bool { return c.isList })
	if l.Format == Basket || !l.Header && !hasList && !l.wantsTable() && l.Sep == "" && s.arePlainlyBaskets() {
		return l.addBasket, l.beginBaskets(names, s)
	}
	if !hasList && !l.wantsTable() {
		l.guessListColumn(columns, s)
	}
	basket := "\none set a row:          --format basket"
	if l.Header {
		basket += " --header"
	}
	if l.IDCol != "" || len(names) > 1 && isIDName(names[0]) {
		basket += " --id-col 1"
	}
	if len(names) == 1 && strings.Contains(names[0], " ") {
		basket += "\nwords, below a header:  --format lines --skip-lines 1"
	}
	if len(s) == 0 && !l.wantsTable() && !slices.ContainsFunc(columns, func(c column) bool { return c.isList }) {
		return func([][]byte) error { return ambiguous(columns, -1, nil, basket) }, nil // only a header, it seems
	}
	r, err := l.chooseColumns(columns, basket)
	if err != nil {
		return nil, err
	}
	cells, err := l.newSplitter(s.cells(r.set))
	return func(fields [][]byte) error {
		if len(fields) <= max(r.id, r.set) || len(fields) > width && slices.ContainsFunc(fields[width:], func(f []byte) bool { return len(f) > 0 }) {
			return fmt.Errorf("it has %s, but the table has %d; a field with %q in it needs quotes", textio.Count(len(fields), "field"), width, l.Delimiter)
		}
		id, typ := []byte(nil), unnamed
		if r.id >= 0 {
			id, typ = fields[r.id], untyped
		}
		return cmp.Or(l.beginRow(id, typ), cells.addCell(fields[r.set]))
	}, err
}

// arePlainlyBaskets reports whether records without a header can only be baskets.
func (s sample) arePlainlyBaskets() bool {
	if len(s[0].Fields) == 1 && !s.isRagged() {
		return !anyContains(s.cells(0), " ") && !anyContains(s.cells(0), ",")
	}
	return s.isRagged() || len(s) == 1
}

// guessListColumn marks the columns whose cells have a separator. Commas and
// semicolons are common in any text, so they count only if there is no other column
// that could be meant, and the rows are not those of a long table.
func (l *loader) guessListColumn(columns []column, s sample) {
	var others []int
	for i, c := range columns {
		ids := s.cells(i)
		if isID := sameName(c.name, cmp.Or(l.IDCol, "id")) || l.IDCol == fmt.Sprint(i+1); !isID {
			others = append(others, i)
		} else if slices.Sort(ids); len(slices.Compact(ids)) < len(s) && l.Sep == "" {
			return
		}
	}
	for _, i := range others {
		cells := s.cells(i)
		columns[i].isList = anyContains(cells, cmp.Or(l.Sep, "|")) ||
			len(others) == 1 && (l.Sep != "" || 2*count(cells, func(c string) bool { return strings.ContainsAny(c, separators) }) >= max(len(cells), 1))
	}
}

func (l *loader) beginBaskets(names []string, s sample) error {
	if l.wantsTable() || l.Sep != "" {
		return errors.New("baskets have no column of sets or elements; drop --format basket, or --set-col, --element-col and --sep")
	}
	if l.namedRows = l.IDCol != ""; l.namedRows && l.IDCol != "1" && (len(names) == 0 || !sameName(names[0], l.IDCol)) {
		return errors.New("the ID of a basket can only be its first field: --id-col 1")
	}
	split := func(r csvio.Record) bool {
		return slices.ContainsFunc(r.Fields, func(c string) bool {
			return strings.ContainsAny(c[:min(len(c), 1)], "[{") && !strings.ContainsAny(c, "]}")
		})
	}
	if l.Format != Basket && 3*count(s, split) > len(s) {
		return errors.New("it seems to have lists in brackets without quotes around them; quote them, or use --format basket if the brackets are a part of elements")
	}
	if line := s.titleEnd(); line > 0 && !l.Header {
		l.note(fmt.Sprintf("what is above line %d is read as sets; if it is a title, use --skip-lines %d", l.skipped+line, l.skipped+line-1))
	}
	l.Format = Basket
	l.describe("a set a row")
	return nil
}

func (l *loader) addBasket(fields [][]byte) error {
	id, typ := []byte(nil), unnamed
	if l.namedRows {
		id, typ, fields = fields[0], untyped, fields[1:]
	}
	err := l.beginRow(id, typ)
	for _, field := range fields {
		if len(field) > 0 && err == nil {
			err = l.addElement(field)
		}
	}
	return err
}
