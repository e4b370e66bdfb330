package format

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/message"
)

// This file reads the sheets of an Excel workbook.
//
// A workbook is a zip archive of XML files. The usual library is not used to read them, as it ends
// a sheet in silence at broken XML, and does not say which of a row's numbers are dates.

// A workbook is an open workbook.
type workbook struct {
	Sheets []worksheet

	files      map[string]*zip.File // by name in lower case
	texts      []string             // that cells share
	meanings   []column.Meaning     // of a number, by the cell's style
	startsLate bool                 // its dates count from 1904
}

// A worksheet is one of a workbook's tables.
type worksheet struct {
	Name     string
	IsHidden bool
	file     string
}

// openBook opens a workbook, unless it would unpack to more than so many bytes.
func openBook(source io.ReaderAt, size int64, limit uint64) (*workbook, error) {
	archive, err := zip.NewReader(source, size)
	if err != nil {
		return nil, damaged(err)
	}
	b, unpacked := &workbook{files: map[string]*zip.File{}}, uint64(0)
	for _, file := range archive.File {
		b.files[strings.ToLower(strings.ReplaceAll(file.Name, `\`, "/"))] = file
		unpacked += min(file.UncompressedSize64, limit+1)
		if unpacked > limit {
			return nil, fail.Limit("unpacked, the workbook is over the limit of %d bytes, which {Memory} lowers; save it as CSV",
				limit)
		}
	}
	if err := b.readParts(); err != nil {
		return nil, damaged(err)
	}
	return b, nil
}

func damaged(err error) error { return fail.Errorf("%w: %w", column.ErrDamaged, err) }

// content returns that of one of the archive's files, as UTF-8.
func (b *workbook) content(name string) (io.Reader, error) {
	file := b.files[strings.ToLower(name)]
	if file == nil {
		return nil, fail.Errorf("the workbook has no %s", message.Excerpt(name))
	}
	content, err := file.Open() // which holds nothing but memory
	if err != nil {
		return nil, err
	}
	return transform.NewReader(content, unicode.BOMOverride(transform.Nop)), nil
}

func (b *workbook) open(name string) (*xml.Decoder, error) {
	content, err := b.content(name)
	if err != nil {
		return nil, err
	}
	decoder := xml.NewDecoder(content)
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	return decoder, nil
}

// decode reads a whole file of the archive, and so has its checksum checked.
func decode[T any](b *workbook, name string) (value T, err error) {
	decoder, err := b.open(name)
	if err == nil {
		err = decoder.Decode(&value)
	}
	for err == nil {
		if _, err = decoder.Token(); err == io.EOF {
			return value, nil
		}
	}
	return value, err
}

// A link leads from one file of the archive to another.
type link struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:",attr"`
	Target string `xml:",attr"`
}

type links []link

func (b *workbook) linksOf(name string) (links, error) {
	folder, base := path.Split(name)
	found, err := decode[struct{ Relationship []link }](b, folder+"_rels/"+base+".rels")
	for i, l := range found.Relationship {
		if !path.IsAbs(l.Target) {
			l.Target = path.Join(folder, l.Target)
		}
		found.Relationship[i].Target = strings.TrimPrefix(l.Target, "/")
	}
	return found.Relationship, err
}

// to returns the target of the link with some ID or of some type, or "".
func (all links) to(idOrType string) string {
	for _, l := range all {
		if l.ID == idOrType || path.Base(l.Type) == idOrType {
			return l.Target
		}
	}
	return ""
}

type contents struct {
	Properties struct {
		Date1904 bool `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Sheets []struct {
		Name  string `xml:"name,attr"`
		State string `xml:"state,attr"`
		Link  string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
}

func (b *workbook) readParts() error {
	outer, _ := b.linksOf("") // without them, it is in the usual place
	main := cmp.Or(outer.to("officeDocument"), "xl/workbook.xml")
	book, err := decode[contents](b, main)
	if err != nil {
		return err
	}
	parts, err := b.linksOf(main)
	if err != nil {
		return err
	}
	b.startsLate = book.Properties.Date1904
	for _, sheet := range book.Sheets {
		b.Sheets = append(b.Sheets, worksheet{sheet.Name, sheet.State != "" && sheet.State != "visible", parts.to(sheet.Link)})
	}
	if b.Sheets == nil {
		return errors.New("the workbook has no sheet")
	}
	return cmp.Or(b.readTexts(parts.to("sharedStrings")), b.readStyles(parts.to("styles")))
}

// A richText is plain, or runs in several fonts.
type richText struct {
	Plain string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

func (t richText) String() string { return unescaped(t.Plain + strings.Join(t.Runs, "")) }

// escapes stand for the UTF-16 of what XML cannot hold, as _x000D_ does for a carriage return.
var escapes = regexp.MustCompile(`(_x[0-9A-Fa-f]{4}_)+`)

func unescaped(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapes.ReplaceAllStringFunc(text, func(run string) string {
		var units []uint16
		for escape := range slices.Chunk([]byte(run), len("_x0000_")) {
			unit, _ := strconv.ParseUint(string(bytes.Trim(escape, "_x")), 16, 16) // the pattern has checked it
			units = append(units, uint16(unit))
		}
		return string(utf16.Decode(units))
	})
}

func (b *workbook) readTexts(name string) error {
	if name == "" {
		return nil
	}
	shared, err := decode[struct {
		Items []richText `xml:"si"`
	}](b, name)
	for _, item := range shared.Items {
		b.texts = append(b.texts, item.String())
	}
	return err
}
