package pivot

import (
	"math"
	"slices"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// A sweep takes R a tile at a time, and makes a column of each element. Each group whose pivot
// is in the tile is then tried on those columns. That needs no signatures and no lists of candidates, and
// reads each row once, but a set is tried for every tile that has its pivot. So it suits an R of few tiles.
type sweep struct {
	*join
	classes *engine.Classes
	starts  []uint32    // by pivot: its first member; one more ends the last
	leads   []simd.Lead // by member
	members []member
}

// A member is a class of equal sets of S.
type member struct {
	set, size uint32 // in the elements of S; the size is 0 if the lead has all of them
	from, to  uint32 // in the classes' rows
}

// A lead's element lies below its level of rarity in one number.
const elementBits = 24

func (j *join) sweepR() {
	s := &sweep{join: j}
	if !j.do(s.groupClasses, j.matchEmpty) {
		return
	}
	j.use(sweepKernel)
	workers := make([]*sweeper, j.Threads)
	engine.Sweep(j.Run, j.tileRows, 1-groupShare, func(worker int, t *engine.Tile) {
		if workers[worker] == nil {
			workers[worker] = s.newSweeper(worker)
		}
		workers[worker].do(t)
	})
	sys.Parallel(len(workers), func(worker int) {
		if workers[worker] != nil {
			workers[worker].finish()
		}
	})
}

// lead returns the rarest elements of a set that is not empty.
// It is not inlined, so that the loop compiles to conditional moves.
//
//go:noinline
func (f *rarity) lead(set []uint32) simd.Lead {
	const none, element = math.MaxUint32, 1<<elementBits - 1
	levels := f.levels
	a, b, c, d := uint32(none), uint32(none), uint32(none), uint32(none)
	for _, e := range set {
		key := uint32(levels[e&uint32(len(levels)-1)])<<elementBits | e
		d = min(d, max(c, key))
		c = min(c, max(b, key))
		b = min(b, max(a, key))
		a = min(a, key)
	}
	lead := simd.Lead{a, b, c, d}
	for i, key := range lead {
		if key == none {
			key = a
		}
		lead[i] = key & element
	}
	return lead
}

// groupClasses merges the equal sets of S, and sorts them by pivot. The empty set takes the pivot Domain.
func (s *sweep) groupClasses() {
	s.classes = engine.MergeEqual(s.S, s.Threads)
	n := s.classes.Len()
	leads, places := sys.Cast[simd.Lead](sys.Unset[uint32](n*len(simd.Lead{}))), sys.Unset[uint32](n)
	s.Ranges(n, groupShare, func(_ int, from, to uint32) {
		for class := from; class < to; class++ {
			if set := s.classes.Set(class); len(set) > 0 {
				leads[class] = s.rarity.lead(set)
				places[class] = leads[class][0]
			} else {
				places[class], s.groups.empty = uint32(s.Domain), s.classes.Rows(class)
			}
		}
	})
	if s.Stopped() {
		return
	}
	s.starts = sys.Bucket(s.Threads, places, s.Domain+1)
	s.leads, s.members = sys.Make[simd.Lead](n), sys.Make[member](n)
	s.Ranges(n, 0, func(_ int, from, to uint32) {
		for class := from; class < to; class++ {
			first, last := s.classes.Span(class)
			row := s.classes.AllRows()[first]
			added := member{from: first, to: last}
			if size := s.S.Size(row); size > len(simd.Lead{}) {
				added.set, added.size = uint32(s.S.Offsets[row]), uint32(size)
			}
			s.leads[places[class]], s.members[places[class]] = leads[class], added
		}
	})
}

// A sweeper is one thread's state.
type sweeper struct {
	*sweep
	emitter
	listed   []uint32
	counts   []uint32 // by member, if only those are wanted
	expanded simd.RowBuffer
}

func (s *sweep) newSweeper(worker int) *sweeper {
	w := &sweeper{sweep: s, emitter: s.newEmitter(worker), listed: sys.Unset[uint32](len(s.leads) + simd.Slack)}
	if s.OnlyCounts {
		w.counts = sys.Make[uint32](len(s.leads))
	}
	return w
}

// do joins a tile with the members whose leads are in one of its rows.
func (w *sweeper) do(t *engine.Tile) {
	listed := simd.Shortlist(w.listed, t.Columns, w.leads, w.starts, t.Present)
	var (
		mask simd.Column
		sets [rel.PrefetchBatch]uint32
	)
	const mostLines = 6
	members, elems := w.members, w.S.Elems
	lines := min(1+w.S.MeanSize()/lineElements, mostLines) // of a set, to fetch ahead
	for batch := range slices.Chunk(listed, len(sets)) {
		simd.Prefetch(members, batch)
		if w.counts != nil {
			simd.Prefetch(w.counts, batch)
		}
		n := 0
		for _, i := range batch {
			batch[n], sets[n] = i, members[i].set
			if int(members[i].size) <= t.Longest {
				n++
			}
		}
		for line := range lines {
			simd.Prefetch(elems[line*lineElements:], sets[:n])
		}
		for _, i := range batch[:n] {
			m := &members[i]
			switch {
			case w.SkipS != nil && w.Settled(w.rowsOf(m)):
			case !simd.Meet(&mask, t.Columns, &w.leads[i], elems[m.set:][:m.size]):
			case w.counts != nil:
				w.counts[i] += uint32(mask.Count())
			default:
				w.emit(simd.Expand(&w.expanded, &mask, t.Rows), w.rowsOf(m))
			}
		}
	}
}

func (s *sweep) rowsOf(m *member) []uint32 { return s.classes.AllRows()[m.from:m.to] }

// finish delivers what has been held back, or only counted.
func (w *sweeper) finish() {
	w.release()
	if w.counts == nil {
		return
	}
	anyRows := rel.Sequence(int(slices.Max(w.counts)))
	for i, count := range w.counts {
		w.Emit(w.worker, anyRows[:count], w.rowsOf(&w.members[i]))
	}
}
