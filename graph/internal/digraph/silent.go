package digraph

import (
	"context"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
)

// Silent is the labels that are one silent step. The first stands for all of them.
type Silent []uint32

// Silent returns those among some labels that the graph has.
func (p *Parts) Silent(labels []string) (silent Silent) {
	for _, text := range labels {
		if label, isFound := p.EdgeLabelNames.Find(text); isFound {
			silent = append(silent, uint32(label))
		}
	}
	return silent
}

// SilentComponents returns each node's component along the silent steps. A step that changes the
// node's label can be seen, and so is none.
func (s *Shape) SilentComponents(silent Silent) (components []uint32, count int) {
	return s.Components(func(u uint32, e Edge) bool { return s.isSilent(silent, u, e) })
}

func (s *Shape) isSilent(silent Silent, u uint32, e Edge) bool {
	return slices.Contains(silent, e.Label()) && s.NodeLabel(u) == s.NodeLabel(e.Target())
}

// Quotient returns the shape that has a node for each of so many classes, and an edge wherever s has
// one between two classes. Silent steps within a class are left out.
func (s *Shape) Quotient(classes []uint32, count int, silent Silent) *Shape {
	quotient := s.Map(count, func(dst []Link, l Link) []Link {
		l.Source, l.Target = classes[l.Source], classes[l.Target]
		if slices.Contains(silent, l.Label) {
			if l.Source == l.Target {
				return dst
			}
			l.Label = silent[0]
		}
		return append(dst, l)
	})
	if s.NodeLabels != nil {
		quotient.NodeLabels = make([]uint32, count)
		for u, label := range s.NodeLabels {
			quotient.NodeLabels[classes[u]] = label
		}
	}
	return &quotient
}

var errManyWeakSteps = fail.Limit("what the nodes can do after silent steps does not fit in memory; " +
	"raise {Memory}, or use bisimulation")

// Weak returns the shape without silent steps, in which a node has the edges of all that they lead
// it to. The silent steps must have no cycle.
func (s *Shape) Weak(ctx context.Context, silent Silent, memory int64) (*Shape, error) {
	const perEdge = 32 // bytes, with its copies
	ranks, _ := s.SilentComponents(silent)
	inOrder := make([]uint32, s.Nodes())
	for u, rank := range ranks {
		inOrder[rank] = uint32(u)
	}
	lists := make([][]Edge, s.Nodes())
	var edges []Edge
	for _, u := range inOrder {
		edges = edges[:0]
		for _, e := range s.Out(u) {
			if s.isSilent(silent, u, e) {
				edges = append(edges, lists[e.Target()]...)
			} else {
				edges = append(edges, e)
			}
		}
		lists[u] = slices.Clone(Tidy(edges))
		memory -= perEdge * int64(len(lists[u]))
		if memory < 0 {
			return nil, errManyWeakSteps
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	weak := &Shape{Offsets: []int{0}, Edges: slices.Concat(lists...), NodeLabels: s.NodeLabels}
	for u, list := range lists {
		weak.Offsets = append(weak.Offsets, weak.Offsets[u]+len(list))
	}
	return weak, nil
}
