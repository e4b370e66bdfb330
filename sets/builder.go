package sets

import (
	"reflect"
	"slices"

	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/fail"
)

// A Builder makes a relation a row at a time. It is for one goroutine; several may share a
// Dict. The zero value has a dictionary of its own.
type Builder struct{ rows rel.Builder }

// NewBuilder returns a Builder whose relations belong to d.
func (d *Dict) NewBuilder() *Builder {
	b := new(Builder)
	b.rows.UseDict(d.inner())
	return b
}

// Add adds a set, and returns its row. It keeps no reference to the elements.
func (b *Builder) Add(elements ...string) (row int) {
	if b.rows.Dict() == nil {
		b.rows.UseDict(rel.NewDict(false))
	}
	for _, element := range elements {
		b.rows.AddString(element)
	}
	b.rows.EndSet()
	return b.rows.Len() - 1
}

// AddNull adds a row that matches nothing, and returns it.
func (b *Builder) AddNull() (row int) {
	b.rows.AddSet([]uint32{rel.NullSet})
	return b.rows.Len() - 1
}

// Relation returns the rows so far, and leaves b empty.
func (b *Builder) Relation() *Relation { return (*Relation)(b.rows.Take()) }

// FromOffsets returns the relation whose row i is values[offsets[i]:offsets[i+1]], as in a list
// column of Arrow or a CSR matrix. It keeps no reference to either.
//
// Text needs a dictionary. Integers may have none, and are then as from FromInts.
func FromOffsets[O Integer, E string | Integer](dict *Dict, offsets []O, values []E) (*Relation, error) {
	if n := len(offsets); n > 0 && (offsets[0] < 0 || !slices.IsSorted(offsets) || uint64(offsets[n-1]) > uint64(len(values))) {
		return nil, fail.Argument("the offsets must ascend, from 0 or more to at most the %d values", len(values))
	}
	var b rel.Builder
	b.UseDict((*rel.Dict)(dict))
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
	return (*Relation)(b.Take()), nil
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
