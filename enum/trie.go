package enum

import (
	"context"

	"github.com/scjoin/scjoin/internal/fail"
)

// Trie is TrieEnum (Algorithm 25): a binary trie with a level for each bit. It
// follows only the branches that the query allows, but most nodes have one child,
// and it must store and visit them all.
//
// The thesis searches breadth first. Depth first visits the same nodes and needs no queue.
type Trie struct {
	searches
	// children holds each node's branches for 0 and 1; the root is node 0, and so 0
	// means none. Below the last level, a branch is a string's number plus one.
	children [][2]uint32
	next     []uint32 // by string: the next equal one, plus one
}

// mostNodes keeps a Trie within 2 GiB.
const mostNodes = 1 << 28

// NewTrie inserts the strings. It refuses to build more than 2²⁸ nodes.
func NewTrie(ctx context.Context, s Strings) (*Trie, error) {
	if err := s.check(ctx); err != nil {
		return nil, err
	}
	t := &Trie{children: make([][2]uint32, 1), next: make([]uint32, s.len())}
	t.searches = searches{Strings{Length: s.Length}, func(dst []uint32, s search, allowed int) []uint32 {
		return t.visit(dst, s, 0, 0, allowed)
	}}
	for i := range uint32(s.len()) {
		if len(t.children)+s.Length > mostNodes {
			return nil, fail.Limit("a plain trie of these strings needs over %d nodes; "+
				"use the Patricia trie, or shorter strings", mostNodes)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		t.insert(s.at(i), i)
	}
	return t, nil
}

func (t *Trie) insert(b Bits, number uint32) {
	node, last := uint32(0), t.shape.Length-1
	for level := range last {
		if t.children[node][b.at(level)] == 0 {
			t.children[node][b.at(level)] = uint32(len(t.children))
			t.children = append(t.children, [2]uint32{})
		}
		node = t.children[node][b.at(level)]
	}
	leaf := &t.children[node][b.at(last)]
	t.next[number], *leaf = *leaf, number+1
}

// visit searches below a node. The query's bit advances once a level, not once a
// node as the pseudo code has it.
func (t *Trie) visit(dst []uint32, s search, node uint32, level, allowed int) []uint32 {
	for ; level < t.shape.Length; level++ {
		bit := s.query.at(level)
		same, other := t.children[node][bit], t.children[node][bit^1]
		left := allowed - int(s.mismatches(bit^1, bit)&1)
		switch follow := other != 0 && left >= 0; {
		case follow && same != 0:
			dst, node = t.visit(dst, s, other, level+1, left), same
		case follow:
			node, allowed = other, left
		case same != 0:
			node = same
		default:
			return dst
		}
	}
	for ; node != 0; node = t.next[node-1] {
		dst = append(dst, node-1)
	}
	return dst
}
