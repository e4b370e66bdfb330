package pretti

import (
	"math/bits"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// A trie is the prefix tree of some sets of S that start with the same element. Node 0 stands for
// that element, so as a link 0 means none.
type trie struct {
	sets  *rel.Flat
	rows  []uint32 // of S; a member is a position in them
	nodes []node
	next  []uint32 // by member: the next one of the same node, plus one

	// younger is a hash table that finds any child but the eldest. Most nodes have at most one
	// child, and so need no hash map of their own as in the thesis.
	younger []branch
}

type node struct {
	from           int    // its prefix: the elements of all sets from this position,
	size, label    uint32 // so many, of which this is the first
	child, sibling uint32
	members        uint32 // the first that ends here, plus one
}

// A branch names a child by its eldest sibling, which stays when the parent splits.
type branch struct{ eldest, label, child uint32 }

// build makes t the trie of some rows.
func (t *trie) build(sets *rel.Flat, rows []uint32, insert func(t *trie, member uint32), stopped func() bool) {
	t.sets, t.rows = sets, rows
	t.nodes = append(t.nodes[:0], node{})
	t.next = sys.Resize(t.next, len(rows))
	t.younger = sys.Resize(t.younger, 2<<bits.Len(uint(len(rows)))) // a set adds at most one branch
	clear(t.younger)
	// Last row first, so that each node's list of rows ends up ascending.
	for end := len(rows); end > 0 && !stopped(); {
		start := max(0, end-rel.PrefetchBatch)
		sets.Prefetch(rows[max(0, start-rel.PrefetchBatch):start])
		for ; end > start; end-- {
			insert(t, uint32(end-1))
		}
	}
}

func (t *trie) prefix(n uint32) []uint32 { return t.sets.Elems[t.nodes[n].from:][:t.nodes[n].size] }

// tail returns where a member's elements lie, but for the first.
func (t *trie) tail(member uint32) (from, to int) {
	row := t.rows[member]
	return t.sets.Offsets[row] + 1, t.sets.Offsets[row+1]
}

// branchOf returns a branch's entry, or the free one that it would get.
func (t *trie) branchOf(eldest, label uint32) *branch {
	const mixer = 0x9e3779b97f4a7c15
	at, _ := bits.Mul64((uint64(eldest)<<32|uint64(label))*mixer, uint64(len(t.younger)))
	for ; ; at = (at + 1) & uint64(len(t.younger)-1) {
		if b := &t.younger[at]; b.child == 0 || b.eldest == eldest && b.label == label {
			return b
		}
	}
}

// childFor returns the child whose prefix starts with label, or 0.
func (t *trie) childFor(parent, label uint32) uint32 {
	eldest := t.nodes[parent].child
	if eldest == 0 || t.nodes[eldest].label == label {
		return eldest
	}
	return t.branchOf(eldest, label).child
}

func (t *trie) add(n node) uint32 {
	n.label = t.sets.Elems[n.from]
	t.nodes = append(t.nodes, n)
	return uint32(len(t.nodes) - 1)
}

// addChild gives parent a new child for some elements.
func (t *trie) addChild(parent uint32, from, to int) uint32 {
	child := t.add(node{from: from, size: uint32(to - from)})
	eldest, label := t.nodes[parent].child, t.nodes[child].label
	if eldest == 0 {
		t.nodes[parent].child = child
		return child
	}
	t.nodes[child].sibling, t.nodes[eldest].sibling = t.nodes[eldest].sibling, child
	*t.branchOf(eldest, label) = branch{eldest, label, child}
	return child
}

// put records that a member ends at node n.
func (t *trie) put(n, member uint32) {
	t.next[member], t.nodes[n].members = t.nodes[n].members, member+1
}

// appendRows appends the rows of S that end at node n.
func (t *trie) appendRows(rows []uint32, n uint32) []uint32 {
	for m := t.nodes[n].members; m != 0; m = t.next[m-1] {
		rows = append(rows, t.rows[m-1])
	}
	return rows
}

// insertPlain inserts a member with a node for each element (Figure 9.1).
func (t *trie) insertPlain(member uint32) {
	n := uint32(0)
	for at, end := t.tail(member); at < end; at++ {
		child := t.childFor(n, t.sets.Elems[at])
		if child == 0 {
			child = t.addChild(n, at, at+1)
		}
		n = child
	}
	t.put(n, member)
}

// insertPatricia inserts a member with a node for each run of elements without a
// branch (Algorithm 31, as a loop).
func (t *trie) insertPatricia(member uint32) {
	elements, n := t.sets.Elems, uint32(0)
	for at, end := t.tail(member); at < end; at += int(t.nodes[n].size) {
		child := t.childFor(n, elements[at])
		if child == 0 {
			n = t.addChild(n, at, end)
			continue
		}
		prefix, common := t.prefix(child), 1
		for common < min(len(prefix), end-at) && prefix[common] == elements[at+common] {
			common++
		}
		n = child
		if common < len(prefix) { // lines 11 to 16
			t.split(n, uint32(common))
		}
	}
	t.put(n, member)
}

// split cuts a node's prefix short. The rest, with its rows and children, becomes
// its only child.
func (t *trie) split(n, size uint32) {
	old := t.nodes[n]
	rest := t.add(node{from: old.from + int(size), size: old.size - size, child: old.child, members: old.members})
	t.nodes[n] = node{from: old.from, size: size, label: old.label, child: rest, sibling: old.sibling}
}
