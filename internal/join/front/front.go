// Package front takes the public options apart, for the packages that accept them.
//
// It lies below package scjoin, so it cannot name that package's types. They are its type
// parameters, and the conversion stops compiling if the two structs drift apart.
package front

import (
	"cmp"

	"github.com/scjoin/scjoin/enum"
	"github.com/scjoin/scjoin/internal/join/blockjoin"
	"github.com/scjoin/scjoin/internal/join/question"
	"github.com/scjoin/scjoin/pretti"
)

// Options has the fields of scjoin.Options.
type Options[Op, Side, Algorithm ~string, PublicStats any] struct {
	Op             Op
	Distance       int
	Missing        int
	MinContainment float64
	Proper         bool
	Self           bool
	Covers         bool
	Top            int
	Per            Side
	Limit          int64
	Sort           bool
	Concurrent     bool
	Algorithm      Algorithm
	Enumerator     enum.Method
	SignatureBits  int
	ElementOrder   pretti.Order
	Threads        int
	Progress       func(fraction float64)
	Stats          *PublicStats
}

// Split returns the question, for a kind of result, and the method. Both have been checked.
func (o Options[Op, Side, Algorithm, PublicStats]) Split(result question.Result, side Side) (question.Question, blockjoin.Method, error) {
	q := question.Question{
		Op: question.Op(o.Op), Distance: o.Distance, Missing: o.Missing, MinContainment: o.MinContainment,
		Proper: o.Proper, Self: o.Self, Covers: o.Covers, Top: o.Top, Per: question.Side(o.Per),
		Limit: o.Limit, Sort: o.Sort,
	}.For(result, question.Side(side))
	m := blockjoin.Method{
		Algorithm: blockjoin.Algorithm(o.Algorithm), Enumerator: o.Enumerator,
		SignatureBits: o.SignatureBits, ElementOrder: o.ElementOrder, Threads: o.Threads,
	}
	return q, m, cmp.Or(q.Check(question.Memory), m.Check(q))
}

// Stats has the fields of scjoin.Stats.
type Stats[Algorithm ~string] struct {
	Pairs     int64
	Algorithm Algorithm
	Threads   int
	Vector    string
	Kernels   []string
}

// StatsOf returns a join's figures in that shape.
func StatsOf[Algorithm ~string](s blockjoin.Stats) Stats[Algorithm] {
	return Stats[Algorithm]{s.Pairs, Algorithm(s.Algorithm), s.Threads, s.Vector, s.Kernels}
}
