package near

import (
	"maps"
	"math/bits"
	"slices"
	"sort"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// Hamming delivers every pair of rows with |r △ s| ≤ k.
//
// Here the filter works on both sides. If the rarest element that r and s share comes after
// i others of r and j others of s, then i + j ≤ k, and what follows it may differ in
// k − i − j elements. Sets that have at most k elements between them need share none.
func Hamming(run *engine.Run, k int) {
	// No two sets differ in more than the domain, and k+1 must not overflow.
	h := &hamming{Run: run, k: min(k, 2*run.Domain), rarity: rarityIn(run.R, run.Domain)}
	h.r, h.s = engine.MergeBoth(run)
	h.matchSmall()
	h.index()
	if h.Stopped() {
		return
	}
	pivots := h.pivots
	if h.s != h.r {
		pivots = h.rarity.pivots(run, h.s, h.pivotCount)
	}
	probers := make([]*prober, h.Threads)
	h.Rows(h.s.Len(), 1, func(worker int, class uint32) {
		if probers[worker] == nil {
			probers[worker] = &prober{
				hamming: h,
				worker:  worker,
				seen:    sys.Make[uint32](h.r.Len()),
				sig:     make([]uint64, h.sigs.words),
			}
		}
		probers[worker].probe(class, pivots.Row(class))
	})
}

type hamming struct {
	*engine.Run
	k      int
	rarity rarity
	r, s   *engine.Classes
	pivots *rel.Flat  // by class of R
	sigs   signatures // by class of R

	starts  []int // by element, into entries
	entries []entry
}

// An entry says that a class of R has some pivot. Those of one pivot are in order of
// position, and then of class.
type entry struct {
	rest     uint64 // the parity of the elements that follow the pivot
	class    uint32
	position uint32
}

// parityBit is the bit that an element flips. Two parities differ in no more bits than
// their sets do in elements, and unlike signatures they never fill up.
func parityBit(e uint32) uint64 { return 1 << (e * 0x85ebca6b >> 26) }

func parity(set []uint32) (word uint64) {
	for _, e := range set {
		word ^= parityBit(e)
	}
	return word
}

func (h *hamming) pivotCount(size int) int { return min(size, h.k+1) }

// matchSmall delivers the pairs that have at most k elements between them.
func (h *hamming) matchSmall() {
	bySize := func(sets *rel.Flat) map[int][]uint32 {
		rows := map[int][]uint32{}
		for row := range uint32(sets.Len()) {
			if size := sets.Size(row); size <= h.k {
				rows[size] = append(rows[size], row)
			}
		}
		return rows
	}
	r, s := bySize(h.R), bySize(h.S)
	rSizes, sSizes := slices.Sorted(maps.Keys(r)), slices.Sorted(maps.Keys(s))
	h.Rows(len(sSizes), 0, func(worker int, i uint32) {
		for _, size := range rSizes[:sort.SearchInts(rSizes, h.k-sSizes[i]+1)] {
			h.Emit(worker, r[size], s[sSizes[i]])
		}
	})
}

func (h *hamming) index() {
	const elementsPerWord = 12
	h.pivots = h.rarity.pivots(h.Run, h.r, h.pivotCount)
	h.sigs = signatures{words: min(1+h.R.MeanSize()/elementsPerWord, mostWords)}.resized(h.r.Len())
	rests := sys.Make[uint64](h.r.Len())
	h.Rows(h.r.Len(), 0, func(_ int, class uint32) {
		h.sigs.sign(h.sigs.of(class), h.r.Set(class))
		rests[class] = parity(h.r.Set(class))
	})

	// While filling, entry e+1 of starts is the cursor of element e; it ends as its end.
	h.starts, h.entries = sys.Make[int](h.Domain+2), sys.Unset[entry](len(h.pivots.Elems))
	for _, e := range h.pivots.Elems {
		h.starts[int(e)+2]++
	}
	for e := 2; e < len(h.starts); e++ {
		h.starts[e] += h.starts[e-1]
	}
	left := rel.Sequence(h.r.Len())
	for position := 0; len(left) > 0; position++ {
		left = slices.DeleteFunc(left, func(class uint32) bool { return h.pivots.Size(class) <= position })
		for _, class := range left {
			e := h.pivots.Row(class)[position]
			rests[class] ^= parityBit(e)
			h.entries[h.starts[e+1]] = entry{rests[class], class, uint32(position)}
			h.starts[e+1]++
		}
	}
}

// A prober is one thread's state for finding the matches of a class of S.
type prober struct {
	*hamming
	worker int
	seen   []uint32 // by class of R: the last class of S that it was compared with, plus one
	sig    []uint64
	passed []entry
	found  []uint32
}

func (p *prober) probe(class uint32, pivots []uint32) {
	const batch = 1024
	set, rows := p.s.Set(class), p.s.Rows(class)
	clear(p.sig)
	p.sigs.sign(p.sig, set)
	rest := parity(set)
	for position, e := range pivots {
		rest ^= parityBit(e)
		slack := p.k - position
		for entries := range slices.Chunk(p.entries[p.starts[e]:p.starts[e+1]], batch) {
			if int(entries[0].position) > slack || p.Settled(rows) {
				break
			}
			p.passed = filter(sys.Resize(p.passed, len(entries)), entries, rest, slack)
			p.verify(class)
		}
	}
}

// filter returns, in passed, the entries whose position and parity leave a chance.
//
//go:noinline
func filter(passed, entries []entry, rest uint64, slack int) []entry {
	n := 0
	for _, e := range entries {
		if int(e.position)+bits.OnesCount64(e.rest^rest) <= slack {
			passed[n] = e
			n++
		} else if int(e.position) > slack {
			break
		}
	}
	return passed[:n]
}

// verify delivers the entries that passed and are new matches.
func (p *prober) verify(class uint32) {
	set, rows := p.s.Set(class), p.s.Rows(class)
	found := p.found[:0]
	for _, e := range p.passed {
		if p.seen[e.class] == class+1 {
			continue
		}
		p.seen[e.class] = class + 1
		if !p.isNear(e.class, set) {
			continue
		}
		matches := p.r.Rows(e.class)
		if len(matches) > 1 {
			p.Emit(p.worker, matches, rows)
			continue
		}
		if len(found) > 0 && matches[0] < found[len(found)-1] { // a block's rows ascend
			p.Emit(p.worker, found, rows)
			found = found[:0]
		}
		found = append(found, matches[0])
	}
	p.Emit(p.worker, found, rows)
	p.found = found
}

// isNear compares a set with a class that shares an element with it. It leaves out the
// pairs of matchSmall.
func (p *prober) isNear(class uint32, set []uint32) bool {
	other := p.r.Set(class)
	switch sizes := len(other) + len(set); {
	case sizes <= p.k:
		return false
	case sizes-2 <= p.k:
		return true
	}
	sig := p.sigs.of(class)
	return lacking(sig, p.sig)+lacking(p.sig, sig) <= p.k && rel.Near(other, set, p.k)
}
