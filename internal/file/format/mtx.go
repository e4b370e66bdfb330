package format

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
)

// A Matrix Market file has a banner, comments, the matrix's size, and then its entries: each
// with its row and its column, from 1, or in an array all of them, column by column. Of a
// symmetric matrix it has only the lower half.
//
// An entry that is not zero puts its column into its row's set, or is an edge between them.

// IsMatrixMarket recognizes the banner.
func IsMatrixMarket(head sniff.Head) bool {
	return bytes.HasPrefix(bytes.ToLower(bytes.TrimLeft(head.Text[:min(len(head.Text), 16)], "%")), []byte("matrixmarket"))
}

var banner = regexp.MustCompile(`^%+matrixmarket\s+matrix\s+(coordinate|array)\s+(pattern|integer|real|double|` +
	`complex)\s+(general|symmetric|skew-symmetric|hermitian)`)

// A Market is such a file, whose head has been read.
type Market struct {
	*File
	isArray, isSymmetric, isSkew bool
	values                       int // numbers in an entry
	Height, Width, entries       int64
	addPair                      func(b *column.Batch, row, col uint32)

	seen        atomic.Int64
	row, column int64 // of an array's next entry
}

// ReadMarket reads the head of a Matrix Market file.
func ReadMarket(f *File) (*Market, error) {
	m := &Market{File: f, values: -1}
	return m, f.readPreamble(m.declare)
}

// AddEntries adds the passes over the entries. For each that is not zero, addPair fills a row of the batch.
func (m *Market) AddEntries(addPair func(b *column.Batch, row, col uint32)) {
	m.addPair = addPair
	m.AddTextPass(TextPass{InOrder: m.isArray, NewParser: func() func(Block, *column.Batch) {
		parseLines := eachLineOfWords(m.addEntry)
		return func(block Block, b *column.Batch) {
			b.Sets.ResetLists(column.Smalls)
			for _, v := range []*column.Vector{&b.IDs, &b.Sources, &b.Targets} {
				v.Reset(column.Smalls)
			}
			parseLines(block, b)
		}
	}})
	m.AddCountCheck("entry", m.entries, &m.seen)
}

func openMatrixMarket(f *File) error {
	m, err := ReadMarket(f)
	if err != nil {
		return err
	}
	f.HasIDs, f.Scattered, f.Numbering = true, true, rel.FromOne
	f.Describe("for each row, the columns that are not zero")
	f.addEmptySets(m.Height)
	m.AddEntries(func(b *column.Batch, row, col uint32) {
		b.IDs.AddSmall(row)
		b.Sets.Items.AddSmall(col)
		b.Sets.EndList()
	})
	return f.checkNoColumns()
}

// declare takes a line up to the matrix's size, and reports whether more follow.
func (m *Market) declare(line []byte) (more bool, err error) {
	text := strings.ToLower(strings.TrimSpace(string(line)))
	if m.values < 0 {
		parts := banner.FindStringSubmatch(text)
		if parts == nil {
			return false, errors.New(`the first line must be such as "%%MatrixMarket matrix coordinate real general"`)
		}
		m.isArray = parts[1] == "array"
		m.isSymmetric = parts[3] != "general"
		m.isSkew = parts[3] == "skew-symmetric"
		m.values = map[string]int{"integer": 1, "real": 1, "double": 1, "complex": 2}[parts[2]]
		return true, nil
	}
	if text == "" || text[0] == '%' {
		return true, nil
	}
	return false, m.parseSize(strings.Fields(text))
}

func (m *Market) parseSize(words []string) (err error) {
	numbers := []*int64{&m.Height, &m.Width, &m.entries}
	if m.isArray {
		numbers = numbers[:2]
	}
	if len(words) != len(numbers) {
		return errors.New("the size is the numbers of rows, of columns and, but for an array, of entries")
	}
	for i, number := range numbers {
		if *number, err = strconv.ParseInt(words[i], 10, 48); err != nil || *number < 0 {
			return fail.Errorf("%s is not a size", message.Excerpt(words[i]))
		}
	}
	if max(m.Height, m.Width) > rel.MaxRows || m.isSymmetric && m.Height != m.Width {
		return fail.Errorf("such a matrix cannot have %d rows and %d columns", m.Height, m.Width)
	}
	if m.isArray {
		m.column, m.entries = 1, m.Height*m.Width
		m.row = m.topRow()
		if m.isSymmetric {
			stored := m.Height - m.row + 1 // in the first column
			m.entries = stored * (stored + 1) / 2
		}
	}
	if m.Height > 2*m.entries+MostBareRows {
		return fail.Errorf("%d rows are too many for %d entries; the size may be damaged", m.Height, m.entries)
	}
	return nil
}

// topRow returns the first row that an array has of its current column.
func (m *Market) topRow() int64 {
	switch {
	case m.isSkew:
		return m.column + 1
	case m.isSymmetric:
		return m.column
	}
	return 1
}

func (m *Market) addEntry(b *column.Batch, text []byte, words []column.Span, line int) error {
	if len(words) == 0 || text[words[0].From] == '%' {
		return nil
	}
	row, col, values, err := m.place(text, words)
	if err != nil {
		return err
	}
	m.seen.Add(1)
	isPresent := m.values == 0
	for _, value := range values[:m.values] {
		isZero, isNumber := cell.IsZero(value.Of(text))
		if !isNumber {
			return fail.Errorf("%s is not a number", message.Excerpt(value.Of(text)))
		}
		isPresent = isPresent || !isZero
	}
	times := 0
	if isPresent && m.Multiset && m.values == 1 {
		times, err = cell.Count(values[0].Of(text))
	} else if isPresent {
		times = 1
	}
	if times > 1 && b.Len+times > m.Limits().Record/bytesOfACount {
		return errManyCounts
	}
	for range times {
		m.addPair(b, row, col)
		b.EndRow(line)
		if m.isSymmetric && row != col {
			m.addPair(b, col, row)
			b.EndRow(line)
		}
	}
	return err
}

// place returns an entry's row and column, and the words that follow those.
func (m *Market) place(text []byte, words []column.Span) (row, col uint32, values []column.Span, err error) {
	switch {
	case m.isArray && len(words) == m.values:
		row, col = uint32(m.row), uint32(m.column)
		m.row++
		if m.row > m.Height {
			m.column++
			m.row = m.topRow()
		}
	case !m.isArray && len(words) >= 2+m.values:
		row, _ = rel.Number(words[0].Of(text))
		col, _ = rel.Number(words[1].Of(text))
		words = words[2:]
	default:
		return 0, 0, nil, fail.Errorf("an entry cannot have %s", message.Count(len(words), "number"))
	}
	if row == 0 || col == 0 || int64(row) > m.Height || int64(col) > m.Width {
		err = fail.Errorf("the entry is not within rows 1 to %d and columns 1 to %d", m.Height, m.Width)
	}
	return row, col, words, err
}

// addEmptySets adds a pass that gives the sets 1 to n, which later rows add to.
func (f *File) addEmptySets(n int64) {
	var done int64
	f.AddSerialPass(func(b *column.Batch) error {
		if done == n {
			return io.EOF
		}
		b.IDs.Reset(column.Smalls)
		for ; done < n && b.Len < f.Limits().Window; b.Len++ {
			done++
			b.IDs.AddSmall(uint32(done))
			b.Sets.EndList()
		}
		return nil
	})
}

// MostBareRows is how many more rows or nodes a file may declare than its entries could
// use. It keeps one damaged digit from taking all memory.
const MostBareRows = 1 << 24
