package engine

import (
	"slices"
	"sort"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/sets"
)

// This file holds the stages that a join's blocks pass through on their way
// to the consumer. Each is written once, for every algorithm.

// Through puts a stage in front of each sink that newSink makes.
func Through(newSink func() sets.Sink, stage func(sets.Sink) sets.Sink) func() sets.Sink {
	return func() sets.Sink {
		if sink := newSink(); sink != nil {
			return stage(sink)
		}
		return nil
	}
}

// A Counter counts the pairs that pass it.
type Counter struct {
	RCopies, SCopies []uint32 // as for Count
	tallies          []*tally
}

// Count returns for how many rows some stand. If copies is nil, each stands for itself.
func Count(rows, copies []uint32) (n int64) {
	if copies == nil {
		return int64(len(rows))
	}
	for _, row := range rows {
		n += int64(copies[row])
	}
	return n
}

type tally struct {
	pairs int64
	_     [120]byte // keeps two threads' tallies out of one pair of cache lines
}

// Wrap is the counter's stage.
func (c *Counter) Wrap(next sets.Sink) sets.Sink {
	t := new(tally)
	c.tallies = append(c.tallies, t)
	return func(b sets.Block) bool {
		t.pairs += Count(b.R, c.RCopies) * Count(b.S, c.SCopies)
		return next(b)
	}
}

// Total returns the count, once the join has ended.
func (c *Counter) Total() (pairs int64) {
	for _, t := range c.tallies {
		pairs += t.pairs
	}
	return pairs
}

// WithoutSameKey returns the stage that drops the pairs whose rows have the same key.
// Each side's keys ascend strictly; if they are nil, a row is its own key.
//
// It halves a block until the parts miss the diagonal, so k equal rows take about 2k
// blocks, not k² pairs.
func WithoutSameKey(rKeys, sKeys []uint32) func(sets.Sink) sets.Sink {
	key := func(keys []uint32, row uint32) uint32 {
		if keys == nil {
			return row
		}
		return keys[row]
	}
	return func(next sets.Sink) sets.Sink {
		emit := func(r, s []uint32) bool { return len(r) == 0 || len(s) == 0 || next(sets.Block{R: r, S: s}) }
		var cut func(r, s []uint32) bool
		cut = func(r, s []uint32) bool {
			if len(r) == 0 || key(rKeys, r[len(r)-1]) < key(sKeys, s[0]) || key(sKeys, s[len(s)-1]) < key(rKeys, r[0]) {
				return emit(r, s)
			}
			half := len(s) / 2
			middle := key(sKeys, s[half])
			at := sort.Search(len(r), func(i int) bool { return key(rKeys, r[i]) >= middle })
			switch {
			case len(s) > 1:
				return emit(r[:at], s[half:]) && emit(r[at:], s[:half]) && cut(r[:at], s[:half]) && cut(r[at:], s[half:])
			case key(rKeys, r[at]) == middle:
				return emit(r[:at], s) && emit(r[at+1:], s)
			}
			return emit(r, s)
		}
		return func(b sets.Block) bool { return cut(b.R, b.S) }
	}
}

// Watch returns the stage that sets a flag once any sink wants no more, and then stops all of them.
func Watch(isStopped *atomic.Bool) func(sets.Sink) sets.Sink {
	return func(next sets.Sink) sets.Sink {
		return func(b sets.Block) bool {
			if !next(b) {
				isStopped.Store(true)
			}
			return !isStopped.Load()
		}
	}
}

// Swap exchanges the sides of each block.
func Swap(next sets.Sink) sets.Sink {
	return func(b sets.Block) bool { return next(sets.Block{R: b.S, S: b.R}) }
}

