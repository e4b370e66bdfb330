// Package near holds the joins that allow k elements to differ.
//
// They rest on the prefix filter. If r lacks at most k elements of s, it has one of
// the k+1 rarest, so the candidates are in k+1 inverted lists. Signatures bound the
// difference from below, and spare most candidates a comparison.
package near

import (
	"maps"
	"math/bits"
	"slices"
	"sort"

	"github.com/scjoin/scjoin/internal/join/engine"
	"github.com/scjoin/scjoin/internal/join/equal"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/mem"
)

// Missing delivers every pair of rows in which r lacks at most k elements of s.
func Missing(run *engine.Run, k int) {
	j := newJoin(run, k)
	j.lists = run.R.Invert(run.Domain)
	all := rel.Sequence(run.R.Len())
	j.each(func(w *worker, set, rows []uint32) {
		if len(set) <= j.k {
			run.Emit(w.number, all, rows)
			return
		}
		// With just k+1 elements, any one of them is enough.
		j.probe(w, set, rows, 0, func(r uint32) bool { return len(set) == j.k+1 || rel.Lacks(run.R.Row(r), set, j.k) })
	})
}

// Hamming delivers every pair of rows with |r △ s| ≤ k.
//
// Here the filter works on both sides: the rarest element that r and s share is
// among the k+1 rarest of each, so only those of R are indexed. Sets that have at
// most k elements between them need share none.
func Hamming(run *engine.Run, k int) {
	j := newJoin(run, k)
	var (
		prefixes rel.Flat
		keys     []uint64
	)
	bySize := map[int][]uint32{}
	for r := range uint32(run.R.Len()) {
		keys = j.rarest(keys, run.R.Row(r))
		for _, key := range keys {
			prefixes.Elems = append(mem.Grow(prefixes.Elems, 1), uint32(key))
		}
		if prefixes.EndRow(); run.R.Size(r) <= j.k {
			bySize[run.R.Size(r)] = append(bySize[run.R.Size(r)], r)
		}
	}
	j.lists = prefixes.Invert(run.Domain)
	sizes := slices.Sorted(maps.Keys(bySize))
	j.each(func(w *worker, set, rows []uint32) {
		for _, size := range sizes[:sort.SearchInts(sizes, j.k-len(set)+1)] {
			run.Emit(w.number, bySize[size], rows)
		}
		j.probe(w, set, rows, ^uint64(0), func(r uint32) bool {
			return run.R.Size(r)+len(set) > j.k && rel.Near(run.R.Row(r), set, j.k)
		})
	})
}

type join struct {
	*engine.Run
	k      int
	counts []uint32 // by element: the rows of R that hold it
	words  int
	sigs   []uint64 // by row of R
	lists  rel.Flat
}

type worker struct {
	number int
	seen   []uint32 // by row of R: the last class that it was a candidate of, plus one
	class  uint32
	keys   []uint64
	sig    []uint64
	found  []uint32
}

func newJoin(run *engine.Run, k int) *join {
	// No two sets differ in more than the domain, and k+1 must not overflow.
	j := &join{Run: run, k: min(k, 2*run.Domain), counts: mem.Make[uint32](run.Domain)}
	for _, e := range run.R.Elems {
		j.counts[e]++
	}
	j.words = min(1+run.R.MeanSize()/12, 16)
	j.sigs = mem.Make[uint64](run.R.Len() * j.words)
	run.Rows(run.R.Len(), 0, func(_ int, r uint32) { sign(j.sigs[int(r)*j.words:][:j.words], run.R.Row(r)) })
	return j
}

func sign(sig []uint64, set []uint32) {
	clear(sig)
	for _, e := range set {
		bit := uint64(e*0x9e3779b1) * uint64(64*len(sig)) >> 32
		sig[bit/64] |= 1 << (bit % 64)
	}
}

// rarest returns, in the low halves of keys, the k+1 rarest elements of a set.
func (j *join) rarest(keys []uint64, set []uint32) []uint64 {
	keys = keys[:0]
	for _, e := range set {
		if key := uint64(j.counts[e])<<32 | uint64(e); len(keys) <= j.k || key < keys[j.k] {
			at, _ := slices.BinarySearch(keys, key)
			keys = slices.Insert(keys[:min(len(keys), j.k)], at, key)
		}
	}
	return keys
}

// each calls match for each distinct set of S, with its rows.
func (j *join) each(match func(w *worker, set, rows []uint32)) {
	classes, workers := equal.Merge(j.S, j.Threads), make([]*worker, j.Threads)
	j.Rows(classes.Len(), 1, func(number int, class uint32) {
		if workers[number] == nil {
			workers[number] = &worker{number: number, seen: mem.Make[uint32](j.R.Len()), sig: make([]uint64, j.words)}
		}
		workers[number].class = class
		match(workers[number], classes.Set(class), classes.Rows(class))
	})
}

// probe delivers the candidates that match. The mask extra is all ones if the bits
// that only r has count as differences too.
func (j *join) probe(w *worker, set, rows []uint32, extra uint64, matches func(r uint32) bool) {
	sign(w.sig, set)
	w.keys = j.rarest(w.keys, set)
	for _, key := range w.keys {
		for candidates := range slices.Chunk(j.lists.Row(uint32(key)), 1024) {
			if j.Settled(rows) {
				return
			}
			w.found = slices.DeleteFunc(j.filter(w, candidates, extra), func(r uint32) bool {
				repeated := w.seen[r] == w.class+1
				w.seen[r] = w.class + 1
				return repeated || j.SkipR != nil && j.SkipR(r) || !matches(r)
			})
			j.Emit(w.number, w.found, rows)
		}
	}
}

// filter returns the candidates whose signature differs in at most k bits.
func (j *join) filter(w *worker, candidates []uint32, extra uint64) []uint32 {
	passed := w.found[:0]
	for _, r := range candidates {
		differences := 0
		for i, word := range j.sigs[int(r)*len(w.sig):][:len(w.sig)] {
			differences += bits.OnesCount64((word ^ w.sig[i]) & (w.sig[i] | extra))
		}
		if differences <= j.k {
			passed = append(passed, r)
		}
	}
	return passed
}
