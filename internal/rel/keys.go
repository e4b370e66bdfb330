package rel

import (
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/sys"
)

// ErrSeveralKeys is the error for a long table whose rows of one ID differ in their keys.
var ErrSeveralKeys = fail.Errorf("a set has several keys; " +
	"add the column of {On} to {IDCol}, so that each key's rows make a set of their own")

// WithoutKeys returns the sets without the keys that Keys has found.
func (r *Relation) WithoutKeys(keys []uint32) *Relation {
	if keys == nil {
		return r
	}
	plain := *r
	plain.flat = Flat{sys.Make[int](len(keys) + 1)[:1], sys.Make[uint32](len(r.flat.Elems))[:0]}
	for row, key := range keys {
		for _, code := range r.flat.Row(uint32(row)) {
			if code != key {
				plain.flat.Elems = append(plain.flat.Elems, code)
			}
		}
		plain.flat.EndRow()
	}
	return &plain
}

// MayHaveKeys reports whether the relation's dictionary has any key.
func (r *Relation) MayHaveKeys() bool { return slices.Contains(r.dict.Entries().Roles, Key) }

// Keys returns the code of each row's key, which is zero for a NULL set. It returns nil if
// no row has a key.
func (r *Relation) Keys() ([]uint32, error) {
	if !r.MayHaveKeys() {
		return nil, nil
	}
	entries := r.dict.Entries()
	keys, hasAny := sys.Make[uint32](r.flat.Len()), false
	for row := range keys {
		for _, code := range r.flat.Row(uint32(row)) {
			if entries.Role(code) != Key {
				continue
			}
			if keys[row] != 0 {
				return nil, ErrSeveralKeys
			}
			keys[row], hasAny = code, true
		}
	}
	if !hasAny {
		return nil, nil
	}
	return keys, nil
}
