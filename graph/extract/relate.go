package extract

import (
	"slices"

	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// kept is the nodes that a run remembers, and the derivations between those that are related.
type kept struct {
	names []byte
	ends  []int // in names
	types []uint32
	links []digraph.Link
}

func (k *kept) add(t *nodeType, name []byte) uint32 {
	k.names = append(sys.Grow(k.names, len(name)), name...)
	k.ends = append(sys.Grow(k.ends, 1), len(k.names))
	k.types = append(sys.Grow(k.types, 1), uint32(t.number))
	return uint32(len(k.types) - 1)
}

func (k *kept) link(source uint32, by *rule, target uint32) {
	k.links = append(sys.Grow(k.links, 1), digraph.Link{Source: source, Label: uint32(by.number), Target: target})
}

func (k *kept) name(node uint32) []byte {
	if node == 0 {
		return k.names[:k.ends[0]]
	}
	return k.names[k.ends[node-1]:k.ends[node]]
}

func (k *kept) is(node uint32, t *nodeType) bool { return int(k.types[node]) == t.number }

// descendants returns, for each node of a rule's ancestor type, those below it of some type. If there is a
// label, the last edge on the way must have it.
func (x *run) descendants(shape *digraph.Shape, rule *rule, t *nodeType, label string) (found rel.Flat) {
	k, rules := &x.kept, x.all()
	// The last ancestor, from 1, that has reached each node, and that has found it.
	seenFrom, foundFrom := make([]uint32, len(k.types)), make([]uint32, len(k.types))
	var left []uint32
	for ancestor := range uint32(len(k.types)) {
		if !k.is(ancestor, rule.ancestor) || x.ctx.Err() != nil {
			continue
		}
		left = append(left, ancestor)
		for len(left) > 0 {
			edges := shape.Out(left[len(left)-1])
			left = left[:len(left)-1]
			for _, e := range edges {
				v := e.Target()
				if seenFrom[v] != ancestor+1 {
					seenFrom[v] = ancestor + 1
					left = append(left, v)
				}
				fits := k.is(v, t) && (label == "" || string(rules[e.Label()].edge) == label)
				if fits && foundFrom[v] != ancestor+1 {
					foundFrom[v] = ancestor + 1
					found.Elems = append(found.Elems, v)
				}
			}
		}
		found.EndRow()
	}
	return found
}

// relate joins each two nodes that have ancestors in common, and weighs the edge by their number. It goes
// from a node to its ancestors and down again, so it never meets a pair that has none.
func (x *run) relate(rule *rule) error {
	shape := digraph.FromLinks(len(x.kept.types), func(yield func([]digraph.Link)) { yield(x.kept.links) })
	sources := x.descendants(&shape, rule, rule.from, rule.fromEdge)
	targets := x.descendants(&shape, rule, rule.to, rule.toEdge)
	if err := x.ctx.Err(); err != nil {
		return err
	}
	ancestors := sources.Invert(len(x.kept.types))
	shared := make([]int, len(x.kept.types))
	var others []uint32
	for source := range uint32(len(shared)) {
		others = others[:0]
		for _, ancestor := range ancestors.Row(source) {
			for _, target := range targets.Row(ancestor) {
				if shared[target] == 0 {
					others = append(others, target)
				}
				shared[target]++
			}
		}
		slices.Sort(others)
		for _, target := range others {
			weight := shared[target]
			shared[target] = 0
			if target == source && rule.fromEdge == rule.toEdge {
				continue
			}
			x.found[rule.number]++
			if rule.isDropped {
				continue
			}
			if err := x.out.edge(x.kept.name(source), rule.edge, x.kept.name(target), weight); err != nil {
				return err
			}
		}
		if err := x.ctx.Err(); err != nil {
			return err
		}
	}
	return x.ctx.Err()
}
