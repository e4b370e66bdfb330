package setio

import (
	"slices"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/table"
)

// A view writes a table's rows as columns of a result. It has buffers, so each
// thread needs its own copy.
type view struct {
	name       string
	ids        *table.IDs
	sets       *rel.Flat
	texts      rel.Entries
	showSets   bool
	kind       records.Kind            // of its sets
	notInteger *atomic.Pointer[string] // gets an element that is none, if all must be

	codes []uint32
	text  []byte
}

func newView(t *Table, name string, showSets bool) view {
	v := view{name: name, ids: t.inner().IDs(), showSets: showSets, kind: records.TextList}
	if showSets {
		v.addSets(t)
	}
	return v
}

// addSets lets the view write sets. In a part of a join on disk, that costs time and memory.
func (v *view) addSets(t *Table) {
	relation := t.inner().Relation()
	v.sets = relation.Flat()
	v.texts = relation.Dict().Entries()
}

func (v *view) columns() []records.Column {
	columns := []records.Column{{Name: v.name, Kind: records.Int}}
	if v.ids.Textual() {
		columns[0].Kind = records.Text
	}
	if v.showSets {
		columns = append(columns, records.Column{Name: v.name + "_set", Kind: v.kind})
	}
	return columns
}

func (v *view) write(e records.Encoder, row uint32) {
	if v.ids.Textual() {
		e.Text(v.ids.Text(nil, int(row)))
	} else {
		e.Int(v.ids.Int(int(row)))
	}
	if v.showSets {
		v.writeSet(e, v.sets.Row(row))
	}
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
	if v.notInteger == nil {
		return v.text
	}
	if _, isInteger := table.ParseInt(v.text); !isInteger {
		v.notInteger.CompareAndSwap(nil, new(string(v.text)))
		return nil
	}
	return v.text
}
