package near

import (
	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
)

// exact joins a tile through one column for each element that the task's members have,
// with nothing to verify. Exact signatures are such columns already.
type exact struct {
	size  int      // the elements of all members, once they have been counted
	paths rel.Flat // by member: the columns of the elements that come after its pivot
	engine.ElementColumns
}

func (x *exact) reset() {
	x.size = 0
	x.paths.Reset()
}

// exactCost returns about how many nanoseconds it takes to join a tile exactly.
func (t *tiler) exactCost(tile []uint32) (cost int) {
	const perRow, perMember, perCompiledElement = 15, 20, 3
	x := &t.exact
	if x.size == 0 {
		for i := range t.members {
			x.size += len(t.classes.Set(t.members[i].class))
		}
	}
	for _, r := range tile {
		cost += perRow + t.R.Size(r)
	}
	if x.paths.Len() == 0 {
		cost += perCompiledElement * x.size
	}
	return cost + perMember*len(t.members) + x.size
}

// column returns an element's column, which it makes if need be.
func (t *tiler) column(e uint32) uint32 {
	if t.sigs.isExact {
		return planeColumn(e)
	}
	return t.exact.Of(e)
}

func (t *tiler) compileSets() {
	x := &t.exact
	x.Reset(t.Domain)
	for i := range t.members {
		// The pivots that follow are the likeliest to be missing, so they go first.
		m := &t.members[i]
		for _, e := range m.after {
			x.paths.Elems = append(x.paths.Elems, t.column(e))
		}
		for _, e := range m.before {
			t.column(e)
		}
		pivots := t.pivots.Row(m.class)
		last := t.rarity.key(pivots[len(pivots)-1])
		for _, e := range t.classes.Set(m.class) {
			if t.rarity.key(e) > last {
				x.paths.Elems = append(x.paths.Elems, t.column(e))
			}
		}
		x.paths.EndRow()
	}
}

func (t *tiler) joinExactly(tile []uint32) {
	x, columns := &t.exact, t.planes
	if x.paths.Len() == 0 {
		t.compileSets()
	}
	if !t.sigs.isExact {
		x.Fill(t.R, tile)
		columns = x.Columns
	}
	var all simd.Column
	all.Fill(len(tile))
	for i := range t.members {
		m, alive := &t.members[i], all
		for _, e := range m.before {
			alive.Remove(&columns[t.column(e)])
		}
		if !t.isSettled(m) && simd.Tolerate(&alive, columns, x.paths.Row(uint32(i)), len(m.after)) {
			t.emit(m, simd.Expand(&t.rows, &alive, tile))
		}
	}
}
