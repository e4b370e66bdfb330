package pivot

import (
	"math"
	"slices"

	"github.com/scjoin/scjoin/internal/join/equal"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/mem"
	"github.com/scjoin/scjoin/internal/sys/par"
	"github.com/scjoin/scjoin/internal/sys/simd"
)

// A sweep takes R a tile at a time as it lies, and makes a column of each element. Each group whose pivot
// is in the tile is then tried on those columns. That needs no signatures and no lists of candidates, and
// reads each row once, but a set is tried for every tile that has its pivot. So it suits an R of few tiles.
type sweep struct {
	*join
	classes *equal.Classes
	starts  []uint32    // by pivot: its first member; one more ends the last
	leads   []simd.Lead // by member
	members []member
	order   []uint32 // of the rows of R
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
	if !j.do(s.groupClasses, j.matchEmpty, s.orderR) {
		return
	}
	j.use(sweepKernel)
	tiles := (j.R.Len() + j.tileRows - 1) / j.tileRows
	workers := make([]*sweeper, min(j.sweepers(), tiles))
	par.Each(len(workers), tiles, func(worker, tile int) bool {
		if workers[worker] == nil {
			workers[worker] = s.newSweeper(worker)
		}
		workers[worker].do(tile*j.tileRows, min((tile+1)*j.tileRows, j.R.Len()))
		j.Advance((1 - groupShare) / float64(tiles))
		return !j.Stopped()
	})
	par.Do(len(workers), func(worker int) {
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
	s.classes = equal.Merge(s.S, s.Threads)
	n := s.classes.Len()
	leads, places := mem.Cast[simd.Lead](mem.Unset[uint32](n*len(simd.Lead{}))), mem.Unset[uint32](n)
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
	s.starts = par.Bucket(s.Threads, places, s.Domain+1)
	s.leads, s.members = mem.Make[simd.Lead](n), mem.Make[member](n)
	s.Ranges(n, 0, func(_ int, from, to uint32) {
		for class := from; class < to; class++ {
			first, last := s.classes.Span(class)
			row := s.classes.AllRows()[first]
			own := member{from: first, to: last}
			if size := s.S.Size(row); size > len(simd.Lead{}) {
				own.set, own.size = uint32(s.S.Offsets[row]), uint32(size)
			}
			s.leads[places[class]], s.members[places[class]] = leads[class], own
		}
	})
}

// A sweeper is one thread's state.
type sweeper struct {
	*sweep
	emitter
	columns   []simd.Column // by element; empty between tiles
	isPresent []byte        // by element: 1 if the tile has it
	present   []uint32
	tile      []uint32
	longest   int // of its rows
	listed    []uint32
	counts    []uint32 // by member, if only those are wanted
	expanded  simd.RowBuffer
}

var presentMark = simd.NewByteSet("\x01")

func (s *sweep) newSweeper(worker int) *sweeper {
	w := &sweeper{
		sweep: s, emitter: s.newEmitter(worker), columns: mem.Make[simd.Column](s.Domain),
		isPresent: make([]byte, s.Domain, s.Domain+simd.TextSlack), listed: mem.Unset[uint32](len(s.leads) + 1),
	}
	if s.OnlyCounts {
		w.counts = mem.Make[uint32](len(s.leads))
	}
	return w
}

// do joins one tile.
func (w *sweeper) do(from, to int) {
	w.tile = append(w.tile[:0], w.order[from:to]...)
	if w.SkipR != nil {
		w.tile = slices.DeleteFunc(w.tile, w.SkipR)
	}
	slices.Sort(w.tile)
	w.longest = 0
	for i, row := range w.tile {
		w.longest = max(w.longest, w.R.Size(row))
		w.R.PrefetchFrom(w.tile, i)
		mark(w.columns, w.isPresent, w.R.Row(row), i)
	}
	w.present = presentMark.Find(w.present[:0], w.isPresent, 0, len(w.isPresent))
	w.try(simd.Shortlist(w.listed, w.columns, w.leads, w.starts, w.present))
	for _, e := range w.present {
		w.columns[e], w.isPresent[e] = simd.Column{}, 0
	}
}

// mark sets bit i in the columns of some elements.
// It is not inlined, so that the loop has the registers to itself.
//
//go:noinline
func mark(columns []simd.Column, isPresent []byte, elements []uint32, i int) {
	word, bit := i/64&7, uint64(1)<<(i&63)
	isPresent = isPresent[:len(columns)]
	for _, e := range elements {
		columns[e][word] |= bit
		isPresent[e] = 1
	}
}

// try delivers the matches of the members whose leads are in some row of the tile.
func (w *sweeper) try(listed []uint32) {
	var (
		mask simd.Column
		sets [rel.PrefetchBatch]uint32
	)
	members, elems := w.members, w.S.Elems
	for batch := range slices.Chunk(listed, len(sets)) {
		n := 0
		for _, i := range batch {
			batch[n], sets[n] = i, members[i].set
			if int(members[i].size) <= w.longest {
				n++
			}
		}
		simd.Prefetch(elems, sets[:n])
		for _, i := range batch[:n] {
			m := &members[i]
			switch {
			case w.SkipS != nil && w.Settled(w.rowsOf(m)):
			case !simd.Meet(&mask, w.columns, &w.leads[i], elems[m.set:][:m.size]):
			case w.counts != nil:
				w.counts[i] += uint32(mask.Count())
			default:
				w.emit(simd.Expand(&w.expanded, &mask, w.tile), w.rowsOf(m))
			}
		}
	}
}

func (s *sweep) rowsOf(m *member) []uint32 { return s.classes.AllRows()[m.from:m.to] }

// finish delivers what has been held back, or only counted.
func (w *sweeper) finish() {
	w.release()
	for i, count := range w.counts {
		w.Emit(w.worker, w.order[:count], w.rowsOf(&w.members[i]))
	}
}

// orderR sorts R by size. Long rows have most of the matches, and tiles of short ones have few pivots.
func (s *sweep) orderR() {
	places := mem.Unset[uint32](s.R.Len())
	for row := range places {
		places[row] = math.MaxUint8 - uint32(levelOf(uint32(s.R.Size(uint32(row)))))
	}
	par.Bucket(s.Threads, places, math.MaxUint8+1)
	s.order = mem.Unset[uint32](len(places))
	for row, place := range places {
		s.order[place] = uint32(row)
	}
}
