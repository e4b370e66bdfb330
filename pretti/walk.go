package pretti

import (
	"slices"

	"github.com/scjoin/scjoin/internal/join/engine"
	"github.com/scjoin/scjoin/internal/join/rel"
)

// A walker is one thread's traversal of the trie (Algorithm 28).
type walker struct {
	run    *engine.Run
	worker int
	trie   *trie
	index  *rel.Flat
	lists  [][]uint32 // a buffer for each depth of recursion
	rows   []uint32
}

// walk shares out the trie. One child of the root may hold nearly all of it, so
// the tasks are the subtrees one level further down.
func walk(run *engine.Run, t *trie, index *rel.Flat) {
	walkers := make([]walker, run.Threads)
	for i := range walkers {
		walkers[i] = walker{run: run, worker: i, trie: t, index: index}
	}
	// The empty sets sit at the root. The pseudo code overlooks them.
	if t.nodes[0].rows != 0 {
		walkers[0].output(0, rel.Sequence(run.R.Len()))
	}

	type task struct{ node, parent uint32 }
	var (
		tops  []uint32
		tasks []task
	)
	for top := t.nodes[0].child; top != 0; top = t.nodes[top].sibling {
		for child := t.nodes[top].child; child != 0; child = t.nodes[child].sibling {
			tasks = append(tasks, task{child, uint32(len(tops))})
		}
		tops = append(tops, top)
	}
	lists := make([][]uint32, len(tops))
	run.Rows(len(tops), 0.1, func(worker int, i uint32) {
		w, prefix := &walkers[worker], t.prefix(tops[i])
		if lists[i] = index.Row(prefix[0]); len(prefix) > 1 {
			lists[i] = slices.Clone(w.narrow(0, lists[i], prefix[1:]))
		}
		w.output(tops[i], lists[i])
	})
	run.Rows(len(tasks), 0.9, func(worker int, i uint32) {
		walkers[worker].visit(tasks[i].node, lists[tasks[i].parent], 0)
	})
}

// visit joins a subtree, given the rows of R that contain the path above it. It
// recurs only where the trie branches, so a very long set needs no deep stack.
func (w *walker) visit(n uint32, list []uint32, depth int) {
	for nodes := w.trie.nodes; n != 0 && !w.run.Stopped(); {
		if list = w.narrow(depth, list, w.trie.prefix(n)); len(list) == 0 {
			return
		}
		w.output(n, list)
		for n = nodes[n].child; n != 0 && nodes[n].sibling != 0; n = nodes[n].sibling {
			w.visit(n, list, depth+1)
		}
	}
}

// narrow intersects list with the inverted list of each element (line 5). The
// result is in the buffer of this depth, where list itself may be.
func (w *walker) narrow(depth int, list, elements []uint32) []uint32 {
	if depth == len(w.lists) {
		w.lists = append(w.lists, nil)
	}
	if len(list) > len(w.lists[depth]) {
		w.lists[depth] = make([]uint32, 2*len(list))
	}
	for _, e := range elements {
		if list = rel.Intersect(w.lists[depth], list, w.index.Row(e)); len(list) == 0 {
			break
		}
	}
	return list
}

// output delivers list × the rows of S that end at node n (lines 1 to 3).
func (w *walker) output(n uint32, list []uint32) {
	w.rows = w.rows[:0]
	for s := w.trie.nodes[n].rows; s != 0; s = w.trie.nextRow[s-1] {
		w.rows = append(w.rows, s-1)
	}
	w.run.Emit(w.worker, list, w.rows)
}
