package meaning

import (
	"context"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
)

// A reach has, for each distinct element of some containers, the single targets that it meets. Synonyms share one list.
type reach struct {
	lists  rel.Flat
	listOf codeMap // by element: its list, plus one
}

// A walk finds the elements that others lead to, by implications and patterns. Each is a node.
type walk struct {
	*graph
	texts        []string // by node
	nodes        map[string]uint32
	next         rel.Flat // by node: those that it meets in one step
	asked, lefts lexicon
}

func (w *walk) node(text string) uint32 {
	node, isKnown := w.nodes[text]
	if !isKnown {
		node = uint32(len(w.texts))
		w.nodes[text], w.texts = node, append(w.texts, text)
	}
	return node
}

// findReach may take so many steps, each of which takes a few bytes.
func (g *graph) findReach(ctx context.Context, containers *rel.Flat, steps int) (*reach, error) {
	slices.Sort(g.asked)
	w := &walk{graph: g, nodes: map[string]uint32{}, asked: lexicon{sorted: g.asked}, lefts: lexicon{sorted: g.lefts}}
	check := func(taken int) error {
		if taken > steps {
			return fail.Limit("the elements meet more than %d others in all, by {Implies} and {Wildcards}; "+
				"a larger {Memory} allows more",
				steps)
		}
		return ctx.Err()
	}
	r := new(reach)
	var codes, starts []uint32 // of the elements that are no keys, and their nodes
	r.lists.EndRow()           // the first list is empty
	for _, code := range containers.Elems {
		switch {
		case code >= rel.NullElement || *r.listOf.at(code) != 0:
			continue
		case g.entries.Role(code) != rel.Key:
			codes, starts = append(codes, code), append(starts, w.node(g.entries.Text(code)))
		case *g.targetOf.at(code) != 0:
			r.lists.Append([]uint32{*g.targetOf.at(code) - 1})
			*r.listOf.at(code) = uint32(r.lists.Len())
			continue
		}
		*r.listOf.at(code) = 1
	}
	for w.next.Len() < len(w.texts) {
		w.step(w.texts[w.next.Len()])
		if err := check(len(w.next.Elems)); err != nil {
			return nil, err
		}
	}
	listOfNode, err := w.gather(&r.lists, starts, check)
	if err != nil {
		return nil, err
	}
	for i, code := range codes {
		*r.listOf.at(code) = listOfNode(starts[i]) + 1
	}
	return r, nil
}

// step adds the edges of the next node.
func (w *walk) step(text string) {
	add := func(text string) { w.next.Elems = append(w.next.Elems, w.node(text)) }
	for _, implied := range w.implied[text] {
		add(implied)
	}
	if w.Wildcards && strings.Contains(text, "*") {
		w.asked.eachMatch(text, add)
		w.lefts.eachMatch(text, add)
	}
	w.next.EndRow()
}

// gather adds a list for each component that has one of some nodes. It goes from the ends of the chains, so that a
// search can stop at any component that has its list.
func (w *walk) gather(lists *rel.Flat, starts []uint32, check func(int) error) (listOf func(node uint32) uint32, err error) {
	target := func(_ uint32, edge int) (uint32, bool) { return w.next.Elems[edge], true }
	components, count := rel.Components(w.next.Offsets, target)
	var byNode rel.Flat
	for node := range components {
		byNode.Append(components[node : node+1])
	}
	members := byNode.Invert(count)
	isStart := make([]bool, count)
	for _, node := range starts {
		isStart[components[node]] = true
	}
	var (
		list, seenFrom = make([]uint32, count), make([]uint32, count) // by component; the second is one too high
		waiting, met   []uint32
		sorter         simd.Sorter
		steps          int
	)
	for start := range uint32(count) {
		if !isStart[start] {
			continue
		}
		met, seenFrom[start] = met[:0], start+1
		for waiting = append(waiting, start); len(waiting) > 0; {
			component := waiting[len(waiting)-1]
			waiting = waiting[:len(waiting)-1]
			if isStart[component] && component != start {
				met = append(met, lists.Row(list[component])...)
				continue
			}
			for _, node := range members.Row(component) {
				if target, isAsked := w.choices[w.texts[node]]; isAsked && w.alternativesOf(target) == nil {
					met = append(met, target)
				}
				steps += w.next.Size(node)
				for _, next := range w.next.Row(node) {
					if other := components[next]; seenFrom[other] != start+1 {
						waiting, seenFrom[other] = append(waiting, other), start+1
					}
				}
			}
		}
		if len(met) > 0 {
			list[start] = uint32(lists.Len())
			lists.Append(sorter.Set(met))
		}
		const stepsForAnEntry = 16 // which take time, but no memory
		if err := check(len(lists.Elems) + steps/stepsForAnEntry); err != nil {
			return nil, err
		}
	}
	return func(node uint32) uint32 { return list[components[node]] }, nil
}
