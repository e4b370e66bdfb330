package format

import (
	"bytes"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
)

// Two kinds of cell are empty in a sheet's file, though not to the one who made it: those below the top
// of a merged range, and formulas that no program has computed.

// A mergedRange is the first column of one, by the rows' numbers from 1.
type mergedRange struct{ column, lastRow int }

var mergeCell = regexp.MustCompile(`mergeCell\s+ref=["']([A-Za-z]+)(\d+):[A-Za-z]+(\d+)`)

// mergedRanges returns a sheet's by their first row. The file lists them after all rows.
func (b *workbook) mergedRanges(sheet worksheet) (map[int][]mergedRange, error) {
	const pieceSize, overlap = 64 << 10, 128 // more than the text of one range
	content, err := b.content(sheet.file)
	if err != nil {
		return nil, err
	}
	ranges := map[int][]mergedRange{}
	var text bytes.Buffer
	for err == nil {
		text.Next(max(0, text.Len()-overlap))
		if _, err = io.CopyN(&text, content, pieceSize); !bytes.Contains(text.Bytes(), []byte("mergeCell")) {
			continue
		}
		for _, parts := range mergeCell.FindAllStringSubmatch(text.String(), -1) {
			first, _ := strconv.Atoi(parts[2])
			last, _ := strconv.Atoi(parts[3])
			ranges[first] = append(ranges[first], mergedRange{columnOf(parts[1]), last})
		}
	}
	if err == io.EOF {
		return ranges, nil
	}
	return nil, err
}

// A mergedValue is what a column has up to some row.
type mergedValue struct {
	text    string
	lastRow int
}

// fillMerged gives the current row the values of the ranges that reach down into it. A row that has
// nothing else only makes the one above it taller.
func (r *sheetReader) fillMerged() {
	if len(r.cells.Data) == 0 {
		return
	}
	for number, value := range r.merged {
		if value.lastRow < r.rows {
			delete(r.merged, number)
			continue
		}
		clear(r.cells.GrowSpans(max(0, number+1-r.cells.Len)))
		r.cells.SetText(number, []byte(value.text))
	}
	for _, starting := range r.ranges[r.rows] {
		if starting.column < r.cells.Len {
			last := max(starting.lastRow, r.merged[starting.column].lastRow)
			r.merged[starting.column] = mergedValue{string(r.cells.Text(nil, starting.column)), last}
		}
	}
}

// uncomputed stands for a formula without a value. It is no character, so no text has it.
const uncomputed = "\uFFFF"

// refuseUncomputed fails at the first such formula among the cells that are used.
func refuseUncomputed(b *column.Batch) {
	isUncomputed := func(text []byte) bool { return string(text) == uncomputed }
	err := fail.Errorf("a formula has no stored value; open the workbook in a spreadsheet program, and save it again")
	b.FailItem(b.Sets.Items.Find(isUncomputed), err)
	for i := range b.Columns {
		b.Fail(b.Columns[i].Find(isUncomputed), err)
	}
}

// isEmpty reports whether a sheet has no value. One that cannot be read is not empty.
func (b *workbook) isEmpty(sheet worksheet) bool {
	text, err := b.rowsOf(sheet)
	for piece := make([]byte, 512); err == nil; {
		var n int
		if n, err = text.Read(piece); strings.Trim(string(piece[:n]), ",\n") != "" {
			return false
		}
	}
	return err == io.EOF
}
