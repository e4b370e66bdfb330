package paths

import (
	"context"
	"slices"

	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/graph/internal/refine"
	"github.com/scjoin/scjoin/internal/rel"
)

// A Summary is the A(k) index: the graph of the classes of backward k-bisimulation. The nodes of a
// class are reached by the same label paths of up to k edges.
type Summary struct {
	quotient digraph.Shape
	extents  rel.Flat
}

// NewSummary returns the summary of a shape under some classes.
func NewSummary(s *digraph.Shape, p *digraph.Partition) *Summary {
	classes, count := p.Classes(), len(p.Sizes())
	quotient := s.Map(count, func(dst []digraph.Link, l digraph.Link) []digraph.Link {
		link := digraph.Link{Source: classes[l.Source], Label: l.Label, Target: classes[l.Target]}
		if len(dst) > 0 && dst[len(dst)-1] == link {
			return dst
		}
		return append(dst, link)
	})
	quotient.NodeLabels = make([]uint32, count)
	byClass := rel.Flat{Offsets: make([]int, len(classes)+1), Elems: classes}
	for u, class := range classes {
		quotient.NodeLabels[class] = s.NodeLabel(uint32(u))
		byClass.Offsets[u+1] = u + 1
	}
	return &Summary{quotient, byClass.Invert(count)}
}

func summarizeTree(ctx context.Context, t *Tree, k, threads int) (*Summary, error) {
	up := &digraph.Shape{Offsets: make([]int, t.size()+1), Edges: make([]digraph.Edge, t.Elements()), NodeLabels: t.labels}
	for i, parent := range t.parents[1:] {
		up.Edges[i] = digraph.NewEdge(0, parent)
		up.Offsets[i+2] = i + 1
	}
	result, err := refine.Run(ctx, up, k, refine.Options{Threads: threads})
	if err != nil {
		return nil, err
	}
	return NewSummary(up.Directed("backward"), result.Partition()), nil
}

// Classes returns their number.
func (s *Summary) Classes() int { return s.quotient.Nodes() }

// Extent returns the nodes of a class, in order.
func (s *Summary) Extent(class uint32) []uint32 { return s.extents.Row(class) }

func (s *Summary) blocksOf(classes []uint32) (blocks []block) {
	for _, class := range classes {
		blocks = append(blocks, block{nodes: s.Extent(class)})
	}
	return blocks
}

// A Test accepts labels.
type Test func(label uint32) bool

func anything(uint32) bool { return true }

func testFor(test uint32) Test { return func(label uint32) bool { return passes(label, test) } }

// having returns those of some nodes, in their place, whose labels pass.
func having(s *digraph.Shape, nodes []uint32, test Test) []uint32 {
	return slices.DeleteFunc(nodes, func(u uint32) bool { return !test(s.NodeLabel(u)) })
}

// successors returns, in order, where the edges that pass lead from some nodes.
func successors(s *digraph.Shape, nodes []uint32, edge Test) (targets []uint32) {
	for _, u := range nodes {
		for _, e := range s.Out(u) {
			if edge(e.Label()) {
				targets = append(targets, e.Target())
			}
		}
	}
	return sorted(targets, uint32(s.Nodes()))
}

// alongTree returns the classes in which paths of the summary with some node labels end.
func (s *Summary) alongTree(tests []uint32) []uint32 {
	classes := having(&s.quotient, rel.Sequence(s.Classes()), testFor(tests[0]))
	for _, test := range tests[1:] {
		classes = having(&s.quotient, successors(&s.quotient, classes, anything), testFor(test))
	}
	return classes
}

// below returns the classes that some reach by one edge or more.
func (s *Summary) below(classes []uint32) (reached []uint32) {
	isReached := newBitset(uint32(s.Classes()))
	for len(classes) > 0 {
		classes = slices.DeleteFunc(successors(&s.quotient, classes, anything), isReached.has)
		isReached.addAll(classes)
	}
	return isReached.list()
}

// Find returns the nodes of a shape at which a path ends, whose tests are for a node, an edge, a node
// and so on. Unless the summary covers the path, what it finds is validated: the path is followed in
// the shape itself, from those classes only that lead to its end.
func (s *Summary) Find(ctx context.Context, shape *digraph.Shape, path []Test, isCovered bool) ([]uint32, error) {
	steps := [][]uint32{having(&s.quotient, rel.Sequence(s.Classes()), path[0])}
	for i := 1; i < len(path) && ctx.Err() == nil; i += 2 {
		steps = append(steps, having(&s.quotient, successors(&s.quotient, steps[i/2], path[i]), path[i+1]))
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	classes := steps[len(steps)-1]
	if isCovered {
		return merged(s.blocksOf(classes), uint32(shape.Nodes())), nil
	}
	for i := len(steps) - 2; i >= 0; i-- {
		isUseful := newBitset(uint32(s.Classes()))
		isUseful.addAll(classes)
		classes = slices.DeleteFunc(steps[i], func(class uint32) bool {
			return !slices.ContainsFunc(s.quotient.Out(class), func(e digraph.Edge) bool {
				return path[2*i+1](e.Label()) && isUseful.has(e.Target())
			})
		})
	}
	nodes := merged(s.blocksOf(classes), uint32(shape.Nodes()))
	for i := 1; i < len(path) && ctx.Err() == nil; i += 2 {
		nodes = having(shape, successors(shape, nodes, path[i]), path[i+1])
	}
	return nodes, ctx.Err()
}
