package setio

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strings"
	"unicode"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
)

// Sets writes a table as a set file: as the columns id and set, or for the formats
// without columns as a row of elements, after the ID unless that is the row's number.
// If the format cannot hold the table so that it reads back the same, Sets fails.
func (w *Writer) Sets(t *Table) error {
	w.opts.Format = cmp.Or(w.opts.Format, Lines)
	v := w.newView(t, "id", false)
	v.addSets(t)
	if v.texts.HasRoles() {
		w.err = cmp.Or(w.err, errors.New("a set file cannot hold keys or repeats; "+
			"read the table without those, with a dictionary of its own"))
		return w.err
	}
	isBare := isBare(w.opts.Format)
	whole := t.Report().Whole
	if whole == nil {
		whole = &rel.Whole{
			HasOwnIDs: !v.ids.IsOrdinal(w.rows + 1),
			HasTexts:  len(v.texts.Texts) > 0,
			HasWords:  slices.ContainsFunc(v.texts.Texts, rel.IsWord),
		}
	}
	withIDs := !isBare || whole.HasOwnIDs
	if w.opts.Format == Matrix && w.err == nil {
		w.err = w.settleElements(t)
	}
	kind := listKind(whole, t.Report().Elements)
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
		if problem := w.opts.cannotHold(&v, row, withIDs); problem != nil {
			w.err = fail.Errorf("row %d: the %s format cannot hold %s", w.rows, w.opts.Format, problem)
			break
		}
		hasEmpty = hasEmpty || v.sets.Size(row) == 0
		if withIDs {
			v.write(e, row)
		}
		v.writeSet(e, v.sets.Row(row))
		if w.err = e.End(); w.err != nil {
			break
		}
	}
	switch {
	case isBare && withIDs:
		w.notes = message.AppendNew(w.notes, message.Of("each row starts with its ID; read it with {IDCol=1}"))
	case isBare && hasEmpty:
		w.notes = message.AppendNew(w.notes, message.Of("an empty set is a blank line; read it with {KeepBlank}"))
	}
	return w.err
}

// isBare reports whether a format may have rows of nothing but elements.
func isBare(f Format) bool { return f == Lines || f == SPMF || f == Basket }

// settleElements makes the first table's elements the columns of a matrix.
func (w *Writer) settleElements(t *Table) error {
	relation := t.Relation()
	var elements []string
	texts := relation.Dict().Texts()
	used := rel.Frequencies(relation)
	slices.SortFunc(used, func(a, b rel.Frequency) int { return texts.Compare(a.Code, b.Code) })
	for _, f := range used {
		elements = append(elements, texts.Text(f.Code))
	}
	if w.file == nil {
		w.elements = elements
	}
	known := make(map[string]bool, len(w.elements))
	for _, element := range w.elements {
		known[element] = true
	}
	for _, element := range elements {
		switch {
		case !known[element]:
			return errors.New("a matrix needs all rows at once, to know its columns; write another format, and convert that")
		case strings.EqualFold(strings.Trim(element, " _-"), "id"):
			return fail.Errorf("the matrix format cannot hold the element %q, which is the name of its first column", element)
		}
	}
	return nil
}

// Notes returns what a person should be told about the output, such as the flags
// that reading it needs. The wording may change.
func (w *Writer) Notes() []fault.Message { return w.notes }

// listKind returns the narrowest list that holds any element of a table, and any that its schema allows.
func listKind(whole *rel.Whole, said rel.Holding) records.Kind {
	switch {
	case whole.HasWords || said == rel.Text:
		return records.TextList
	case whole.HasTexts || said == rel.Int64:
		return records.IntList
	}
	return records.SmallIntList
}

// cannotHold returns what in a row would not read back the same, or "".
func (o WriteOptions) cannotHold(v *view, row uint32, withID bool) message.Text {
	if withID && v.ids.Textual() {
		id := v.ids.Text(nil, int(row))
		if problem := o.cannotHoldText(id, "ID"); problem != nil {
			return problem
		}
		if (o.Format == CSV || o.Format == TSV) && len(id) == 0 && rel.IsNull(v.sets.Row(row)) {
			return message.Of("a NULL set with an empty ID, which is a blank row")
		}
	}
	if !holdsOnlySets(o.Format) {
		return nil
	}
	for _, code := range v.sets.Row(row) {
		if code >= rel.NullElement {
			return message.Of("NULL")
		}
		if code >= rel.FirstText {
			if problem := o.cannotHoldText([]byte(v.texts.Text(code)), "element"); problem != nil {
				return problem
			}
		}
	}
	return nil
}

func (o WriteOptions) cannotHoldText(text []byte, what string) message.Text {
	var why string
	switch words := o.Format == Lines || o.Format == SPMF; {
	case isColumnar(o.Format) || o.Format == JSON || o.Format == JSONLines:
	case len(text) == 0 && holdsOnlySets(o.Format):
		why = "is empty"
	case bytes.IndexByte(text, 0) >= 0 || len(input.Trim(text)) < len(text):
		why = "has a NUL or a byte-order mark"
	case o.Format == GMT && (bytes.ContainsAny(text, "\t\r\n") || what != "ID" && bytes.Contains(text, []byte(","))):
		why = "has a tab, a line end or a comma"
	case words && bytes.ContainsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' }):
		why = "has white space"
	case o.Format == SPMF && len(bytes.Trim(text, "0123456789")) > 0:
		why = "is not a whole number"
	case !words && o.Format != TSV && o.Format != GMT && !o.NoFormulaGuard && records.IsFormula(text):
		why = "a spreadsheet would run as a formula; {NoFormulaGuard} writes it all the same"
	}
	if why == "" {
		return nil
	}
	return message.Of("the %s %s, which %v", what, message.Excerpt(text), message.Declared(why))
}
