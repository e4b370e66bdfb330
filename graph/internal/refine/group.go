package refine

import (
	"context"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// A grouper finds the equal signatures of a round. It groups them by hash, and then
// compares each with the first of its group, so a collision can only cost time.
type grouper struct {
	// All but the last two go by position in the work.
	starts  []int // in pairs
	lengths []uint32
	hashes  []uint64
	firsts  []uint32 // the first position with the same signature
	pairs   []digraph.Edge
	entries []entry // sorted into buckets by hash
	tables  [][]uint32
}

type entry struct {
	high, low uint32 // the hash, in halves so that an entry is 12 bytes
	position  uint32
}

func (r *refiner) signature(i uint32) []digraph.Edge { return r.pairs[r.starts[i]:][:r.lengths[i]] }

// inParts shares out the positions of the work. A small round stays on one goroutine.
func (r *refiner) inParts(ctx context.Context, f func(from, to int)) {
	parts := 1 + len(r.work)>>12
	sys.ParallelFor(r.threads, parts, func(_, part int) bool {
		f(sys.NthPart(len(r.work), parts, part))
		return ctx.Err() == nil
	})
}

func (r *refiner) group(ctx context.Context) error {
	n := len(r.work)
	r.starts, r.lengths = sys.Resize(r.starts, n+1), sys.Resize(r.lengths, n)
	r.hashes, r.firsts = sys.Resize(r.hashes, n), sys.Resize(r.firsts, n)
	r.starts[0] = 0
	for i, u := range r.work {
		r.starts[i+1] = r.starts[i] + len(r.Out(u))
	}
	r.pairs = sys.Resize(r.pairs, r.starts[n])
	for seed := uint64(1); ctx.Err() == nil; seed++ {
		r.inParts(ctx, func(from, to int) { r.sign(from, to, seed) })
		if ctx.Err() != nil {
			break
		}
		r.matchHashes()
		var collided atomic.Bool
		r.inParts(ctx, func(from, to int) {
			if !r.confirm(from, to) {
				collided.Store(true)
			}
		})
		if !collided.Load() {
			break
		}
	}
	return ctx.Err()
}

// batch is how many cache misses are started together.
const batch = 256

// confirm reports whether each signature equals the first of its group.
func (r *refiner) confirm(from, to int) bool {
	var others, firsts, nodes [batch]uint32
	for from < to {
		n := 0
		for ; from < to && n < batch; from++ {
			others[n], firsts[n] = uint32(from), r.firsts[from]
			if others[n] != firsts[n] {
				n++
			}
		}
		simd.Prefetch(r.lengths, firsts[:n])
		simd.Prefetch(r.starts, firsts[:n])
		for k, first := range firsts[:n] {
			nodes[k] = r.work[first]
		}
		simd.Prefetch(r.classes, nodes[:n])
		simd.PrefetchRows(r.starts, r.pairs, firsts[:n])
		for k, i := range others[:n] {
			if r.classes[r.work[i]] != r.classes[nodes[k]] || !slices.Equal(r.signature(i), r.signature(firsts[k])) {
				return false
			}
		}
	}
	return true
}

func (r *refiner) sign(from, to int, seed uint64) {
	// The targets' classes are fetched many at a time, so that the cache misses overlap.
	for i := from; i < to; i++ {
		copy(r.pairs[r.starts[i]:], r.Out(r.work[i]))
	}
	pairs, classes := r.pairs[r.starts[from]:r.starts[to]], r.classes
	var targets [4 * batch]uint32
	anyNode := uint32(math.MaxUint32)
	if len(r.sizes) == 1 {
		anyNode = 0 // one stands for all, and is in the cache
	}
	for edges := range slices.Chunk(pairs, len(targets)) {
		for i, e := range edges {
			targets[i] = e.Target() & anyNode
		}
		simd.Prefetch(classes, targets[:len(edges)])
		for i, e := range edges {
			edges[i] = digraph.NewEdge(e.Label(), classes[targets[i]])
		}
	}
	for i := from; i < to; i++ {
		signature := digraph.Tidy(r.pairs[r.starts[i]:r.starts[i+1]])
		hash := mix(seed, uint64(classes[r.work[i]]))
		for _, e := range signature {
			hash = mix(hash, uint64(e))
		}
		r.lengths[i], r.hashes[i] = uint32(len(signature)), hash
		if seed <= r.weakSeeds {
			r.hashes[i] = 0
		}
	}
}

func mix(hash, value uint64) uint64 {
	hash = (bits.RotateLeft64(hash, 29) + 0x2545f4914f6cdd1d) * 0x9e3779b97f4a7c15
	hash = (hash ^ value) * 0xbf58476d1ce4e5b9
	return (hash ^ hash>>31) * 0x94d049bb133111eb
}

// matchHashes sets firsts from the hashes. It splits them into buckets whose tables
// fit the cache.
func (r *refiner) matchHashes() {
	n := len(r.work)
	buckets, starts := 1+n>>15, []uint32{0, uint32(n)}
	for i, hash := range r.hashes {
		r.firsts[i] = uint32(i)
		if buckets > 1 {
			r.firsts[i] = uint32(hash >> 32 * uint64(buckets) >> 32)
		}
	}
	if buckets > 1 {
		starts = sys.Bucket(r.threads, r.firsts, buckets)
	}
	r.entries = sys.Resize(r.entries, n)
	for i, place := range r.firsts {
		r.entries[place], r.firsts[i] = entry{uint32(r.hashes[i] >> 32), uint32(r.hashes[i]), uint32(i)}, uint32(i)
	}
	if r.tables == nil {
		r.tables = make([][]uint32, r.threads)
	}
	sys.ParallelFor(r.threads, buckets, func(worker, bucket int) bool {
		entries := r.entries[starts[bucket]:starts[bucket+1]]
		table := sys.Resize(r.tables[worker], 1<<bits.Len(uint(len(entries)+len(entries)/2)))
		clear(table)
		for i, e := range entries {
			slot := (e.low>>8 ^ e.high<<7) & uint32(len(table)-1)
			for ; table[slot] != 0; slot = (slot + 1) & uint32(len(table)-1) {
				if first := entries[table[slot]-1]; first.high == e.high && first.low == e.low {
					r.firsts[e.position] = first.position
					break
				}
			}
			if table[slot] == 0 {
				table[slot] = uint32(i + 1)
			}
		}
		r.tables[worker] = table
		return true
	})
}
