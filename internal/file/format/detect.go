package format

import (
	"bytes"
	"cmp"
	"errors"
	"io"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
)

// sniff tells the format, and has that work out the layout. Content comes before the name.
func (f *File) sniff() error {
	head, err := f.Head()
	if err != nil {
		return err
	}
	named := f.named()
	f.IsNamed = named != nil
	format := f.formats().ByMagic(head.Text)
	if format == nil && named != nil && named.Name == "xlsx" && bytes.HasPrefix(head.Text, []byte("PK")) {
		format = named // its parts may come in any order
	}
	switch {
	case format != nil && f.Format != "" && f.Format != sniff.Matrix && !named.IsBinary() && f.Subject == nil:
		return fail.Errorf("it is %s, not %s; each input can have its own {Format}", format.Name, f.Format)
	case format == nil:
		if err := f.refuseForeign(head.Text, named); err != nil {
			return err
		}
		format, err = f.sniffText(named)
		if format == nil {
			return err
		}
	}
	if format.Open == nil {
		return fail.Errorf("not supported: reading %s", format.Name)
	}
	if f.Records != "" && !format.nests {
		return fail.Errorf("{Records} is for JSON, YAML, TOML, Arrow and Parquet")
	}
	f.Format, f.isBinary = format.Name, format.IsBinary()
	f.Facts = sniff.AppendNew(f.Facts, string(format.Name), f.in.Compression, f.in.Encoding)
	if err := format.Open(f); err != nil {
		return err
	}
	if f.IsOneSet {
		f.addEmptyRow()
	}
	return nil
}

// addEmptyRow adds a row without elements, so that a table that is one set is one even if it has no rows.
func (f *File) addEmptyRow() {
	isAdded := false
	f.AddSerialPass(func(b *column.Batch) error {
		if isAdded {
			return io.EOF
		}
		isAdded = true
		for i := range b.Columns {
			b.Columns[i].AddSpan(column.Span{})
		}
		b.Kept, b.Len = append(b.Kept, 0), 1
		return nil
	})
}

func (f *File) formats() Catalog { return f.source.Formats }

// named returns the format that the flag or the file's name says, or nil.
func (f *File) named() *Format {
	byName := f.formats().ByExtension(f.Path)
	if f.Format == sniff.Matrix && isOfDocuments(byName) { // which hold tables too
		return f.formats().Named(byName)
	}
	return f.formats().Named(cmp.Or(f.Format, byName))
}

func (f *File) refuseForeign(head []byte, named *Format) error {
	if err := input.CheckKind(head, f.formats().Named("xml") != nil); err != nil {
		return err
	}
	if named.IsBinary() {
		return fail.Damage("it should be %s, but does not start as that does; it is damaged, or needs another {Format}",
			named.Name)
	}
	for extensions, what := range f.formats().Refused {
		if f.Format == "" && hasWord(extensions, f.Extension) {
			return errors.New("not supported: " + what)
		}
	}
	return nil
}

// sniffText decodes the file, and tells its format. That is nil for an empty set file.
func (f *File) sniffText(named *Format) (*Format, error) {
	if err := f.in.Decode(f.Encoding); err != nil {
		return nil, err
	}
	if err := f.SkipOver(f.SkipLines); err != nil {
		return nil, err
	}
	head, err := f.Head()
	if err != nil || len(head.Text) == 0 && f.Subject == nil {
		return nil, err
	}
	if bytes.HasPrefix(head.Text, []byte("```")) {
		f.Doubt(message.Of("it stands in a Markdown fence; remove the lines with ```"))
	}
	if head.Whole && !f.canReopen() {
		f.whole = bytes.Clone(head.Text)
	}
	signed := f.formats().first(func(candidate *Format) bool {
		return candidate.Signature != nil && candidate.Signature(head)
	})
	switch {
	case signed != nil && f.Format == "":
		return signed, nil
	case named != nil:
		return named, nil
	case f.ArePlainNumbers(head):
		return f.formats().Named(sniff.Lines), nil
	}
	format := f.formats().first(func(candidate *Format) bool {
		return candidate.Looks != nil && candidate.Looks(&f.Layout, head)
	})
	if format != nil {
		return format, nil
	}
	name, err := f.GuessFormat(head)
	return f.formats().Named(name), err
}
