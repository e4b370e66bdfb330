package format

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/scjoin/scjoin/internal/file/intact"
	"github.com/scjoin/scjoin/internal/report/message"
	"github.com/scjoin/scjoin/internal/sys/fail"
)

// A sheet of an Excel workbook is read as the CSV that it would be saved as, but with each
// cell's value as it is stored, not as it is shown.

func isWorkbook(head []byte) bool {
	return bytes.HasPrefix(head, []byte("PK\x03\x04")) && (bytes.Contains(head, []byte("xl/workbook.xml")) || bytes.Contains(head, []byte("xl/worksheets/sheet")))
}

func openWorkbook(f *File) (err error) {
	source, size, err := f.in.RandomAccess(f.source.TempDir) // unguarded, as it may run the caller's reader
	if err != nil {
		return err
	}
	defer intact.Guard(&err)
	book, err := f.unpackWorkbook(source, size)
	if err != nil {
		return err
	}
	f.closers = append(f.closers, func() { _ = book.Close() })
	sheet, err := f.chooseSheet(book)
	if err != nil {
		return err
	}
	rows, err := book.Rows(sheet)
	intact.Decoded(err)
	f.closers = slices.Insert(f.closers, 0, func() { _ = rows.Close() })
	f.Describe("the sheet " + sheet)
	f.in.Replace(&sheetReader{rows: rows})
	if err := f.skipLines(f.SkipLines); err != nil {
		return err
	}
	f.Delimiter, f.Text.IsSheet = ",", true
	return openDelimited(f)
}

// unpackWorkbook opens a workbook, unless it would unpack to more than a record may have.
func (f *File) unpackWorkbook(source io.ReaderAt, size int64) (*excelize.File, error) {
	archive, err := zip.NewReader(source, size)
	intact.Decoded(err)
	limit, unpacked := uint64(f.source.Limits.Record), uint64(0)
	for _, part := range archive.File {
		unpacked += min(part.UncompressedSize64, limit+1)
		if unpacked > limit {
			return nil, fail.Limit("a workbook is unpacked in memory, and this one is over the limit of %d bytes, which `Memory` lowers; save it as CSV", limit)
		}
	}
	book, err := excelize.OpenReader(io.NewSectionReader(source, 0, size), excelize.Options{UnzipSizeLimit: int64(limit), UnzipXMLSizeLimit: int64(limit)})
	intact.Decoded(err)
	return book, nil
}

func (f *File) chooseSheet(book *excelize.File) (string, error) {
	sheets := book.GetSheetList()
	intact.Need(len(sheets) > 0, "the workbook has no sheet")
	all := "The sheets are: " + strings.Join(message.Excerpts(sheets, 30), ", ")
	if f.Sheet == "" {
		first := max(0, slices.IndexFunc(sheets, func(name string) bool {
			visible, _ := book.GetSheetVisible(name)
			return visible
		}))
		if len(sheets) > 1 {
			f.Doubt(fmt.Sprintf("read the sheet %q; `Sheet` chooses another. %s", sheets[first], all))
		}
		return sheets[first], nil
	}
	if i := slices.IndexFunc(sheets, func(name string) bool { return strings.EqualFold(name, f.Sheet) }); i >= 0 {
		return sheets[i], nil
	}
	if n, err := strconv.Atoi(f.Sheet); err == nil && n >= 1 && n <= len(sheets) {
		return sheets[n-1], nil
	}
	return "", errors.New("`Sheet` " + f.Sheet + " names no sheet. " + all)
}

// A sheetReader gives a sheet as CSV.
type sheetReader struct {
	rows  *excelize.Rows
	width int
	text  bytes.Buffer
}

func (r *sheetReader) Read(p []byte) (n int, err error) {
	defer intact.Guard(&err)
	for r.text.Len() < len(p) && r.rows.Next() {
		cells, err := r.rows.Columns(excelize.Options{RawCellValue: true})
		intact.Decoded(err)
		r.width = max(r.width, len(cells))
		for i := range r.width {
			if i > 0 {
				r.text.WriteByte(',')
			}
			if i < len(cells) && cells[i] != "" {
				r.text.WriteString(`"` + strings.ReplaceAll(cells[i], `"`, `""`) + `"`)
			}
		}
		r.text.WriteByte('\n')
	}
	intact.Decoded(r.rows.Error())
	return r.text.Read(p)
}
