package engine

import (
	"math"
	"math/bits"
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// This file sweeps a relation: it takes the rows a tile at a time, and makes a bit column of each element.

// TileWorkers returns how many of a run's threads have room for a column of each element.
func TileWorkers(run *Run) int {
	const (
		mostColumns = 1 << 17 // beyond which most of them miss the cache
		columnSize  = simd.TileRows / 8
		free        = 1 << 20 // bytes for a thread, besides as many as the sets take
	)
	if run.Domain > mostColumns || int64(len(run.S.Elems)) > math.MaxUint32 {
		return 0
	}
	room := 4*(len(run.R.Elems)+len(run.S.Elems)) + free*run.Threads
	return min(run.Threads, room/(columnSize*max(run.Domain, 1)))
}

// A Tile is some rows of R.
type Tile struct {
	Rows    []uint32      // in order
	Longest int           // the size of the longest
	Columns []simd.Column // by element
	Present []uint32      // the elements that it has

	isPresent []byte // by element: 1 if it has it
}

// Sweep gives each tile of so many rows to one of the Workers. They make up a share of the run's progress.
func Sweep(run *Run, tileRows int, share float64, join func(worker int, t *Tile)) {
	order := bySize(run)
	count := (len(order) + tileRows - 1) / tileRows
	tiles := make([]Tile, min(TileWorkers(run), count))
	sys.ParallelFor(len(tiles), count, func(worker, i int) bool {
		t := &tiles[worker]
		t.load(run, order[i*tileRows:min((i+1)*tileRows, len(order))])
		join(worker, t)
		run.Advance(share / float64(count))
		return !run.Stopped()
	})
}

// bySize returns the rows of R, the longest first. Those have most of the matches, and a tile of
// short ones has few elements.
func bySize(run *Run) []uint32 {
	const significant, ranks = 4, 1 << 8 // bits of a size that count
	places := sys.Unset[uint32](run.R.Len())
	for row := range places {
		size := uint32(run.R.Size(uint32(row)))
		shift := max(bits.Len32(size)-significant, 0)
		places[row] = ranks - 1 - uint32(shift<<(significant-1)) - size>>shift
	}
	sys.Bucket(run.Threads, places, ranks)
	order := sys.Unset[uint32](len(places))
	for row, place := range places {
		order[place] = uint32(row)
	}
	return order
}

var presentMark = simd.NewByteSet("\x01")

func (t *Tile) load(run *Run, rows []uint32) {
	if t.Columns == nil {
		t.Columns = sys.Make[simd.Column](run.Domain)
		t.isPresent = make([]byte, run.Domain, run.Domain+simd.TextSlack)
	}
	for _, e := range t.Present {
		t.Columns[e], t.isPresent[e] = simd.Column{}, 0
	}
	t.Rows = append(t.Rows[:0], rows...)
	if run.SkipR != nil {
		t.Rows = slices.DeleteFunc(t.Rows, run.SkipR)
	}
	slices.Sort(t.Rows)
	t.Longest = 0
	for i, row := range t.Rows {
		run.R.PrefetchFrom(t.Rows, i)
		t.Longest = max(t.Longest, run.R.Size(row))
		mark(t.Columns, t.isPresent, run.R.Row(row), i)
	}
	t.Present = presentMark.Find(t.Present[:0], t.isPresent, 0, len(t.isPresent))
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

// ElementColumns gives a bit column to each element that some sets ask for, and fills those for a tile of rows.
type ElementColumns struct {
	Elements []uint32 // by column, after the spare ones
	Columns  []simd.Column

	columnOf []uint32 // by element; zero unless it is among Elements
}

// Reset forgets the elements, which are below domain.
func (c *ElementColumns) Reset(domain int) {
	if c.columnOf == nil {
		c.columnOf = sys.Make[uint32](domain)
	}
	for _, e := range c.Elements {
		c.columnOf[e] = 0
	}
	c.Elements = c.Elements[:0]
}

// Of returns an element's column, which it makes if need be.
func (c *ElementColumns) Of(e uint32) uint32 {
	if c.columnOf[e] == 0 {
		c.columnOf[e] = uint32(simd.SpareColumns + len(c.Elements))
		c.Elements = append(c.Elements, e)
	}
	return c.columnOf[e]
}

// Fill builds the columns from a tile's rows, and returns how many elements it read.
func (c *ElementColumns) Fill(r *rel.Flat, tile []uint32) (read int) {
	c.Columns = sys.Resize(c.Columns, simd.SpareColumns+len(c.Elements))
	clear(c.Columns)
	for i, row := range tile {
		r.PrefetchFrom(tile, i)
		read += r.Size(row)
		simd.MarkRow(c.Columns, c.columnOf, r.Row(row), i)
	}
	return read
}
