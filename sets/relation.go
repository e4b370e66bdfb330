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
	"github.com/scjoin/scjoin/internal/rel"
)

// A Relation is a list of sets, numbered from 0. It never changes, so any number
// of goroutines may use it. It takes 4 bytes an element and 8 a row. Its methods for users are:
//
//	Len() int                       // the number of rows
//	Elements(row int) []string      // a row's elements, or nil if there is no such row
//	Set(row int) ([]string, error)  // the same, with an error if there is no such row
//	Size(row int) int               // their number, or -1
//	IsNull(row int) bool            // whether the row is NULL, and so matches nothing
type Relation = rel.Relation

// Integer is the constraint of FromInts: any integer type.
type Integer = rel.Integer

// FromInts returns a relation of integers, which keep their full width and sign.
// It belongs to no Dict, and joins with any other relation.
func FromInts[T Integer](rows [][]T) *Relation {
	return rel.Build(rel.NewPrivateDict(), rows, rel.AddInts[T])
}
