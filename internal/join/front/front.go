// Package front takes the public options apart, for the packages that accept them.
//
// It lies below package scjoin, so it cannot name that package's types. They are its type
// parameters, and the conversion stops compiling if the two structs drift apart.
package front

import (
	"cmp"

	"github.com/scjoin/scjoin/enum"
	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/internal/join/meaning"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/pretti"
	"github.com/scjoin/scjoin/sets"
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
	Meaning        *sets.Meaning
	Excludes       string
	Where          []string
	Unique         bool
	Top            int
	Per            Side
	Rank           string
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
func (o Options[Op, Side, Algorithm, PublicStats]) Split(result question.Result, side Side) (question.Question, join.Method, error) {
	q := question.Question{
		Op: question.Op(o.Op), Distance: o.Distance, Missing: o.Missing, MinContainment: o.MinContainment,
		Proper: o.Proper, Self: o.Self, Covers: o.Covers, Top: o.Top, Per: question.Side(o.Per),
		Limit: o.Limit, Sort: o.Sort,
	}.For(result, question.Side(side))
	m := join.Method{
		Algorithm: join.Algorithm(o.Algorithm), Enumerator: o.Enumerator,
		SignatureBits: o.SignatureBits, ElementOrder: o.ElementOrder, Threads: o.Threads,
	}
	var err error
	q.Conditions, err = o.conditions()
	return q, m, cmp.Or(err, q.Check(question.Memory), m.Check(q))
}

// conditions returns nil if there are none.
func (o Options[Op, Side, Algorithm, PublicStats]) conditions() (c *question.Conditions, err error) {
	c = &question.Conditions{Rules: meaning.NewRules(o.Meaning), Excludes: o.Excludes, Unique: o.Unique}
	if c.Rules == nil && o.Excludes == "" && !o.Unique && len(o.Where) == 0 && o.Rank == "" {
		return nil, nil
	}
	for _, text := range o.Where {
		comparison, err := question.ParseWhere(text)
		if err != nil {
			return nil, err
		}
		c.Where = append(c.Where, comparison)
	}
	if o.Rank != "" {
		c.Rank, err = question.ParseRank(o.Rank)
	}
	return c, err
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
func StatsOf[Algorithm ~string](s join.Stats) Stats[Algorithm] {
	return Stats[Algorithm]{s.Pairs, Algorithm(s.Algorithm), s.Threads, s.Vector, s.Kernels}
}
