package format

import (
	"errors"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/csv"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
)

// CSV and its relatives hold baskets, which have an element in each field, or a table.

// OpenDelimited opens text whose records are lines of fields.
func OpenDelimited(f *File) error {
	for before := f.Layout; ; f.in.Widen() {
		head, err := f.Head()
		if err != nil {
			return err
		}
		f.Layout = before
		switch err := f.Delimited(head); {
		case err == nil:
			_, _ = f.in.Discard(min(f.Text.Start, len(head.Text))) // it is buffered
			f.addRecordPass(f.Text.Dialect, f.addFields)
			return nil
		case !errors.Is(err, sniff.ErrShortHead):
			return err
		case len(head.Text) > 2*max(f.Limits().Record, input.HeadSize):
			return input.TooLong("record", f.Limits().Record)
		}
	}
}

// filled returns the number of fields up to the last that is not empty.
func filled(fields []column.Span) int {
	n := len(fields)
	for n > 0 && fields[n-1].Len() == 0 {
		n--
	}
	return n
}

// addFields adds a record of a text that the batch has borrowed.
func (f *File) addFields(b *column.Batch, text []byte, fields []column.Span, line int) error {
	layout, filled := &f.Text, filled(fields)
	switch {
	case filled == 0:
		f.addBlankRecord(b, line)
		return nil
	case filled == len(layout.Names) && isHeader(text, fields, layout.Names) && !f.HeaderMayBeRow():
		b.Note("skipped a repeat of the header")
		return nil
	case layout.IsCopy && filled == 1 && string(fields[0].Of(text)) == `\.`: // COPY's end
		return nil
	case layout.Refusal != nil:
		return layout.Refusal
	case f.Roles.Used == nil && !f.IsMatrix:
		f.addBasket(b, fields[:filled])
	case len(fields) < layout.Least || filled > layout.Width:
		return f.wrongWidth(len(fields))
	}
	for i := range f.Roles.Used {
		var field column.Span
		if number := f.Roles.Used[i].Number; uint(number) < uint(len(fields)) {
			field = fields[number]
		}
		b.Columns[i].AddSpan(field)
	}
	b.EndRow(line)
	return nil
}

// takesPlainRuns reports whether a plain record is sure to be a row of a table, unless it repeats the header.
func (f *File) takesPlainRuns() bool {
	layout := &f.Text
	isTable := f.Roles.Used != nil && layout.Refusal == nil && layout.Width >= max(2, layout.Least)
	return isTable && !slices.ContainsFunc(f.Roles.Used, func(c sniff.Column) bool {
		return c.Number < 0 || c.Number >= layout.Width
	})
}

// addPlainRuns does what addFields would for the plain records that come next, but a column at a time.
func (f *File) addPlainRuns(b *column.Batch, t *csv.Tokenizer) {
	width, firstName := f.Text.Width, ""
	if len(f.Text.Names) > 0 {
		firstName = f.Text.Names[0]
	}
	for t.NextPlain(width, firstName) {
		records := len(t.Fields) / width
		for i := range f.Roles.Used {
			v := &b.Columns[i]
			spans := v.Spans
			for at := f.Roles.Used[i].Number; at < len(t.Fields); at += width {
				spans = append(spans, t.Fields[at])
			}
			v.Spans, v.Len = spans, v.Len+records
		}
		for record := range records {
			b.EndRow(t.Line + record)
		}
	}
}

func isHeader(text []byte, fields []column.Span, names []string) bool {
	for i, name := range names {
		if string(fields[i].Of(text)) != name {
			return false
		}
	}
	return true
}

func (f *File) wrongWidth(fields int) error {
	err := fail.Errorf("it has %s, but the table has %d", message.Count(fields, "field"), f.Text.Width)
	if f.Text.Dialect.NoQuotes && fields > f.Text.Width {
		return fail.Errorf("%w; lists of neighbours are not supported", err)
	}
	if f.Text.Dialect.NoQuotes || f.Text.IsSheet {
		return err
	}
	return fail.Errorf("%w; a field with %q in it needs quotes", err, f.Text.Dialect.Delimiter)
}

func (f *File) addBlankRecord(b *column.Batch, line int) {
	switch {
	case f.Subject != nil:
	case f.Roles.Used == nil:
		f.addBlank(b, line)
	case !f.KeepBlank || f.IsLong():
		b.Blanks++
	default:
		for i := range b.Columns {
			b.Columns[i].AddSpan(column.Span{})
		}
		b.Kept = append(b.Kept, b.Len)
		b.EndRow(line)
	}
}

func (f *File) addBasket(b *column.Batch, fields []column.Span) {
	if f.HasIDs {
		b.IDs.AddSpan(fields[0])
		fields = fields[1:]
	}
	for _, field := range fields {
		if field.Len() > 0 {
			b.Sets.Items.AddSpan(field)
		}
	}
	b.Sets.EndList()
}

func writeBaskets(out *Stream, o WriteOptions, columns []records.Column) records.Writer {
	return records.NewText(out, records.Flat{Separator: ',', Terminal: o.Terminal}, columns)
}

func writeCSV(out *Stream, o WriteOptions, columns []records.Column) records.Writer {
	return records.NewText(out, records.CSV{Delimiter: ',', Guard: !o.NoFormulaGuard, Terminal: o.Terminal}, columns)
}

func writeTSV(out *Stream, o WriteOptions, columns []records.Column) records.Writer {
	if o.Table {
		return records.NewText(out, records.CSV{Delimiter: '\t', Guard: !o.NoFormulaGuard, Terminal: o.Terminal}, columns)
	}
	return records.NewText(out, records.TSV{Guard: !o.NoFormulaGuard, Terminal: o.Terminal}, columns)
}
