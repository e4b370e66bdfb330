package format

import (
	"bytes"
	"errors"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/folder"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/rel"
)

// An arranger makes sets or edges of a table's columns, in the same way for every format.
type arranger struct {
	*sniff.Layout
	splitter  *cell.Splitter
	spare     column.Vector
	text      []byte
	elements  *column.Vector      // of a matrix
	lists     []column.Vector     // by column of the set, if it has several
	ofLists   map[int]*arranger   // by the position of a carried column
	ofSubject func(*column.Batch) // nil for sets
	mostBytes int                 // of the elements that are made of one batch
}

func newArranger(l *sniff.Layout, limits Limits) *arranger {
	a := &arranger{Layout: l, splitter: l.Cells.NewSplitter(), mostBytes: limits.Record, ofLists: map[int]*arranger{}}
	if l.Subject != nil {
		a.ofSubject = l.Subject.Arranger()
	}
	return a
}

var errNotText = errors.New("a value is bytes that are not UTF-8 text")

// Swap exchanges two vectors, with their memory.
func Swap(a, b *column.Vector) { *a, *b = *b, *a }

func (a *arranger) arrange(b *column.Batch) {
	for i := range b.Columns {
		switch c, v := &a.Roles.Used[i], &b.Columns[i]; {
		case c.IsKey:
			repeat(v, c.Key, b.Len)
		case v.Form != column.Lists:
			b.Fail(v.FindInvalid(), errNotText)
		default:
			if item := v.Items.FindInvalid(); item >= 0 {
				b.Fail(v.ListOf(item), errNotText)
			}
		}
	}
	if a.Text.IsSheet {
		refuseUncomputed(b)
	} else if a.Format == sniff.CSV || a.Format == sniff.TSV {
		unguard(b.Columns)
	}
	if a.ofSubject != nil {
		a.ofSubject(b)
		return
	}
	if a.ByColumn {
		for i := range b.Columns {
			a.markMissing(&b.Columns[i])
			if !a.AsIs {
				dropPointZero(&b.Columns[i])
			}
		}
		return
	}
	for _, position := range a.Roles.Key {
		if len(a.NullWords) > 0 {
			a.markNulls(&b.Columns[position])
		}
		a.respellKeys(&b.Columns[position])
	}
	a.arrangeCarried(b)
	if a.Roles.Key != nil {
		a.arrangeKeys(b)
	}
	switch set := a.Roles.Set; {
	case a.IsMatrix && a.Roles.Used == nil:
		a.arrangeMarks(b)
	case a.HasBits && len(set) == 1:
		a.arrangeSets(b, &b.Columns[set[0]])
		a.arrangeMarks(b)
	case a.IsMatrix || a.IsGroup && a.Group == sniff.OfMarks:
		a.arrangeMatrix(b)
	case a.IsGroup:
		a.arrangeGroup(b)
	case a.HasParts:
		a.arrangeParts(b)
	case len(set) == 2 && b.Columns[set[0]].Form != column.Lists: // a map that the file lacks
		a.split(b, &b.Columns[set[0]], &b.Sets)
	case len(set) == 2:
		a.arrangePairs(b, &b.Columns[set[0]], &b.Columns[set[1]])
	case len(set) == 1:
		a.arrangeSets(b, &b.Columns[set[0]])
		a.refuseBits(b)
	}
	if len(a.NullWords) > 0 {
		a.markNulls(b.Sets.Items)
	}
	if a.Roles.Count != nil {
		a.arrangeCounts(b, &b.Columns[a.Roles.Count[0]])
	}
	if a.Roles.ID != nil {
		a.arrangeIDs(b)
	}
	b.IDs.Decode()
	if b.IDs.Form == column.Texts && !a.HasTextIDs() {
		Trim(&b.IDs)
	}
	if a.Roles.ID != nil && b.Err == nil && b.Len > 0 && !a.IsLong() {
		a.refuseTotal(b, b.Len-1)
	}
}

// unguard takes off the apostrophes that keep formulas from running.
func unguard(columns []column.Vector) {
	for c := range columns {
		v := &columns[c]
		for i, span := range v.Spans {
			if span.From < span.To && v.Data[span.From] == '\'' && records.IsGuarded(span.Of(v.Data)) {
				v.Spans[i].From++
			}
		}
	}
}

