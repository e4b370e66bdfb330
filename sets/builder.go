package sets

import (
	"reflect"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/rel"
)

// A Builder makes a relation a row at a time. It is for one goroutine; several may share a
// Dict. The zero value has a dictionary of its own. Its methods are:
//
//	Add(elements ...string) (row int)  // adds a set
//	AddNull() (row int)                // adds a row that matches nothing
//	Relation() *Relation               // returns the rows so far, and leaves the builder empty
type Builder = rel.RowBuilder

// FromOffsets returns the relation whose row i is values[offsets[i]:offsets[i+1]], as in a list
// column of Arrow or a CSR matrix. It keeps no reference to either.
//
// Text needs a dictionary. Integers may have none, and are then as from FromInts.
func FromOffsets[O Integer, E string | Integer](dict *Dict, offsets []O, values []E) (*Relation, error) {
	if n := len(offsets); n > 0 && (offsets[0] < 0 || !slices.IsSorted(offsets) || uint64(offsets[n-1]) > uint64(len(values))) {
		return nil, fail.Argument("the offsets must ascend, from 0 or more to at most the %d values", len(values))
	}
	var b rel.Builder
	b.UseDict(dict)
	if dict == nil {
		if reflect.TypeFor[E]().Kind() == reflect.String {
			return nil, fail.Nil("dictionary")
		}
		b.UseDict(rel.NewPrivateDict())
	}
	add := adder(&b, values)
	for i := 1; i < len(offsets); i++ {
		for k := int(offsets[i-1]); k < int(offsets[i]); k++ {
			add(k)
		}
		b.EndSet()
	}
	return b.Take(), nil
}

// adder returns the function that adds one of some values to a builder's current set.
func adder[E string | Integer](b *rel.Builder, values []E) func(i int) {
	list := reflect.ValueOf(values)
	switch zero := reflect.Zero(reflect.TypeFor[E]()); {
	case zero.CanInt():
		return func(i int) { rel.AddInts(b, []int64{list.Index(i).Int()}) }
	case zero.CanUint():
		return func(i int) { rel.AddInts(b, []uint64{list.Index(i).Uint()}) }
	}
	return func(i int) { b.AddString(list.Index(i).String()) }
}
