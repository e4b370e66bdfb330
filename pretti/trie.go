package pretti

import (
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/mem"
)

// A trie is the prefix tree of S. Node 0 is the root, so as a link 0 means none.
type trie struct {
	sets    *rel.Flat
	nodes   []node
	nextRow []uint32 // by row of S: the next row of the same node, plus one
	// younger finds any child but the eldest. Most nodes have at most one child, and
	// so need no hash map of their own as in the thesis.
	younger map[branch]uint32
}

type node struct {
	from, size     uint32 // its prefix: so many elements from this position
	source         uint32 // of this row of S
	child, sibling uint32
	rows           uint32 // the first row of S that ends here, plus one
}

// A branch names a child by its eldest sibling, which stays when the parent splits.
type branch struct{ eldest, label uint32 }

func newTrie(sets *rel.Flat) *trie {
	return &trie{sets: sets, nodes: make([]node, 1), nextRow: make([]uint32, sets.Len()), younger: map[branch]uint32{}}
}

func (t *trie) prefix(n uint32) []uint32 {
	node := &t.nodes[n]
	return t.sets.Row(node.source)[node.from:][:node.size]
}

// childFor returns the child whose prefix starts with label, or 0.
func (t *trie) childFor(parent, label uint32) uint32 {
	eldest := t.nodes[parent].child
	if eldest == 0 || t.prefix(eldest)[0] == label {
		return eldest
	}
	return t.younger[branch{eldest, label}]
}

func (t *trie) add(n node) uint32 {
	t.nodes = append(mem.Grow(t.nodes, 1), n)
	return uint32(len(t.nodes) - 1)
}

// addChild gives parent a new child for a part of row s.
func (t *trie) addChild(parent, s uint32, from, size int) uint32 {
	child := t.add(node{from: uint32(from), size: uint32(size), source: s})
	if eldest := t.nodes[parent].child; eldest == 0 {
		t.nodes[parent].child = child
	} else {
		t.nodes[child].sibling, t.nodes[eldest].sibling = t.nodes[eldest].sibling, child
		t.younger[branch{eldest, t.prefix(child)[0]}] = child
	}
	return child
}

// put records that row s ends at node n.
func (t *trie) put(n, s uint32) { t.nextRow[s], t.nodes[n].rows = t.nodes[n].rows, s+1 }

// insertPlain inserts row s with a node for each element (Figure 9.1).
func (t *trie) insertPlain(s uint32) {
	n := uint32(0)
	for i, e := range t.sets.Row(s) {
		child := t.childFor(n, e)
		if child == 0 {
			child = t.addChild(n, s, i, 1)
		}
		n = child
	}
	t.put(n, s)
}

// insertPatricia inserts row s with a node for each run of elements without a
// branch (Algorithm 31, as a loop).
func (t *trie) insertPatricia(s uint32) {
	set, n := t.sets.Row(s), uint32(0)
	for from := 0; from < len(set); from += int(t.nodes[n].size) {
		child := t.childFor(n, set[from])
		if child == 0 {
			n = t.addChild(n, s, from, len(set)-from)
			continue
		}
		prefix, common := t.prefix(child), 1
		for common < min(len(prefix), len(set)-from) && prefix[common] == set[from+common] {
			common++
		}
		if n = child; common < len(prefix) { // lines 11 to 16
			t.split(n, uint32(common))
		}
	}
	t.put(n, s)
}

// split cuts a node's prefix short. The rest, with its rows and children, becomes
// its only child.
func (t *trie) split(n, size uint32) {
	old := t.nodes[n]
	rest := t.add(node{from: old.from + size, size: old.size - size, source: old.source, child: old.child, rows: old.rows})
	t.nodes[n] = node{from: old.from, size: size, source: old.source, child: rest, sibling: old.sibling}
}
