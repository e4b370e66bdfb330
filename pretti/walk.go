package pretti

import (
	"slices"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// A walker is one thread's traversal of the trie (Algorithm 28).
type walker struct {
	run    *engine.Run
	worker int
	index  *index
	trie   trie

	top        []uint32 // a bitmap of the list at the subtree's top
	sparse     []uint32 // the first elements of its children, if those have no bitmap
	projection projection

	lists [][]uint32 // a buffer for each depth of recursion
	rows  []uint32
}

// A subtree is what lies below one child of the root, or a part of that.
type subtree struct {
	first uint32   // the rank of the child's first element
	rows  []uint32 // of S, ascending
}

// walk shares out the root's children. A thread builds the subtree of one and walks it at once, while
// it is in the cache, so the whole trie never exists.
func walk(run *engine.Run, x *index, sets *rel.Flat, insert func(t *trie, s uint32)) {
	walkers := make([]walker, run.Threads)
	subtrees, empty := subtreesOf(run, sets)
	// The empty sets sit at the root. The pseudo code overlooks them.
	if len(empty) > 0 {
		run.Emit(0, rel.Sequence(run.R.Len()), empty)
	}
	run.Rows(len(subtrees), 1, func(worker int, i uint32) {
		w := &walkers[worker]
		if w.run == nil {
			*w = walker{run: run, worker: worker, index: x, top: make([]uint32, bitmapWords(run.R.Len()))}
		}
		if int(i)+1 < len(subtrees) {
			next := subtrees[i+1].rows
			sets.Prefetch(next[:min(len(next), rel.PrefetchBatch)])
		}
		if list := x.lists.Row(x.byRank[subtrees[i].first]); len(list) > 0 {
			w.trie.build(sets, subtrees[i].rows, insert, run.Stopped)
			w.visitTop(list)
		}
	})
}

// subtreesOf sorts S by first element. One child of the root may hold nearly all of it, so for
// several threads a large one is cut into parts.
func subtreesOf(run *engine.Run, sets *rel.Flat) (subtrees []subtree, empty []uint32) {
	places := sys.Unset[uint32](sets.Len())
	for s := range places {
		places[s] = uint32(run.Domain)
		if set := sets.Row(uint32(s)); len(set) > 0 {
			places[s] = set[0]
		}
	}
	starts := sys.Bucket(run.Threads, places, run.Domain+1)
	rows := sys.Unset[uint32](len(places))
	for s, place := range places {
		rows[place] = uint32(s)
	}
	const partsForAThread, leastPart = 8, 1 << 10
	most := max(leastPart, len(rows))
	if run.Threads > 1 {
		most = max(leastPart, len(rows)/(partsForAThread*run.Threads))
	}
	for first := range uint32(run.Domain) {
		for part := range slices.Chunk(rows[starts[first]:starts[first+1]], most) {
			subtrees = append(subtrees, subtree{first, part})
		}
	}
	return subtrees, rows[starts[run.Domain]:]
}

// visitTop joins the trie, given the list of the element that all of its sets start with. Each child
// intersects that list, so it pays to prepare it: as a projection, or else as a bitmap.
func (w *walker) visitTop(list []uint32) {
	w.output(0, list)
	x, nodes := w.index, w.trie.nodes
	w.sparse = w.sparse[:0]
	entries := 0
	for child := nodes[0].child; child != 0; child = nodes[child].sibling {
		if e := x.byRank[nodes[child].label]; x.bitmapOf(e) == nil {
			w.sparse, entries = append(w.sparse, e), entries+min(x.lists.Size(e), lookCost*len(list))
		}
	}
	isProjected := x.projectionPays(list, entries)
	if isProjected {
		w.projection.make(x, &w.trie, list, w.sparse)
	} else if len(w.sparse) > 0 {
		x.lists.Prefetch(w.sparse[:min(len(w.sparse), rel.PrefetchBatch)])
		mark(w.top, list)
		defer mark(w.top, list)
	}
	for child := nodes[0].child; child != 0; child = nodes[child].sibling {
		prefix := w.trie.prefix(child)
		if isProjected && x.bitmapOf(x.byRank[nodes[child].label]) == nil {
			w.visit(child, w.narrow(0, w.projection.listOf(child), nil, prefix[1:]), 0)
		} else {
			w.visit(child, w.narrow(0, list, w.top, prefix), 0)
		}
	}
}

// visit joins a subtree, given the rows of R that contain the path to its end. It
// recurs only where the trie branches, so a very long set needs no deep stack.
func (w *walker) visit(n uint32, list []uint32, depth int) {
	for nodes := w.trie.nodes; len(list) > 0 && !w.run.Stopped(); {
		w.output(n, list)
		n = nodes[n].child
		if n == 0 {
			return
		}
		for ; nodes[n].sibling != 0; n = nodes[n].sibling {
			w.visit(n, w.narrow(depth+1, list, nil, w.trie.prefix(n)), depth+1)
		}
		list = w.narrow(depth, list, nil, w.trie.prefix(n))
	}
}

// narrow intersects list with the inverted list of each element (line 5). The
// result is in the buffer of this depth, where list itself may be.
func (w *walker) narrow(depth int, list, bitmap, ranks []uint32) []uint32 {
	if depth == len(w.lists) {
		w.lists = append(w.lists, nil)
	}
	room := len(list) + simd.Slack
	if bitmap != nil {
		room = min(lookCost*len(list), w.run.R.Len()) + simd.Slack // for the other list
	}
	if room > len(w.lists[depth]) {
		w.lists[depth] = make([]uint32, room+room/2)
	}
	for i := 0; i < len(ranks) && len(list) > 0; i++ {
		list, bitmap = w.index.intersect(w.lists[depth], list, bitmap, w.index.byRank[ranks[i]]), nil
	}
	return list
}

// output delivers list × the rows of S that end at node n (lines 1 to 3).
func (w *walker) output(n uint32, list []uint32) {
	w.rows = w.trie.appendRows(w.rows[:0], n)
	w.run.Emit(w.worker, list, w.rows)
}