// respellKeys gives the keys that stand for one value one spelling.
func (a *arranger) respellKeys(keys *column.Vector) {
	if keys.IsInteger() {
		return
	}
	for row := range keys.Len {
		var differs bool
		if a.text, differs = rel.AppendKeySpelling(a.text[:0], input.Trim(keys.Text(nil, row))); differs {
			keys.Decode()
			keys.SetText(row, a.text)
		}
	}
}

// arrangeKeys makes one key of each row's columns, and keeps the first row's parts as a sample.
func (a *arranger) arrangeKeys(b *column.Batch) {
	key := a.Roles.Key
	for _, position := range key {
		survey := rel.NewSurvey(a.FieldAt(position))
		if b.Len > 0 {
			survey.AddKey(b.Columns[position].Text(nil, 0))
		}
		b.Keys = append(b.Keys, survey)
	}
	if len(key) > 1 {
		a.joinColumns(b, key, &a.spare)
		Swap(&b.Columns[key[0]], &a.spare)
	}
}

// arrangeCarried makes lists of the cells of those carried columns that have them.
func (a *arranger) arrangeCarried(b *column.Batch) {
	for _, c := range a.Roles.Carried {
		v := &b.Columns[c.Position]
		if c.IsList && v.Form != column.Lists {
			if a.ofLists[c.Position] == nil {
				// It splits as in a long table, where an empty cell is only no element.
				ofList := sniff.Layout{Scattered: true, Cells: c.Cells}
				a.ofLists[c.Position] = &arranger{Layout: &ofList, splitter: c.Cells.NewSplitter()}
			}
			ofList := a.ofLists[c.Position]
			ofList.spare.ResetLists(column.Texts)
			if v.IsInteger() {
				ofList.asElements(b, v, &ofList.spare)
			} else {
				ofList.split(b, v, &ofList.spare)
			}
			Swap(v, &ofList.spare)
		}
		if v.Form == column.Lists {
			v = v.Items
		}
		if len(a.NullWords) > 0 {
			a.markNulls(v)
		}
	}
}

// repeat fills a vector with the value that a folder's name gives.
func repeat(v *column.Vector, key folder.Key, rows int) {
	v.Reset(column.Texts)
	v.AddData([]byte(key.Value))
	v.Untyped = true
	for row := range rows {
		v.AddSpan(column.Span{To: uint32(len(key.Value))})
		if key.IsNull {
			v.SetNull(row)
		}
	}
}

func (a *arranger) isNullWord(text []byte) bool { return slices.Contains(a.NullWords, string(text)) }

func (a *arranger) markNulls(items *column.Vector) {
	var digits [20]byte
	for i := range items.Len {
		if !items.IsNull(i) && a.isNullWord(input.Trim(items.Text(digits[:], i))) {
			items.SetNull(i)
		}
	}
}

// markMissing makes NULL of the empty cells, and of the words for it.
func (a *arranger) markMissing(v *column.Vector) {
	if v.IsInteger() && len(a.NullWords) == 0 {
		return
	}
	var digits [20]byte
	for i := range v.Len {
		if v.IsNull(i) {
			continue
		}
		if text := input.Trim(v.Text(digits[:], i)); len(text) == 0 || a.isNullWord(text) {
			v.SetNull(i)
		}
	}
}

// dropPointZero spells 7.0 as 7, as a typed column would. pandas writes integers so, once one is missing.
func dropPointZero(v *column.Vector) {
	if v.Form != column.Texts {
		return
	}
	for i, span := range v.Spans {
		if whole, isFloat := bytes.CutSuffix(span.Of(v.Data), []byte(".0")); isFloat {
			if _, isInteger := rel.ParseInt(whole); isInteger {
				v.Spans[i].To = span.From + uint32(len(whole))
			}
		}
	}
}

