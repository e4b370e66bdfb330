package query

import (
	"context"
	"slices"

	"github.com/scjoin/scjoin/graph/internal/packed"
	"github.com/scjoin/scjoin/graph/internal/rdf"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/sys"
)

// A run is one answering of a query. Each step takes the solutions of the one before, one at a time.
type run struct {
	*Query
	Options
	ctx   context.Context
	store packed.Store

	variables []string // by slot
	unknown   []string // the terms that the graph lacks
	steps     []*step
	meeting   [2]int // where the first two steps have their variable, if they are interactive
	shown     []int  // the columns' slots

	values   []uint32 // by slot
	allNodes []uint32
	texts    []knownText
	used     int64 // bytes
	ticks    int
	err      error
}

var errTooLarge = fail.Limit("the query does not fit in memory; raise {Memory}, or use neither DISTINCT nor {Join=independent}")

// reserve reports whether there is memory for so many more bytes, and if so takes them.
func (r *run) reserve(bytes int64) bool {
	const free = 1 << 20 // below which it is not worth asking the machine
	if r.used+bytes > free && r.Memory == 0 {
		r.Memory = sys.BudgetOrFree(0)
	}
	if r.Memory > 0 && r.used+bytes > r.Memory {
		return false
	}
	r.used += bytes
	return true
}

// need takes so many more bytes, or fails the run.
func (r *run) need(bytes int64) {
	if !r.reserve(bytes) {
		r.failTooLarge()
	}
}

func (r *run) failTooLarge() {
	if r.err == nil {
		r.err = errTooLarge
	}
}

func (r *run) isAlive() bool {
	if r.err == nil {
		r.err = r.ctx.Err()
	}
	return r.err == nil
}

// tick counts a piece of work, and reports whether to go on.
func (r *run) tick() bool {
	const checkEvery = 1 << 10
	r.ticks++
	return r.err == nil && (r.ticks%checkEvery != 0 || r.isAlive())
}

// solve calls yield with the terms of each row.
func (r *run) solve(yield func(row []uint32) bool) error {
	if r.limit == 0 {
		return nil
	}
	r.values = slices.Repeat([]uint32{packed.Free}, len(r.variables))
	next := r.rows(yield)
	for i, s := range slices.Backward(r.steps) {
		if s.strategy == Interactive {
			next = r.interact(r.steps[i-1], s, next)
			break
		}
		next = r.follow(s, next)
	}
	next()
	return r.err
}

// rows returns the last step, which makes a row of a solution.
func (r *run) rows(yield func(row []uint32) bool) func() bool {
	row := make([]uint32, len(r.shown))
	left := r.limit
	seen := rowSet{run: r, width: len(r.shown)}
	return func() bool {
		for i, slot := range r.shown {
			row[i] = r.values[slot]
		}
		if r.isDistinct && !seen.add(row) {
			return r.err == nil
		}
		left--
		return r.err == nil && yield(row) && left != 0
	}
}

// bind takes a triple's terms for a step's variables, and reports whether that agrees with those that
// are bound already or come twice.
func (r *run) bind(s *step, t packed.Triple) bool {
	for i, slot := range s.slots {
		if slot >= 0 && !s.isGiven[i] {
			r.values[slot] = t[i]
		}
	}
	for i, slot := range s.slots {
		if slot >= 0 && r.values[slot] != t[i] {
			return false
		}
	}
	return true
}

// filled returns a step's pattern with the values that are given.
func (r *run) filled(s *step) packed.Triple {
	pattern := s.constants
	for i, isGiven := range s.isGiven {
		if isGiven {
			pattern[i] = r.values[s.slots[i]]
		}
	}
	return pattern
}

// follow returns what calls next for each way in which a step extends the current solution.
func (r *run) follow(s *step, next func() bool) func() bool {
	visit := func(t packed.Triple) bool { return r.tick() && (!r.bind(s, t) || next()) }
	if s.path != nil {
		return func() bool { return r.followPath(s, visit) }
	}
	return func() bool { return s.lookup.match(r.filled(s), visit) }
}

func (r *run) followPath(s *step, visit func(packed.Triple) bool) bool {
	ends := r.filled(s)
	// Between two variables, even a path of no edges needs a node of the graph.
	mayStartAt := func(node uint32) bool { return s.slots[0] < 0 || s.slots[2] < 0 || r.store.IsNode(node) }
	from := func(source uint32) bool {
		wanted := ends[2]
		if s.slots[0] >= 0 && s.slots[0] == s.slots[2] {
			wanted = source
		}
		switch {
		case !mayStartAt(source):
			return true
		case wanted != packed.Free && s.forward.isClosure(): // which has each pair once
			return !s.forward.testFrom(source)(wanted) || visit(packed.Triple{source, 0, wanted})
		}
		return s.forward.each(source, func(target uint32) bool {
			return wanted != packed.Free && target != wanted || visit(packed.Triple{source, 0, target})
		})
	}
	switch {
	case ends[0] != packed.Free:
		return from(ends[0])
	case ends[2] != packed.Free:
		return !mayStartAt(ends[2]) ||
			s.backward.each(ends[2], func(source uint32) bool { return visit(packed.Triple{source, 0, ends[2]}) })
	}
	for node := range r.store.Terms() {
		if !from(node) || !r.tick() {
			return false
		}
	}
	return true
}

func (r *run) interact(a, b *step, next func() bool) func() bool {
	return func() bool {
		patterns := [2]packed.Triple{a.constants, b.constants}
		return r.store.(*packed.Triples).Join(patterns, r.meeting, func(first, second packed.Triple) bool {
			return r.tick() && (!r.bind(a, first) || !r.bind(b, second) || next())
		})
	}
}

type knownText struct {
	term uint32
	text string
}

// text returns a term as it is written. It keeps the latest in a small table, as rows repeat them.
func (r *run) text(term uint32) string {
	const kept = 1 << 12
	switch {
	case term == packed.Free:
		return ""
	case term >= r.store.Terms():
		return r.unknown[term-r.store.Terms()]
	case r.texts == nil:
		r.texts = make([]knownText, min(kept, r.store.Terms()))
	}
	known := &r.texts[term%kept]
	if known.text == "" || known.term != term {
		*known = knownText{term, string(r.store.AppendTerm(nil, term))}
	}
	return known.text
}

// Plain returns the value of a term, such as Ann Lee for <Ann\u0020Lee>.
func Plain(term string) string { return rdf.Plain(term) }
