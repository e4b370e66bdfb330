package enum

import (
	"context"
	"math/bits"
	"sync"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// Many queries can go down a Patricia trie together. They are turned on their side, into a column
// for each position with a bit for each query. Where Algorithm 26 compares a node's bits with one
// query, a batch ANDs the columns of the node's ones, and it leaves a subtree when no query is left.

// A step is a node that has ones. A node without any lets every query pass, and so needs none.
type step struct {
	// lead is the column of the queries that have come to the node, and those of its first ones.
	lead simd.Lead
	node uint32
	more uint32 // the position from which it has further ones, or 0
	skip uint32 // the first step after its subtree
}

// A route is the steps of a trie, in preorder.
type route struct {
	steps []step
	depth int // of the deepest step
}

const planeColumns = uint32(len(simd.Plane{}))

// columnOf returns where simd.Plane puts a position.
func columnOf(position uint32) uint32 { return position/64*planeColumns + 63 - position%64 }

// firstLevel returns the first column after those of the positions. From there on, a column has the
// queries that are left at each depth.
func (p *Patricia) firstLevel() uint32 { return uint32(wordsFor(p.sorted.Length)) * planeColumns }

// onesOf fills dst with the columns of a node's ones from a position on. It returns how many it has
// filled, and the position of the next one, or 0.
func (p *Patricia) onesOf(dst []uint32, n *node, from uint32) (filled int, more uint32) {
	own := p.sorted.at(n.first)
	for w, inside := from/64, all>>(from%64); 64*w < n.split; w, inside = w+1, all {
		for word := own[w] & inside; word != 0; {
			zeros := bits.LeadingZeros64(word)
			word &^= 1 << (63 - zeros&63)
			switch position := 64*w + uint32(zeros); {
			case position >= n.split:
				return filled, 0
			case filled == len(dst):
				return filled, position
			default:
				dst[filled] = columnOf(position)
				filled++
			}
		}
	}
	return filled, 0
}

func (p *Patricia) newRoute() *route {
	r := &route{steps: make([]step, 0, len(p.nodes)*3/4+1)}
	if len(p.nodes) > 0 {
		p.addSteps(r, 0, 0, 0)
	}
	return r
}

// addSteps adds the subtree of a node whose bits start at position from.
func (p *Patricia) addSteps(r *route, at, from uint32, depth int) {
	n, arrived := &p.nodes[at], p.firstLevel()+uint32(depth)
	next := step{lead: simd.Lead{arrived, arrived, arrived, arrived}, node: at}
	ones, more := p.onesOf(next.lead[1:], n, from)
	next.more = more
	isLeaf, number := int(n.split) == p.sorted.Length, len(r.steps)
	if ones > 0 || isLeaf {
		depth++
		r.steps, r.depth = append(r.steps, next), max(r.depth, depth)
	}
	if !isLeaf {
		p.addSteps(r, at+1, n.split, depth)
		p.addSteps(r, n.right, n.split, depth)
	}
	if ones > 0 || isLeaf {
		r.steps[number].skip = uint32(len(r.steps))
	}
}

// A batch is the memory for taking one tile of queries down a trie.
type batch struct {
	columns  []simd.Column
	queries  []uint32
	expanded simd.RowBuffer
}

var idleBatches = sync.Pool{New: func() any { return new(batch) }}

// SubsetsOfEach is Subsets for many queries, and is much faster than asking one by one. It calls found
// with the ascending numbers of some queries, and with those of equal strings that are a subset of
// each, until that returns false. The lists are valid only during the call.
//
// It takes 512 queries at a time, and is fastest if those start with the same bits.
func (p *Patricia) SubsetsOfEach(ctx context.Context, queries Strings, found func(queries, strings []uint32) bool) error {
	if err := queries.check(ctx); err != nil {
		return err
	}
	if queries.Length != p.sorted.Length {
		return errLength
	}
	if found == nil {
		return fail.Nil("callback")
	}
	b := idleBatches.Get().(*batch)
	defer idleBatches.Put(b)
	for first := 0; first < queries.len() && ctx.Err() == nil; first += simd.TileRows {
		b.load(p, queries, first)
		if !b.descend(p, found) {
			break
		}
	}
	return ctx.Err()
}

// load makes the columns of the queries from one on.
func (b *batch) load(p *Patricia, queries Strings, first int) {
	b.queries = b.queries[:0]
	for q := first; q < min(first+simd.TileRows, queries.len()); q++ {
		b.queries = append(b.queries, uint32(q))
	}
	b.columns = sys.Resize(b.columns, int(p.firstLevel())+p.route().depth+1)
	words := wordsFor(queries.Length)
	for w := range words {
		(*simd.Plane)(b.columns[w*int(planeColumns):]).Load(queries.Words[w:], words, b.queries)
	}
	b.columns[p.firstLevel()].Fill(len(b.queries))
}

func (b *batch) descend(p *Patricia, found func(queries, strings []uint32) bool) (goesOn bool) {
	steps, columns := p.route().steps, b.columns
	for i := uint32(0); int(i) < len(steps); {
		s := &steps[i]
		left := &columns[s.lead[0]+1]
		if !simd.Meet(left, columns, &s.lead, nil) || s.more != 0 && !b.meetRest(p, s) {
			i = s.skip
			continue
		}
		i++
		if i != s.skip { // a node that is no leaf has a step below it
			continue
		}
		leaf := &p.nodes[s.node]
		if !found(simd.Expand(&b.expanded, left, b.queries), p.numbers[leaf.first:leaf.last]) {
			return false
		}
	}
	return true
}

// meetRest goes on with the ones that a step's lead has no room for.
func (b *batch) meetRest(p *Patricia, s *step) (isAnyLeft bool) {
	left := s.lead[0] + 1
	for from := s.more; from != 0; {
		lead := simd.Lead{left, left, left, left}
		_, from = p.onesOf(lead[1:], &p.nodes[s.node], from)
		if !simd.Meet(&b.columns[left], b.columns, &lead, nil) {
			return false
		}
	}
	return true
}
