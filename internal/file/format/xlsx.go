package format

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
)

// A sheet of an Excel workbook is read as the CSV that it would be saved as, but with each
// cell's value in its plain spelling, not as it is shown.

func isWorkbook(head []byte) bool {
	isZip := bytes.HasPrefix(head, []byte("PK\x03\x04"))
	return isZip && (bytes.Contains(head, []byte("xl/workbook.xml")) || bytes.Contains(head, []byte("xl/worksheets/sheet")))
}

func openWorkbook(f *File) error {
	source, size, err := f.RandomAccess()
	if err != nil {
		return err
	}
	book, err := openBook(source, size, uint64(f.Limits().Record))
	if err != nil {
		return err
	}
	chosen, err := f.chooseSheet(book)
	if err != nil {
		return err
	}
	text, err := book.CSV(book.Sheets[chosen])
	if err != nil {
		return err
	}
	f.Describe("the sheet " + book.Sheets[chosen].Name)
	f.in.Replace(text)
	if err := f.SkipOver(f.SkipLines); err != nil {
		return err
	}
	f.Delimiter, f.Text.IsSheet = ",", true
	return OpenDelimited(f)
}

func (f *File) chooseSheet(book *workbook) (int, error) {
	const mostShown = 30
	sheets := book.Sheets
	var names []string
	for _, sheet := range sheets {
		names = append(names, sheet.Name)
	}
	all := "The sheets are: " + strings.Join(message.Excerpts(names, mostShown), ", ")
	if f.Sheet == "" {
		first := max(0, slices.IndexFunc(sheets, func(sheet worksheet) bool { return !sheet.IsHidden && !book.isEmpty(sheet) }))
		if len(sheets) > 1 {
			f.Note("read the sheet %q; {Sheet} chooses another. %s", names[first], all)
		}
		return first, nil
	}
	if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, f.Sheet) }); i >= 0 {
		return i, nil
	}
	if n, err := strconv.Atoi(f.Sheet); err == nil && n >= 1 && n <= len(sheets) {
		return n - 1, nil
	}
	return 0, fail.Errorf("{Sheet} %s names no sheet. %s", f.Sheet, all)
}
