package setio

import (
	"bytes"
	"errors"
	"slices"

	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/join/rel"
)

// usesMarks reports whether the sets get further elements, for their keys or their repeats.
func (o Options) usesMarks() bool { return o.On != "" || o.Multiset }

// A marker is a builder's buffers for those elements.
type marker struct {
	set, sorted []uint32
	counts      map[uint32]int
	text        []byte
}

var (
	errMarked  = errors.New("an element starts with U+FDD0 or U+FDD1, which `On` and `Multiset` reserve")
	errNullKey = errors.New("the key is NULL, which a long table and `Nulls` error refuse")
)

// mayBeMarked spares most batches a look at each item.
func mayBeMarked(items *column.Vector) bool {
	if items.Form == column.Texts {
		return bytes.Contains(items.Data, []byte(rel.MarkStart))
	}
	return !items.IsInteger()
}

func (b *builder) checkMarks(batch *column.Batch) {
	if items := batch.Sets.Items; mayBeMarked(items) {
		batch.FailItem(items.Find(rel.IsMarked), errMarked)
	}
	if b.loader.Multiset && b.layout.IsLong() && batch.Len > 0 {
		batch.Fail(0, errLongMultiset)
	}
	for _, position := range b.layout.Roles.Key {
		keys, limit := &batch.Columns[position], b.loader.limits.element
		batch.Fail(keys.FindLonger(limit), input.TooLong("key", limit))
		if b.layout.IsLong() || b.loader.Nulls == RefuseNulls {
			batch.Fail(slices.Index(keys.Nulls, true), errNullKey)
		}
	}
}

// addMarked adds a set for each row, given the codes of the batch's items.
func (b *builder) addMarked(batch *column.Batch, codes []uint32) {
	b.Dict().UseMarks()
	var keys *column.Vector
	for _, position := range b.layout.Roles.Key {
		keys = &batch.Columns[position]
	}
	m := &b.marker
	for row := range batch.Len {
		b.addID(batch, row)
		if batch.Sets.IsNull(row) && !b.layout.IsLong() || keys != nil && keys.IsNull(row) {
			b.nullSets++
			b.AddSet([]uint32{rel.NullSet})
			continue
		}
		from, to := batch.Sets.List(row)
		m.set = append(m.set[:0], codes[from:to]...)
		if b.loader.Multiset {
			b.markRepeats(batch.Sets.Items, from)
		}
		if keys != nil {
			m.text = rel.AppendKey(m.text[:0], keys.Text(b.digits[:], row))
			m.set = append(m.set, b.Dict().CodeBytes(m.text))
		}
		b.addWithNulls(m.set)
	}
}

// markRepeats gives each repeat in the marker's set a code of its own. The set's items start at first.
func (b *builder) markRepeats(items *column.Vector, first int) {
	m := &b.marker
	m.sorted = append(m.sorted[:0], m.set...)
	slices.Sort(m.sorted)
	if len(slices.Compact(m.sorted)) == len(m.set) {
		return
	}
	if m.counts == nil {
		m.counts = map[uint32]int{}
	}
	for i, code := range m.set {
		m.counts[code]++
		if m.counts[code] > 1 && code != rel.NullElement {
			m.text = rel.AppendRepeat(m.text[:0], m.counts[code], items.Text(b.digits[:], first+i))
			m.set[i] = b.Dict().CodeBytes(m.text)
		}
	}
	for _, code := range m.set {
		delete(m.counts, code)
	}
}
