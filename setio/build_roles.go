package setio

import (
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/rel"
)

// hasRoles reports whether the sets get further elements, for their keys or their repeats.
func (l *loader) hasRoles() bool { return l.On != "" || l.Multiset }

func (l *loader) hasColumns() bool { return len(l.Columns)+len(l.Lists) > 0 || l.CountValues }

var errNullKey = fail.Errorf("the key is NULL, which a long table and {Nulls=error} refuse")

func (b *builder) checkKeys(batch *column.Batch) {
	for _, position := range b.layout.Roles.Key {
		keys, limit := &batch.Columns[position], b.loader.limits.element
		batch.Fail(keys.FindLonger(limit), input.TooLong("key", limit))
		if b.layout.IsLong() || b.loader.Nulls == RefuseNulls {
			batch.Fail(slices.Index(keys.Nulls, true), errNullKey)
		}
	}
}

// keysOf returns the code of each row's key, or nil if the rows have none.
func (b *builder) keysOf(batch *column.Batch) []uint32 {
	if b.layout.Roles.Key == nil {
		return nil
	}
	b.keys = append(b.keys[:0], b.keyCoder.Codes(b.Dict(), &batch.Columns[b.layout.Roles.Key[0]])...)
	b.Dict().MakeKeys(b.keys)
	return b.keys
}

// addEachRow adds a set for each row, given the codes of the batch's items.
func (b *builder) addEachRow(batch *column.Batch, codes []uint32) {
	keys := b.keysOf(batch)
	for row := range batch.Len {
		b.addID(batch, row)
		if batch.Sets.IsNull(row) && !b.layout.IsLong() || keys != nil && keys[row] == rel.NullElement {
			b.nullSets++
			b.AddSet([]uint32{rel.NullSet})
			continue
		}
		from, to := batch.Sets.List(row)
		b.set = append(b.set[:0], codes[from:to]...)
		if b.loader.Multiset {
			b.Dict().CountRepeats(b.set)
		}
		if keys != nil {
			b.set = append(b.set, keys[row])
		}
		b.addWithNulls(b.set)
	}
}
