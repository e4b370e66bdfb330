package paths

import (
	"context"
	"fmt"
	"slices"
	"strings"
)

// An Evaluation answers one query, a set of nodes at a time. A predicate's path is followed forwards,
// and what it finds is then traced back, so the time is linear in both the query and the tree.
type Evaluation struct {
	*IndexParts
	ctx   context.Context
	trace *strings.Builder // or nil
	depth int              // of predicates
}

// NewEvaluation starts one. If there is a trace, it gets a line for each hop.
func NewEvaluation(ctx context.Context, x *Index, trace *strings.Builder) *Evaluation {
	return &Evaluation{IndexParts: x.Parts(), ctx: ctx, trace: trace}
}

// A Set is nodes, in blocks that are merged only when they have to be.
type Set struct {
	blocks []block
	// ending, unless it is nil, says that the set has all nodes whose label paths end in it.
	ending []uint32
	// test is passed by all its nodes.
	test uint32
	// classes, unless it is nil, are those of the 1-index that make up the set.
	classes []uint32
}

func setOf(nodes []uint32, test uint32) *Set {
	return &Set{blocks: []block{{nodes: nodes}}, test: test}
}

// Len returns the number of nodes.
func (s *Set) Len() int { return sizeOf(s.blocks) }

// Nodes returns a set's nodes in order. The caller must not change them.
func (e *Evaluation) Nodes(s *Set) []uint32 {
	if len(s.blocks) != 1 {
		s.blocks = []block{{nodes: merged(s.blocks, e.Tree.size())}}
	}
	return s.blocks[0].nodes
}

// Select returns what any of some paths finds from the document.
func (e *Evaluation) Select(union []*Expr) (*Set, error) {
	all := e.fromDocument(union[0].Steps)
	for _, path := range union[1:] {
		both := slices.Concat(all.blocks, e.fromDocument(path.Steps).blocks)
		all = setOf(merged(both, e.Tree.size()), anyNode)
	}
	return all, e.ctx.Err()
}

func (e *Evaluation) fromDocument(steps []Step) *Set {
	start := setOf([]uint32{document}, document)
	start.ending = []uint32{document}
	if e.Kind == A && e.coversAll() {
		start.classes = []uint32{document}
	}
	return e.follow(start, steps, nil)
}

// A hop is one step, or several downward ones that were taken at once.
type hop struct {
	from  *Set
	steps []Step
}

// follow returns where some steps lead. It adds its hops to a list, if there is one.
func (e *Evaluation) follow(set *Set, steps []Step, hops *[]hop) *Set {
	for len(steps) > 0 && set.Len() > 0 {
		if e.ctx.Err() != nil {
			return new(Set)
		}
		next, taken, how := e.advance(set, steps)
		if e.trace != nil {
			fmt.Fprintf(e.trace, "%-8s  %s%s  (%d)\n", how, strings.Repeat("  ", e.depth), describe(steps[:taken]), next.Len())
		}
		if hops != nil {
			*hops = append(*hops, hop{set, steps[:taken]})
		}
		for _, predicate := range steps[taken-1].Predicates {
			e.depth++
			next = setOf(e.meeting(next, predicate), next.test)
			e.depth--
		}
		set, steps = next, steps[taken:]
	}
	return set
}

// meeting returns the nodes of a set that meet a condition.
func (e *Evaluation) meeting(set *Set, condition *Expr) []uint32 {
	switch condition.Op {
	case Not:
		return without(e.Nodes(set), e.meeting(set, condition.Parts[0]))
	case And:
		for _, part := range condition.Parts {
			set = setOf(e.meeting(set, part), set.test)
		}
		return e.Nodes(set)
	case Or, Union:
		var met []uint32
		for _, part := range condition.Parts {
			met = merged([]block{{nodes: met}, {nodes: e.meeting(set, part)}}, e.Tree.size())
		}
		return met
	}
	if condition.IsAbsolute {
		if e.fromDocument(condition.Steps).Len() == 0 {
			return nil
		}
		return e.Nodes(set)
	}
	var hops []hop
	found := e.Nodes(e.follow(set, condition.Steps, &hops))
	for _, h := range slices.Backward(hops) {
		var from []uint32
		if h.steps[0].Axis != Child { // whose origins are just parents
			from = e.Nodes(h.from)
		}
		found = e.Tree.origins(from, h.steps[0].Axis, len(h.steps), found)
	}
	return found
}
