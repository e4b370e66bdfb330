package query

import (
	"cmp"
	"slices"

	"github.com/scjoin/scjoin/graph/internal/packed"
	"github.com/scjoin/scjoin/internal/simd"
)

// A relation evaluates an expr in one direction, a set of nodes at a time. Its converses have been
// pushed down to the labels.
type relation struct {
	*run
	op     op
	parts  []*relation
	edges  *lookup // of a label
	from   int     // the position of the node that is given
	size   float64 // about how many pairs it has
	seen   bitset  // in a closure; in a projection, its part's targets
	sorter simd.Sorter

	condensed         *condensation // of a closure's part, once that pays
	searched, triedAt int           // the nodes that the closure has reached, in all and when it last tried to condense
}

type bitset []uint64

func (b bitset) has(i uint32) bool { return b[i/64]>>(i%64)&1 != 0 }

func (b bitset) flip(i uint32) { b[i/64] ^= 1 << (i % 64) }

func (r *run) newBitset() bitset {
	words := (int(r.store.Terms())+len(r.unknown))/64 + 1
	r.need(8 * int64(words))
	return make(bitset, words)
}

func (r *run) compile(e *expr, isBackward bool) *relation {
	switch e.op {
	case converse:
		return r.compile(e.parts[0], !isBackward)
	case sources, noSources:
		isBackward = true
	case targets, noTargets:
		isBackward = false
	}
	rel := &relation{run: r, op: e.op}
	for _, part := range e.parts {
		rel.parts = append(rel.parts, r.compile(part, isBackward))
	}
	switch e.op {
	case label:
		if isBackward {
			rel.from = 2
		}
		pattern := packed.Triple{packed.Free, r.number(e.term), packed.Free}
		rel.size = r.estimate(pattern)
		rel.edges = r.newLookup(pattern, []int{rel.from}, rel.size)
		return rel
	case compose:
		if isBackward {
			slices.Reverse(rel.parts)
		}
	case intersection:
		slices.SortStableFunc(rel.parts, func(a, b *relation) int { return cmp.Compare(a.listingCost(), b.listingCost()) })
	}
	rel.size = rel.sizeFromParts()
	return rel
}

// listingCost orders the parts of an intersection, of which the first is listed and the others are
// only asked. A closure is far cheaper to ask than to list.
func (rel *relation) listingCost() float64 {
	if rel.isClosure() {
		return rel.size + float64(rel.store.Terms())
	}
	return rel.size
}

// sizeFromParts returns about how many pairs an operator gives.
func (rel *relation) sizeFromParts() float64 {
	const closureGrowth = 4 // a guess
	terms := float64(rel.store.Terms())
	var sum float64
	for _, part := range rel.parts {
		sum += part.size
	}
	switch rel.op {
	case plus:
		return closureGrowth * sum
	case star:
		return closureGrowth*sum + terms
	case optional:
		return sum + terms
	case identity, sources, targets, noSources, noTargets:
		return terms
	case diversity:
		return terms * terms
	case intersection, difference:
		return rel.parts[0].size
	}
	return sum
}

// each visits where a node leads, once for each way there, as SPARQL counts them.
func (rel *relation) each(node uint32, visit func(uint32) bool) bool {
	switch rel.op {
	case label:
		pattern := rel.edges.pattern
		pattern[rel.from] = node
		return rel.edges.match(pattern, func(t packed.Triple) bool { return visit(t[2-rel.from]) })
	case compose:
		return eachAlong(rel.parts, node, visit)
	case union:
		for _, part := range rel.parts {
			if !part.each(node, visit) {
				return false
			}
		}
		return true
	}
	for _, target := range rel.image([]uint32{node}) {
		if !visit(target) {
			return false
		}
	}
	return rel.err == nil
}

func eachAlong(parts []*relation, node uint32, visit func(uint32) bool) bool {
	if len(parts) == 0 {
		return visit(node)
	}
	return parts[0].each(node, func(next uint32) bool { return eachAlong(parts[1:], next, visit) })
}

// image returns the set to which a set of nodes leads, in order. The caller must not change it.
func (rel *relation) image(nodes []uint32) (found []uint32) {
	if len(nodes) == 0 || !rel.tick() {
		return nil
	}
	switch rel.op {
	case label:
		add := func(target uint32) bool {
			found = append(found, target)
			return true
		}
		for _, node := range nodes {
			rel.each(node, add)
		}
	case compose, asSet:
		for _, part := range rel.parts {
			nodes = part.image(nodes)
		}
		return nodes
	case union:
		for _, part := range rel.parts {
			found = append(found, part.image(nodes)...)
		}
	case optional:
		found = slices.Concat(nodes, rel.parts[0].image(nodes))
	case plus:
		found = rel.closure(rel.parts[0].image(nodes))
	case star:
		found = rel.closure(nodes)
	case identity:
		return nodes
	case diversity:
		return rel.others(nodes)
	case sources, targets, noSources, noTargets:
		return rel.project(nodes)
	case intersection, difference:
		found = rel.restrict(nodes)
	}
	return rel.sorter.Set(found)
}
