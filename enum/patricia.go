package enum

import (
	"context"
	"math/bits"
	"sort"
	"sync"
)

// Patricia is PTrieEnum (Algorithm 26): a trie in which each chain of single
// children is one node. There are fewer than two nodes a string, and a node's
// bits are compared a word at a time.
type Patricia struct {
	searches
	sorted  Strings
	numbers []uint32      // by place in sorted
	nodes   []node        // in preorder, so a left child follows its parent
	route   func() *route // for batches
}

// A node holds the bits that its strings share, from its parent's split to its own.
type node struct {
	word        uint64 // of its strings: the one in which those bits start
	split       uint32 // the first position where its strings differ, or their length
	right       uint32 // the child for a 1 at split
	first, last uint32 // its strings in sorted, the last excluded
}

// NewPatricia builds the trie, from the strings in sorted order.
func NewPatricia(ctx context.Context, s Strings) (*Patricia, error) {
	order, err := s.sorted(ctx)
	if err != nil {
		return nil, err
	}
	p := &Patricia{sorted: s.arranged(order), numbers: order, nodes: make([]node, 0, 2*len(order))}
	p.searches = searches{Strings{Length: s.Length}, func(dst []uint32, s search, allowed int) []uint32 {
		if len(p.nodes) == 0 {
			return dst
		}
		return p.visit(dst, s, 0, 0, allowed)
	}}
	p.route = sync.OnceValue(p.newRoute)
	if len(order) > 0 {
		p.build(0, uint32(len(order)), 0)
	}
	return p, nil
}

// build adds the subtree of some strings that agree before position from.
func (p *Patricia) build(first, last, from uint32) {
	low, high := p.sorted.at(first), p.sorted.at(last-1)
	n := node{word: low[from/64], split: uint32(p.sorted.Length), first: first, last: last}
	for w := from / 64; int(w) < len(low); w++ {
		if low[w] != high[w] {
			n.split = 64*w + uint32(bits.LeadingZeros64(low[w]^high[w]))
			break
		}
	}
	at := len(p.nodes)
	p.nodes = append(p.nodes, n)
	if int(n.split) < p.sorted.Length {
		zeros := sort.Search(int(last-first), func(i int) bool { return p.sorted.at(first+uint32(i)).at(int(n.split)) == 1 })
		p.build(first, first+uint32(zeros), n.split)
		p.nodes[at].right = uint32(len(p.nodes))
		p.build(first+uint32(zeros), last, n.split)
	}
}

// visit searches from a node whose bits start at position from.
func (p *Patricia) visit(dst []uint32, s search, at, from uint32, allowed int) []uint32 {
	for {
		n := &p.nodes[at]
		// Compare the node's bits with the query's (line 7).
		word, inside := n.word, all>>(from%64)
		for w := from / 64; 64*w < n.split; w, inside = w+1, all {
			if w > from/64 {
				word = p.sorted.at(n.first)[w]
			}
			if rest := n.split - 64*w; rest < 64 {
				inside &^= all >> rest
			}
			if allowed -= bits.OnesCount64(s.mismatches(word, s.query[w]) & inside); allowed < 0 {
				return dst
			}
		}
		if int(n.split) == p.sorted.Length {
			return append(dst, p.numbers[n.first:n.last]...)
		}
		// Follow the query's bit, and the other one if it may (lines 11 to 15).
		bit, children := s.query.at(int(n.split)), [2]uint32{at + 1, n.right}
		if allowed > 0 || s.mismatches(bit^1, bit)&1 == 0 {
			dst = p.visit(dst, s, children[bit^1], n.split, allowed)
		}
		at, from = children[bit], n.split
	}
}
