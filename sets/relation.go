// Package sets holds what every join shares: relations, the dictionary that codes
// their elements, and the contract by which a join hands over its results.
//
//	dict := sets.NewDict()
//	profiles := dict.Relation([][]string{{"go", "sql", "rust"}, {"go"}})
//	wishes := dict.Relation([][]string{{"go", "sql"}})
//
// An element is text. It is trimmed and compared in Unicode NFC, so "007" and "7"
// differ, and the integer 7 is the text "7". Order and repeats inside a set do
// not count.
package sets

import (
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/fail"
)

// A Relation is a list of sets, numbered from 0. It never changes, so any number
// of goroutines may use it. It takes 4 bytes an element and 8 a row.
type Relation rel.Relation

// Integer is the constraint of FromInts: any integer type.
type Integer = rel.Integer

// FromInts returns a relation of integers, which keep their full width and sign.
// It belongs to no Dict, and joins with any other relation.
func FromInts[T Integer](rows [][]T) *Relation {
	return build(rel.NewPrivateDict(), rows, rel.AddInts[T])
}

func build[T any](dict *rel.Dict, rows [][]T, add func(*rel.Builder, []T)) *Relation {
	size := 0
	for _, row := range rows {
		size += len(row)
	}
	var b rel.Builder
	b.UseDict(dict)
	b.Offsets, b.Elems = make([]int, 0, len(rows)+1), make([]uint32, 0, size)
	for _, row := range rows {
		add(&b, row)
		b.EndSet()
	}
	return (*Relation)(b.Take())
}

// Len returns the number of rows.
func (r *Relation) Len() int {
	if r == nil {
		return 0
	}
	return (*rel.Relation)(r).Flat().Len()
}

func (r *Relation) has(row int) bool { return row >= 0 && row < r.Len() }

// Size returns the number of distinct elements in a row, or -1 if there is no such row.
// In a multiset, repeats count.
func (r *Relation) Size(row int) int {
	switch {
	case !r.has(row):
		return -1
	case r.entries().HasRoles():
		return len(r.Elements(row))
	}
	return len(rel.WithoutNulls(r.row(row)))
}

// IsNull reports whether a row is NULL. Such a row has no elements, but unlike the
// empty set it matches nothing.
func (r *Relation) IsNull(row int) bool { return r.has(row) && rel.IsNull(r.row(row)) }

func (r *Relation) entries() rel.Entries { return (*rel.Relation)(r).Dict().Entries() }

func (r *Relation) row(i int) []uint32 { return (*rel.Relation)(r).Flat().Row(uint32(i)) }

// Set is Elements for a row that may be out of range, which is an error.
func (r *Relation) Set(row int) ([]string, error) {
	if !r.has(row) {
		return nil, fail.Argument("a relation of %d rows has no row %d", r.Len(), row)
	}
	return r.Elements(row), nil
}

// Elements returns a row's distinct elements: numbers from 0 to 2³¹-1 by value,
// then all others as text in byte order. A multiset has its repeats. The result is nil
// only if there is no such row.
func (r *Relation) Elements(row int) []string {
	if !r.has(row) {
		return nil
	}
	return r.entries().Plain(r.row(row))
}
