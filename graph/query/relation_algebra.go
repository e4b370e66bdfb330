package query

import "slices"

// This file has the operators that the algebra adds to property paths.

// nodes returns all sources and targets of the graph.
func (r *run) nodes() []uint32 {
	if r.allNodes == nil {
		r.need(4 * int64(r.store.Terms()))
		for term := uint32(0); term < r.store.Terms() && r.tick(); term++ {
			if r.store.IsNode(term) {
				r.allNodes = append(r.allNodes, term)
			}
		}
	}
	return r.allNodes
}

// others is the image under diversity.
func (r *run) others(nodes []uint32) []uint32 {
	if len(nodes) > 1 {
		return r.nodes()
	}
	return slices.DeleteFunc(slices.Clone(r.nodes()), func(node uint32) bool { return node == nodes[0] })
}

// project is the image under a projection. Its part has been turned so that its targets are what counts.
func (rel *relation) project(nodes []uint32) []uint32 {
	if rel.seen == nil {
		rel.seen = rel.newBitset()
		for _, node := range rel.parts[0].image(rel.nodes()) {
			rel.seen.flip(node)
		}
	}
	isWanted := rel.op == sources || rel.op == targets
	return slices.DeleteFunc(slices.Clone(nodes), func(node uint32) bool { return rel.seen.has(node) != isWanted })
}

// restrict is the image under an intersection or a difference, which must be taken for each node alone.
func (rel *relation) restrict(nodes []uint32) (all []uint32) {
	const mostRepeats = 2 // of the mean term, before they are removed
	for _, node := range nodes {
		image := slices.Clone(rel.parts[0].image([]uint32{node}))
		for _, part := range rel.parts[1:] {
			if len(image) > 0 {
				leadsTo := part.testFrom(node)
				image = slices.DeleteFunc(image, func(target uint32) bool { return leadsTo(target) != (rel.op == intersection) })
			}
		}
		all = append(all, image...)
		if len(all) > mostRepeats*int(rel.store.Terms()) {
			all = rel.sorter.Set(all)
		}
	}
	return all
}

// testFrom returns what tells whether a node leads to another.
func (rel *relation) testFrom(node uint32) func(target uint32) bool {
	if rel.op == diversity {
		return func(target uint32) bool { return target != node }
	}
	if rel.condensed != nil {
		return func(target uint32) bool { return rel.op == star && target == node || rel.condensed.leads(node, target) }
	}
	image := rel.image([]uint32{node})
	return func(target uint32) bool {
		_, isFound := slices.BinarySearch(image, target)
		return isFound
	}
}
