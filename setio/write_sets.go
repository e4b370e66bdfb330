package setio

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"unicode"

	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/message"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/table"
)

// Sets writes a table as a set file: as the columns id and set, or for the formats
// without columns as a row of elements, after the ID unless that is the row's number.
// If the format cannot hold the table so that it reads back the same, Sets fails.
func (w *Writer) Sets(t *Table) error {
	w.opts.Format = cmp.Or(w.opts.Format, Lines)
	v := newView(t, "id", false)
	withIDs := !w.opts.Format.holdsOnlySets() || !v.ids.IsOrdinal(w.rows+1)
	kind := listKind(v.texts)
	if len(w.columns) > 0 { // an earlier part has set the columns, which may be wider than this one needs
		withIDs, kind = withIDs || len(w.columns) == 2, max(kind, w.columns[len(w.columns)-1].Kind)
	}
	columns := []records.Column{{Name: "set", Kind: kind}}
	if withIDs {
		columns = append(v.columns(), columns...)
	}
	if w.open(columns, true) != nil {
		return w.err
	}
	e, hasEmpty := w.encoder(0), false
	for row := range uint32(v.sets.Len()) {
		w.rows++
		if problem := w.opts.cannotHold(&v, row, withIDs); problem != "" {
			w.err = fmt.Errorf("row %d: the %s format cannot hold %s", w.rows, w.opts.Format, problem)
			break
		}
		if hasEmpty = hasEmpty || v.sets.Size(row) == 0; withIDs {
			v.write(e, row)
		}
		v.writeSet(e, v.sets.Row(row))
		if w.err = e.End(); w.err != nil {
			break
		}
	}
	switch {
	case w.opts.Format.holdsOnlySets() && withIDs:
		w.notes = sniff.AppendNew(w.notes, "each row starts with its ID; read it with --id-col 1")
	case w.opts.Format.holdsOnlySets() && hasEmpty:
		w.notes = sniff.AppendNew(w.notes, "an empty set is a blank line; read it with --keep-blank")
	}
	return w.err
}

// Notes returns what a person should be told about the output, such as the flags
// that reading it needs. The wording may change.
func (w *Writer) Notes() []string { return w.notes }

// listKind returns the narrowest list that holds any element of a dictionary.
func listKind(texts rel.Texts) records.Kind {
	isText := func(text string) bool { _, ok := table.ParseInt([]byte(text)); return !ok }
	switch {
	case len(texts) == 0:
		return records.SmallIntList
	case slices.ContainsFunc(texts, isText):
		return records.TextList
	}
	return records.IntList
}

// cannotHold returns what in a row would not read back the same, or "".
func (o WriteOptions) cannotHold(v *view, row uint32, withID bool) string {
	if withID && v.ids.Textual() {
		id := v.ids.Text(nil, int(row))
		if problem := o.cannotHoldText(id, "ID"); problem != "" {
			return problem
		}
		if (o.Format == CSV || o.Format == TSV) && len(id) == 0 && rel.IsNull(v.sets.Row(row)) {
			return "a NULL set with an empty ID, which is a blank row"
		}
	}
	if !o.Format.holdsOnlySets() {
		return ""
	}
	for _, code := range v.sets.Row(row) {
		if code >= rel.NullElement {
			return "NULL"
		}
		if code >= rel.FirstText {
			if problem := o.cannotHoldText([]byte(v.texts.Text(code)), "element"); problem != "" {
				return problem
			}
		}
	}
	return ""
}

func (o WriteOptions) cannotHoldText(text []byte, what string) string {
	var why string
	switch words := o.Format == Lines || o.Format == SPMF; {
	case o.Format.isColumnar() || o.Format == JSON || o.Format == JSONLines:
	case len(text) == 0 && o.Format.holdsOnlySets():
		why = "is empty"
	case bytes.IndexByte(text, 0) >= 0 || len(input.Trim(text)) < len(text):
		why = "has a NUL or a byte-order mark"
	case words && bytes.ContainsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' }):
		why = "has white space"
	case o.Format == SPMF && len(bytes.Trim(text, "0123456789")) > 0:
		why = "is not a whole number"
	case !words && o.Format != TSV && !o.NoFormulaGuard && records.IsFormula(text):
		why = "a spreadsheet would run as a formula; --no-formula-guard writes it all the same"
	}
	if why == "" {
		return ""
	}
	return fmt.Sprintf("the %s %s, which %s", what, message.Excerpt(text), why)
}
