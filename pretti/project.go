package pretti

import (
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// A projection is the inverted lists of some rows of R, for the elements with which the children of
// a subtree's top start. Reading those rows once may cost less than an intersection for each child.
type projection struct {
	wanted []uint32 // a bitmap of the elements
	hits   []hit
	held   []uint32
	starts []uint32 // by node: where its list starts; one more ends the last
	rows   []uint32
}

type hit struct{ child, row uint32 }

// projectionPays reports whether a projection of a list costs less than passing so many entries of other lists.
func (x *index) projectionPays(list []uint32, entries int) bool {
	const perRow = 24 // entries, for its cache miss
	return len(list)*(perRow+x.r.MeanSize()) < entries
}

// make finds the rows of a list that hold each of some elements.
func (p *projection) make(x *index, t *trie, list, elements []uint32) {
	if p.wanted == nil {
		p.wanted = make([]uint32, bitmapWords(len(x.byRank)))
	}
	mark(p.wanted, elements)
	p.hits = p.hits[:0]
	for i, row := range list {
		x.r.PrefetchFrom(list, i)
		set := x.r.Row(row)
		p.held = sys.Resize(p.held, len(set)+simd.Slack)
		for _, e := range simd.Select(p.held, set, p.wanted) {
			p.hits = append(p.hits, hit{t.childFor(0, x.rank[e]), row})
		}
	}
	mark(p.wanted, elements)

	// A counting sort, in which entry n+1 is the cursor of node n.
	p.starts, p.rows = sys.Resize(p.starts, len(t.nodes)+2), sys.Resize(p.rows, len(p.hits))
	clear(p.starts)
	for _, h := range p.hits {
		p.starts[h.child+2]++
	}
	for n := 2; n < len(p.starts); n++ {
		p.starts[n] += p.starts[n-1]
	}
	for _, h := range p.hits {
		p.rows[p.starts[h.child+1]] = h.row
		p.starts[h.child+1]++
	}
}

func (p *projection) listOf(child uint32) []uint32 { return p.rows[p.starts[child]:p.starts[child+1]] }
