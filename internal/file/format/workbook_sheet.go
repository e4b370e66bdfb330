package format

import (
	"bytes"
	"encoding/xml"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/message"
)

// The size of a sheet.
const mostRows, mostColumns = 1 << 20, 1 << 14

// CSV returns a sheet as text, with a line for each row and each value in its plain spelling.
func (b *workbook) CSV(sheet worksheet) (io.Reader, error) {
	r, err := b.rowsOf(sheet)
	if err == nil {
		r.ranges, err = b.mergedRanges(sheet)
	}
	if err != nil {
		return nil, damaged(err)
	}
	return r, nil
}

func (b *workbook) rowsOf(sheet worksheet) (*sheetReader, error) {
	decoder, err := b.open(sheet.file)
	return &sheetReader{book: b, decoder: decoder, merged: map[int]mergedValue{}}, err
}

type sheetReader struct {
	book        *workbook
	decoder     *xml.Decoder
	rows, width int // so far
	cells       column.Vector
	text        bytes.Buffer
	err         error

	ranges map[int][]mergedRange // by first row
	merged map[int]mergedValue   // by column
}

type storedRow struct {
	Number int          `xml:"r,attr"`
	Cells  []storedCell `xml:"c"`
}

type storedCell struct {
	Place   string    `xml:"r,attr"`
	Type    string    `xml:"t,attr"`
	Style   uint      `xml:"s,attr"`
	Value   string    `xml:"v"`
	Formula *struct{} `xml:"f"`
	Inline  richText  `xml:"is"`
}

func (r *sheetReader) Read(p []byte) (int, error) {
	for r.text.Len() < len(p) && r.err == nil {
		if r.err = r.next(); r.err != nil && r.err != io.EOF {
			r.err = damaged(r.err)
		}
	}
	if r.text.Len() == 0 {
		return 0, r.err
	}
	return r.text.Read(p)
}

// next takes a token, and with it a row if that starts.
func (r *sheetReader) next() error {
	token, err := r.decoder.Token()
	start, isStart := token.(xml.StartElement)
	if err != nil || !isStart || start.Name.Local != "row" {
		return err
	}
	row := storedRow{Number: r.rows + 1}
	if err := r.decoder.DecodeElement(&row, &start); err != nil {
		return err
	}
	if row.Number <= r.rows || row.Number > mostRows {
		return fail.Errorf("row %d follows row %d", row.Number, r.rows)
	}
	r.cells.Reset(column.Texts)
	for _, cell := range row.Cells {
		if err := r.addCell(cell); err != nil {
			return err
		}
	}
	r.text.WriteString(strings.Repeat("\n", row.Number-r.rows-1))
	r.rows = row.Number
	r.fillMerged()
	r.writeRow()
	return nil
}

// columnOf returns the number from 0 of the column in a place such as "AB7".
func columnOf(place string) (number int) {
	const letters = 26
	for _, c := range strings.ToUpper(strings.TrimRight(place, "0123456789")) {
		number = min(number*letters+int(c-'A'+1), mostColumns+1)
	}
	return number - 1
}

func (r *sheetReader) addCell(c storedCell) error {
	if c.Place != "" {
		number := columnOf(c.Place)
		if number < r.cells.Len || number >= mostColumns {
			return fail.Errorf("the cell %s is out of place", message.Excerpt(c.Place))
		}
		clear(r.cells.GrowSpans(number - r.cells.Len))
	}
	switch value := strings.TrimSpace(c.Value); {
	case c.Type == "inlineStr":
		r.cells.AddString(c.Inline.String())
	case value == "" && c.Formula != nil && c.Type != "str":
		r.cells.AddString(uncomputed)
	case value == "" || c.Type == "str" || c.Type == "e":
		r.cells.AddString(unescaped(c.Value))
	case c.Type == "d":
		r.cells.AddString(plainMoment(value, r.meaningOf(c)))
	case c.Type == "b":
		r.cells.AddBool(value == "1" || value == "true")
	case c.Type == "s":
		i, err := strconv.ParseUint(value, 10, 31)
		if err != nil || int(i) >= len(r.book.texts) {
			return fail.Errorf("the workbook has no text %s", message.Excerpt(value))
		}
		r.cells.AddString(r.book.texts[i])
	default:
		return r.book.addNumber(&r.cells, value, r.meaningOf(c))
	}
	return nil
}

func (r *sheetReader) meaningOf(c storedCell) column.Meaning {
	if c.Style >= uint(len(r.book.meanings)) {
		return column.Plain
	}
	return r.book.meanings[c.Style]
}

// plainMoment respells a date that is stored as text.
func plainMoment(text string, meaning column.Meaning) string {
	moment, err := time.Parse("2006-01-02T15:04:05", strings.TrimSuffix(text, "Z"))
	if err != nil {
		return text
	}
	if meaning != column.Date || !moment.Equal(moment.Truncate(24*time.Hour)) {
		meaning = column.Timestamp
	}
	return string(column.AppendMoment(nil, meaning, moment))
}

// writeRow pads a row to the widest so far. Empty cells at its end, which only have a style, do not count.
func (r *sheetReader) writeRow() {
	filled := r.cells.Len
	for filled > 0 && r.cells.Spans[filled-1].Len() == 0 {
		filled--
	}
	r.width = max(r.width, filled)
	for i := range r.width {
		if i > 0 {
			r.text.WriteByte(',')
		}
		if i < filled && r.cells.Spans[i].Len() > 0 {
			r.text.WriteByte('"')
			r.text.Write(bytes.ReplaceAll(r.cells.Text(nil, i), []byte(`"`), []byte(`""`)))
			r.text.WriteByte('"')
		}
	}
	r.text.WriteByte('\n')
}
