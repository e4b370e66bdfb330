package compare

import (
	"cmp"
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// A position is the nodes at which each side can be after one trace.
type position struct {
	sides    [2][]uint32
	before   int // the position before the last step
	label    uint32
	depth    int
	someNode uint32 // of either side
}

// A move is an edge of one side.
type move struct {
	label, nodeLabel, target uint32
	side                     int
}

// byTraces searches the positions breadth first, on the graph reduced by bisimulation.
func (c *comparison) byTraces(u, v uint32) (*Witness, error) {
	const perPosition = 200
	classes := c.bisimilar.Partition()
	isLabelled := c.NodeLabels != nil
	c.Shape = classes.Representatives(c.Shape)
	if !isLabelled {
		c.NodeLabels = nil
	}
	u, v = classes.Classes()[u], classes.Classes()[v]
	queue := []position{{sides: [2][]uint32{{u}, {v}}, someNode: u}}
	if c.NodeLabel(u) != c.NodeLabel(v) {
		return c.traceTo(queue, position{sides: [2][]uint32{{u}}, someNode: u}), nil
	}
	seen := map[string]bool{}
	for at := 0; at < len(queue) && queue[at].depth != c.k; at++ {
		for _, next := range c.successors(queue[at], at) {
			first, second := next.sides[0], next.sides[1]
			if slices.Equal(first, second) || c.Preorder && rel.Lacks(second, first, 0) {
				continue
			}
			if len(first) == 0 || len(second) == 0 {
				return c.traceTo(queue, next), nil
			}
			if key := string(sys.Bytes(slices.Concat([]uint32{uint32(len(first))}, first, second))); !seen[key] {
				seen[key], queue = true, append(queue, next)
				c.spend(perPosition + 3*len(key))
			}
		}
		if !c.spend(0) {
			return nil, c.err
		}
	}
	return nil, nil
}

// successors returns a position for each edge label and node label that can come next.
func (c *comparison) successors(from position, at int) (all []position) {
	var moves []move
	for side, nodes := range from.sides {
		for _, u := range nodes {
			for _, e := range c.Out(u) {
				moves = append(moves, move{e.Label(), c.NodeLabel(e.Target()), e.Target(), side})
			}
		}
	}
	slices.SortFunc(moves, func(a, b move) int {
		return cmp.Or(cmp.Compare(a.label, b.label), cmp.Compare(a.nodeLabel, b.nodeLabel),
			cmp.Compare(a.target, b.target), a.side-b.side)
	})
	moves = slices.Compact(moves)
	for i, m := range moves {
		if i == 0 || m.label != moves[i-1].label || m.nodeLabel != moves[i-1].nodeLabel {
			all = append(all, position{before: at, label: m.label, depth: from.depth + 1, someNode: m.target})
		}
		nodes := &all[len(all)-1].sides[m.side]
		*nodes = append(*nodes, m.target)
	}
	return all
}

// traceTo returns the trace that leads to a position with only one side.
func (c *comparison) traceTo(queue []position, end position) *Witness {
	w := &Witness{OfFirst: len(end.sides[0]) > 0, Trace: make([]Step, end.depth+1)}
	for p := end; ; p = queue[p.before] {
		step := &w.Trace[p.depth]
		step.NodeLabel = c.nodeLabel(p.someNode)
		if p.depth == 0 {
			return w
		}
		step.Label, step.Backward = c.edgeLabel(p.label)
	}
}
