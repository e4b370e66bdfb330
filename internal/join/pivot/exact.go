package pivot

import (
	"slices"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// exact joins a tile through one column for each element that the task's members
// have. A set's matches are the AND of its columns, with nothing to verify.
//
// Each set starts from the AND of the prefix that it shares with the one before. Where
// a task is long enough to repay sorting them, that is PRETTI's trie, walked unbuilt.
type exact struct {
	pivot    uint32
	compiled bool
	head     *head // set if it has every element needed

	order  []uint32 // the classes
	firsts []uint32 // by position in order: a row of the class
	paths  rel.Flat // by position in order: the columns to AND
	shared []uint32 // by position in order: the steps shared with the path before
	words  []int    // the words of the head that the paths use

	engine.ElementColumns
	stack []simd.Column
}

func (x *exact) reset(pivot uint32) {
	x.pivot = pivot
	x.compiled, x.head = false, nil
}

// isCheap reports whether exact columns cost no more than those of signatures.
func (x *exact) isCheap() bool { return x.head != nil }

// exactCost returns about how many nanoseconds it takes to join a tile exactly.
func (t *tiler) exactCost(tile []uint32) int {
	perCandidate, perClass := 20+t.R.MeanSize(), 10
	if h := t.head.Load(); h != nil && h.has(t.exact.pivot) {
		perCandidate = 10 + len(h.rows)/2
	}
	if !t.exact.compiled {
		perClass += 50 + 2*t.S.MeanSize()
	}
	return len(tile)*perCandidate + len(t.active)*perClass
}

// compile turns the active classes into paths through columns.
func (t *tiler) compile() {
	x := &t.exact
	x.Reset(t.Domain)
	setOf := func(class uint32) []uint32 { return t.S.Row(t.classes.firsts[class]) }
	x.order = append(x.order[:0], t.active...)
	if t.tilesLeft*t.S.MeanSize() > t.sortAbove {
		t.S.Prefetch(t.classes.firsts)
		slices.SortFunc(x.order, func(a, b uint32) int { return slices.Compare(setOf(a), setOf(b)) })
	}

	x.paths.Reset()
	x.shared = x.shared[:0]
	longest := 0
	var previous []uint32
	x.firsts = x.firsts[:0]
	for _, class := range x.order {
		x.firsts = append(x.firsts, t.classes.firsts[class])
	}
	for i, row := range x.firsts {
		t.S.PrefetchFrom(x.firsts, i)
		for _, e := range t.S.Row(row) {
			if e != x.pivot {
				x.paths.Elems = append(x.paths.Elems, x.Of(e))
			}
		}
		x.paths.EndRow()
		path, shared := x.paths.Row(uint32(i)), 0
		for shared < min(len(path), len(previous)) && path[shared] == previous[shared] {
			shared++
		}
		x.shared = append(x.shared, uint32(shared))
		previous = path
		longest = max(longest, len(path))
	}
	x.stack = sys.Resize(x.stack, longest+1)
	x.compiled = true
}

// joinExactly joins one tile.
func (t *tiler) joinExactly(tile []uint32) {
	x := &t.exact
	if !x.compiled {
		t.compile()
	}
	if h := t.head.Load(); h != nil && x.head == nil {
		x.tryHead(h)
	}
	if x.head != nil {
		t.use(headKernel)
		x.head.load(x.Columns, x.words, tile)
	} else {
		t.use(matrixKernel)
		t.head.charge(t.join, x.Fill(t.R, tile))
	}

	x.stack[0].Fill(len(tile))
	// The stack is good down to depth known. If dead, the next step left no row.
	known, dead := 0, false
	for i, class := range x.order {
		shared := int(x.shared[i])
		if shared <= known {
			known, dead = shared, false
		}
		rows := t.classes.class(class)
		if dead || t.Settled(rows) {
			continue
		}
		path := x.paths.Row(uint32(i))
		known += simd.Descend(x.stack[known:], x.Columns, path[known:])
		dead = known < len(path)
		if !dead {
			t.emit(simd.Expand(&t.expanded, &x.stack[known], tile), rows)
		}
	}
}

// tryHead moves the paths over to the head's columns, if it has all their elements.
func (x *exact) tryHead(h *head) {
	for _, e := range x.Elements {
		if !h.has(e) {
			return
		}
	}
	x.head, x.words = h, x.words[:0]
	for _, e := range x.Elements {
		if word := int(h.bit(e) / 64); !slices.Contains(x.words, word) {
			x.words = append(x.words, word)
		}
	}
	for i, column := range x.paths.Elems {
		x.paths.Elems[i] = h.column(x.Elements[column-simd.SpareColumns])
	}
	x.Columns = sys.Resize(x.Columns, len(h.rows)*len(simd.Plane{}))
}
