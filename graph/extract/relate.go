package extract

import (
	"slices"

	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/mem"
)

// kept is the nodes that a run remembers, and the derivations between those that are related.
type kept struct {
	names []byte
	ends  []int // in names
	types []uint32
	links []digraph.Link
}

func (k *kept) add(t *nodeType, name []byte) uint32 {
	k.names = append(mem.Grow(k.names, len(name)), name...)
	k.ends = append(mem.Grow(k.ends, 1), len(k.names))
	k.types = append(mem.Grow(k.types, 1), uint32(t.number))
	return uint32(len(k.types) - 1)
}

func (k *kept) link(source, target uint32) {
	k.links = append(mem.Grow(k.links, 1), digraph.Link{Source: source, Target: target})
}

func (k *kept) name(node uint32) []byte {
	if node == 0 {
		return k.names[:k.ends[0]]
	}
	return k.names[k.ends[node-1]:k.ends[node]]
}

func (k *kept) is(node uint32, t *nodeType) bool { return int(k.types[node]) == t.number }

// descendants returns, for each node of a rule's ancestor type, those below it of its two other types.
func (x *run) descendants(own *rule) (sources, targets rel.Flat) {
	k := &x.kept
	shape := digraph.FromLinks(len(k.types), func(yield func([]digraph.Link)) { yield(k.links) })
	seenFrom := make([]int, len(k.types)) // the last ancestor that reached each node, from 1
	var left []uint32
	for ancestor := range uint32(len(k.types)) {
		if !k.is(ancestor, own.ancestor) || x.ctx.Err() != nil {
			continue
		}
		left = append(left, ancestor)
		for len(left) > 0 {
			edges := shape.Out(left[len(left)-1])
			left = left[:len(left)-1]
			for _, e := range edges {
				v := e.Target()
				if seenFrom[v] == int(ancestor)+1 {
					continue
				}
				seenFrom[v] = int(ancestor) + 1
				left = append(left, v)
				if k.is(v, own.from) {
					sources.Elems = append(sources.Elems, v)
				}
				if k.is(v, own.to) {
					targets.Elems = append(targets.Elems, v)
				}
			}
		}
		sources.EndRow()
		targets.EndRow()
	}
	return sources, targets
}

// relate joins each two nodes that have ancestors in common, and weighs the edge by their number. It goes
// from a node to its ancestors and down again, so it never meets a pair that has none.
func (x *run) relate(own *rule) error {
	sources, targets := x.descendants(own)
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
			if target == source {
				continue
			}
			x.found[own.number]++
			if own.isDropped {
				continue
			}
			if err := x.out.edge(x.kept.name(source), own.edge, x.kept.name(target), weight); err != nil {
				return err
			}
		}
		if err := x.ctx.Err(); err != nil {
			return err
		}
	}
	return x.ctx.Err()
}