// arrangePairs makes an element of each entry of a map. One without a value is NULL.
func (a *arranger) arrangePairs(b *column.Batch, keys, values *column.Vector) {
	b.Sets.ResetLists(column.Texts)
	if !slices.Equal(keys.Ends, values.Ends) {
		b.Fail(0, errors.New("a map does not have as many values as keys"))
		return
	}
	var digits [2][20]byte
	for row := range b.Len {
		for i, end := keys.List(row); i < end; i++ {
			if keys.Items.IsNull(i) || values.Items.IsNull(i) {
				b.Sets.Items.AddNull()
				continue
			}
			a.text = cell.AppendPair(a.text[:0], keys.Items.Text(digits[0][:], i), values.Items.Text(digits[1][:], i))
			b.Sets.Items.AddText(a.text)
		}
		b.Sets.EndList()
		if keys.IsNull(row) {
			b.Sets.SetNull(row)
		}
	}
}

// Trim takes the spaces off both ends of each cell.
func Trim(v *column.Vector) {
	for i, span := range v.Spans {
		if !input.IsTight(v.Data, span) {
			v.Spans[i] = input.TrimSpan(v.Data, span)
		}
	}
}

func isBlank(text []byte) bool { return len(input.Trim(text)) == 0 }

func hasBlank(v *column.Vector) bool {
	if v.Form != column.Texts {
		return v.Find(isBlank) >= 0
	}
	for i, span := range v.Spans {
		if !input.IsTight(v.Data, span) && !v.IsNull(i) && isBlank(span.Of(v.Data)) {
			return true
		}
	}
	return false
}

func (a *arranger) arrangeSets(b *column.Batch, v *column.Vector) {
	switch {
	case v.Form == column.Lists:
		Swap(&b.Sets, v)
	case v.IsInteger() || a.IsLong() && a.Cells.Sep == "" && !hasBlank(v):
		a.asElements(b, v, &b.Sets)
	default:
		a.split(b, v, &b.Sets)
	}
}

// asElements makes each value a list of one. In a long table, a null is a NULL element.
func (a *arranger) asElements(b *column.Batch, v, sets *column.Vector) {
	Swap(sets.Items, v)
	if len(a.NullWords) > 0 {
		a.markNulls(sets.Items)
	}
	if !a.IsLong() {
		sets.Nulls = append(sets.Nulls, sets.Items.Nulls...)
	}
	sets.Len, sets.Ends = b.Len, slices.Grow(sets.Ends, b.Len)[:b.Len]
	for row := range sets.Ends {
		sets.Ends[row] = row + 1
	}
}

func (a *arranger) split(b *column.Batch, cells, sets *column.Vector) {
	cells.Decode()
	kept := b.Kept
	sets.ResetLists(column.Texts)
	sets.Items.Borrow(cells.Data)
	for row := range b.Len {
		var err error
		isNull := cells.IsNull(row)
		if len(kept) > 0 && kept[0] == row {
			kept = kept[1:]
		} else if !isNull {
			span := input.TrimSpan(cells.Data, cells.Spans[row])
			isNull, err = a.splitter.Split(sets.Items, span)
			if span.Len() == 0 && !isNull && !a.IsLong() && !a.IsGroup {
				b.Note("an empty cell is read as the empty set, which every set contains; " +
					"if it is a missing value, use {NullWords} ''")
			}
		}
		switch {
		case err != nil:
			b.Fail(row, err)
			return
		case isNull && a.IsLong():
			sets.Items.AddNull()
		case isNull:
			sets.SetNull(row)
		}
		sets.EndList()
	}
}

func (a *arranger) arrangeIDs(b *column.Batch) {
	for _, position := range a.Roles.ID {
		if row := slices.Index(b.Columns[position].Nulls, true); row >= 0 {
			b.Fail(row, fail.Errorf("the ID in the column %s is NULL", a.Roles.Used[position].Name))
		}
	}
	if len(a.Roles.ID) > 1 {
		a.joinColumns(b, a.Roles.ID, &b.IDs)
		return
	}
	Swap(&b.IDs, &b.Columns[a.Roles.ID[0]])
	for row := 0; a.Text.IsCopy && row < b.Len; row++ {
		var was bool
		a.text, was = cell.Uncopy(a.text[:0], b.IDs.Text(nil, row))
		if was {
			b.IDs.SetText(row, a.text)
		}
	}
}