// Renumber returns the stage that replaces each row by the one that it stands for. Each side's rows
// ascend; if they are nil, a row stands for itself.
func Renumber(rRows, sRows []uint32) func(sets.Sink) sets.Sink {
	replace := func(buf *[]uint32, rows, standFor []uint32) []uint32 {
		if standFor == nil {
			return rows
		}
		*buf = append((*buf)[:0], rows...)
		for i, row := range rows {
			(*buf)[i] = standFor[row]
		}
		return *buf
	}
	return func(next sets.Sink) sets.Sink {
		if rRows == nil && sRows == nil {
			return next
		}
		var r, s []uint32
		return func(b sets.Block) bool {
			return next(sets.Block{R: replace(&r, b.R, rRows), S: replace(&s, b.S, sRows)})
		}
	}
}

// Where returns the stage that keeps the pairs which pass a test.
func Where(test func(r, s uint32) bool) func(sets.Sink) sets.Sink {
	return func(next sets.Sink) sets.Sink {
		var kept []uint32
		return func(b sets.Block) bool {
			for i, s := range b.S {
				kept = sys.Resize(kept, len(b.R))
				n := 0
				for _, r := range b.R {
					kept[n] = r
					if test(r, s) {
						n++
					}
				}
				kept = kept[:n]
				if len(kept) > 0 && !next(sets.Block{R: kept, S: b.S[i : i+1]}) {
					return false
				}
			}
			return true
		}
	}
}

// Passes returns one thread's test of whether a pair gets through some stages.
func Passes(stages []func(sets.Sink) sets.Sink) func(r, s uint32) bool {
	var hasPassed bool
	sink := sets.Sink(func(b sets.Block) bool {
		hasPassed = hasPassed || b.Pairs() > 0
		return true
	})
	for _, stage := range slices.Backward(stages) {
		sink = stage(sink)
	}
	pair := make([]uint32, 2)
	return func(r, s uint32) bool {
		pair[0], pair[1], hasPassed = r, s, false
		sink(sets.Block{R: pair[:1], S: pair[1:]})
		return hasPassed
	}
}

// WithoutEqual returns the stage that drops the pairs whose rows have the same label.
func WithoutEqual(rLabels, sLabels []uint32) func(sets.Sink) sets.Sink {
	return func(next sets.Sink) sets.Sink {
		var rows []uint32
		return func(b sets.Block) bool {
			for len(b.S) > 0 {
				label, n := sLabels[b.S[0]], 1
				for n < len(b.S) && sLabels[b.S[n]] == label {
					n++
				}
				rows = rows[:0]
				for _, r := range b.R {
					if rLabels[r] != label {
						rows = append(rows, r)
					}
				}
				if len(rows) > 0 && !next(sets.Block{R: rows, S: b.S[:n]}) {
					return false
				}
				b.S = b.S[n:]
			}
			return true
		}
	}
}

// WithoutRows returns the stage that drops the pairs of the marked rows.
func WithoutRows(rMarks, sMarks []bool) func(sets.Sink) sets.Sink {
	return func(next sets.Sink) sets.Sink {
		var kept sets.Block
		return func(b sets.Block) bool {
			kept.R = slices.DeleteFunc(append(kept.R[:0], b.R...), func(r uint32) bool { return rMarks[r] })
			kept.S = slices.DeleteFunc(append(kept.S[:0], b.S...), func(s uint32) bool { return sMarks[s] })
			return kept.Pairs() == 0 || next(kept)
		}
	}
}

// Limit returns the stage that lets n pairs pass, over all threads, and then stops the join.
func Limit(n int64) func(sets.Sink) sets.Sink {
	var claimed atomic.Int64
	return func(next sets.Sink) sets.Sink {
		return func(b sets.Block) bool {
			left := n - (claimed.Add(b.Pairs()) - b.Pairs())
			if left >= b.Pairs() {
				return next(b) && left > b.Pairs()
			}
			if left > 0 {
				whole, rest := left/int64(len(b.S)), left%int64(len(b.S))
				if (whole == 0 || next(sets.Block{R: b.R[:whole], S: b.S})) && rest > 0 {
					next(sets.Block{R: b.R[whole : whole+1], S: b.S[:rest]})
				}
			}
			return false
		}
	}
}
