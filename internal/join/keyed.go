package join

import (
	"cmp"
	"slices"
	"sync"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/sets"
)

// This file joins only the rows that have the same key, one key at a time.

// A keyedJoin is one operator, both as an algorithm and for two sets.
type keyedJoin struct {
	Algorithm func(sets.Job) error
	Match     func(r, s []uint32) bool
}

// A group is the rows that have one key, in order.
type group struct{ r, s []uint32 }

// fewPairs is how many are compared one by one sooner than an algorithm has started.
const fewPairs = 1024

// Run delivers the pairs among the rows of each key.
func (j keyedJoin) Run(run *engine.Run, rKeys, sKeys []uint32) error {
	var (
		small    []group
		mu       sync.Mutex
		firstErr error
	)
	r, s := run.Relations()
	do := func(g group, firstWorker, threads int) {
		if err := j.Algorithm(g.job(run, r, s, firstWorker, threads)); err != nil {
			mu.Lock()
			defer mu.Unlock()
			firstErr = cmp.Or(firstErr, err)
		}
	}
	for _, g := range groups(rKeys, sKeys) {
		// A group that is more than a thread's share takes all of them.
		if isLarge := 2*run.Threads*(len(g.r)+len(g.s)) > len(rKeys)+len(sKeys); isLarge && !run.Stopped() {
			do(g, 0, run.Threads)
		} else {
			small = append(small, g)
		}
	}
	run.Ranges(len(small), 1, func(worker int, from, to uint32) {
		var matches []uint32
		for _, g := range small[from:to] {
			if len(g.r)*len(g.s) > fewPairs {
				do(g, worker, 1)
				continue
			}
			for i, row := range g.s {
				matches = slices.DeleteFunc(append(matches[:0], g.r...), func(r uint32) bool {
					return !j.Match(run.R.Row(r), run.S.Row(row))
				})
				run.Emit(worker, matches, g.s[i:i+1])
			}
		}
	})
	return cmp.Or(firstErr, run.Err())
}

// job returns the join of a group, which delivers through some of a run's workers.
func (g group) job(run *engine.Run, r, s *rel.Relation, firstWorker, threads int) sets.Job {
	next := firstWorker
	return sets.Job{
		R: r.Select(g.r), S: s.Select(g.s), Threads: threads,
		NewSink: func() sets.Sink {
			var block sets.Block
			worker := next
			next++
			return func(b sets.Block) bool {
				block.R, block.S = pick(block.R[:0], g.r, b.R), pick(block.S[:0], g.s, b.S)
				run.Emit(worker, block.R, block.S)
				return !run.Stopped()
			}
		},
	}
}

func pick(dst, rows, positions []uint32) []uint32 {
	for _, i := range positions {
		dst = append(dst, rows[i])
	}
	return dst
}

// groups returns those of the keys that both sides have.
func groups(rKeys, sKeys []uint32) (all []group) {
	numbers := map[uint32]uint32{}
	for _, key := range rKeys {
		if _, known := numbers[key]; !known {
			numbers[key] = uint32(len(numbers))
		}
	}
	rowsByKey := func(keys []uint32) rel.Flat {
		var byRow rel.Flat
		for _, key := range keys {
			if number, known := numbers[key]; known {
				byRow.Elems = append(byRow.Elems, number)
			}
			byRow.EndRow()
		}
		return byRow.Invert(len(numbers))
	}
	r, s := rowsByKey(rKeys), rowsByKey(sKeys)
	for number := range uint32(len(numbers)) {
		if s.Size(number) > 0 {
			all = append(all, group{r.Row(number), s.Row(number)})
		}
	}
	return all
}
