package setio

import (
	"cmp"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
)

// A view writes a table's rows as columns of a result. It has buffers, so each
// thread needs its own copy.
type view struct {
	id       records.Column
	ids      *rel.IDs
	sets     *rel.Flat
	texts    rel.Entries
	showSets bool
	kind     records.Kind // of its sets
	isText   bool         // the format is
	dict     *rel.Dict
	shown    []shownColumn
	fail     func(error) // may be called by any thread

	codes []uint32
	text  []byte
}

// newView is that of a table for this result. A table that is nil fails the result.
func (w *Writer) newView(t *Table, name string, showSets bool) view {
	if t == nil {
		w.err = cmp.Or(w.err, fail.Nil("table"))
	}
	v := view{
		id:       w.idColumn(name, t),
		ids:      t.IDs(),
		showSets: showSets,
		kind:     records.TextList,
		isText:   !isColumnar(w.opts.Format),
	}
	v.fail = func(err error) { w.failure.CompareAndSwap(nil, &err) }
	if w.opts.IntegerElements {
		v.kind = records.IntList
	}
	if showSets {
		v.addSets(t)
	}
	w.showColumns(&v, t, map[string]string{"r": w.opts.ShowRColumns, "s": w.opts.ShowSColumns}[name])
	return v
}

// addSets lets a view write sets. In a part of a join on disk, that costs time and memory.
func (v *view) addSets(t *Table) {
	relation := t.Relation()
	v.sets, v.dict, v.texts = relation.Flat(), relation.Dict(), relation.Dict().Entries()
}

func (v *view) columns() []records.Column {
	columns := []records.Column{v.id}
	if v.showSets {
		columns = append(columns, records.Column{Name: v.id.Name + "_set", Kind: v.kind})
	}
	for _, c := range v.shown {
		columns = append(columns, c.Column)
	}
	return columns
}

func (v *view) write(e records.Encoder, row uint32) {
	if v.ids.Textual() {
		v.writeValue(e, &v.id, v.ids.Text(nil, int(row)))
	} else {
		e.Int(v.ids.Int(int(row)))
	}
	if v.showSets {
		v.writeSet(e, v.sets.Row(row))
	}
	v.writeColumns(e, row)
}

// writeSet writes a set in an order that does not depend on its codes.
func (v *view) writeSet(e records.Encoder, set []uint32) {
	if rel.IsNull(set) {
		e.Null()
		return
	}
	if v.texts.HasRoles() {
		v.writePlain(e, set)
		return
	}
	if len(set) > 0 && set[len(set)-1] >= rel.FirstText {
		v.codes = append(v.codes[:0], set...)
		set = v.codes
		slices.SortFunc(set, v.texts.Compare)
	}
	e.List(len(set), func(i int) []byte {
		if set[i] == rel.NullElement {
			return nil
		}
		v.text = v.texts.Append(slices.Grow(v.text[:0], 1), set[i]) // not nil, even if empty
		return v.checked()
	})
}

// writePlain writes a set that may have a key, or repeats.
func (v *view) writePlain(e records.Encoder, set []uint32) {
	elements := v.texts.Plain(set)
	nulls := len(set) - len(rel.WithoutNulls(set))
	e.List(len(elements)+nulls, func(i int) []byte {
		if i >= len(elements) {
			return nil
		}
		v.text = append(slices.Grow(v.text[:0], 1), elements[i]...) // not nil, even if empty
		return v.checked()
	})
}

// checked returns the element that is being written, or a NULL in place of one that its column cannot hold.
func (v *view) checked() []byte {
	if v.kind != records.IntList {
		return v.text
	}
	if _, isInteger := rel.ParseInt(v.text); !isInteger {
		v.fail(fail.Errorf("the element %s is no integer, which {IntegerElements} needs", message.Excerpt(v.text)))
		return nil
	}
	return v.text
}
