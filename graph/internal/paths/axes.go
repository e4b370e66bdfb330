package paths

import "slices"

// An Axis is a way from a node to others, by its name in XPath.
type Axis string

// The axes.
const (
	Self             Axis = "self"
	Child            Axis = "child"
	Parent           Axis = "parent"
	Descendant       Axis = "descendant"
	Ancestor         Axis = "ancestor"
	DescendantOrSelf Axis = "descendant-or-self"
	AncestorOrSelf   Axis = "ancestor-or-self"
)

// walk returns the nodes that pass a test and lie on an axis of some others. It visits none twice.
func (t *Tree) walk(from []uint32, axis Axis, test uint32) (found []uint32) {
	try := func(node uint32) {
		if passes(t.labels[node], test) {
			found = append(found, node)
		}
	}
	var covered uint32 // the end of the descendants so far
	for i, node := range from {
		if axis == Self || axis == DescendantOrSelf || axis == AncestorOrSelf {
			try(node)
		}
		switch axis {
		case Child:
			for child := node + 1; child < t.ends[node]; child = t.ends[child] {
				try(child)
			}
		case Parent:
			if node != document {
				try(t.parents[node])
			}
		case Descendant, DescendantOrSelf:
			for below := max(node+1, covered); below < t.ends[node]; below++ {
				try(below)
			}
			covered = max(covered, t.ends[node])
		case Ancestor, AncestorOrSelf:
			// An ancestor that comes before the last node is one of that too.
			for above := node; above != document && (i == 0 || t.parents[above] >= from[i-1]); {
				above = t.parents[above]
				try(above)
			}
		}
	}
	return sorted(found, t.size())
}

// within returns those of some nodes that are descendants of others, or with orSelf are those.
func (t *Tree) within(nodes, tops []uint32, orSelf bool) (found []uint32) {
	for _, top := range tops {
		first := top + 1
		if orSelf {
			first = top
		}
		nodes = nodes[countBelow(nodes, first):]
		count := countBelow(nodes, t.ends[top])
		found = append(found, nodes[:count]...)
		nodes = nodes[count:]
	}
	return found
}

// around returns those of some nodes that are ancestors of others, or with orSelf are those.
func (t *Tree) around(nodes, bottoms []uint32, orSelf bool) []uint32 {
	return filtered(nodes, func(node uint32) bool {
		first := node + 1
		if orSelf {
			first = node
		}
		bottoms = bottoms[countBelow(bottoms, first):]
		return len(bottoms) > 0 && bottoms[0] < t.ends[node]
	})
}

// countBelow returns how many nodes come before a bound, in time that grows with the logarithm of that.
func countBelow(nodes []uint32, bound uint32) int {
	reach := 1
	for reach <= len(nodes) && nodes[reach-1] < bound {
		reach *= 2
	}
	count, _ := slices.BinarySearch(nodes[reach/2:min(reach-1, len(nodes))], bound)
	return reach/2 + count
}

// origins returns those of some nodes from which an axis, taken so many times, leads to any of some that it did lead to.
func (t *Tree) origins(from []uint32, axis Axis, times int, reached []uint32) []uint32 {
	switch axis {
	case Child:
		tops := make([]uint32, len(reached))
		for i, node := range reached {
			tops[i] = t.Above(node, times)
		}
		return sorted(tops, t.size())
	case Parent:
		isReached := newBitset(t.size())
		isReached.addAll(reached)
		return filtered(from, func(node uint32) bool { return node != document && isReached.has(t.parents[node]) })
	case Descendant, DescendantOrSelf:
		return t.around(from, reached, axis == DescendantOrSelf)
	case Ancestor, AncestorOrSelf:
		return t.within(from, reached, axis == AncestorOrSelf)
	}
	return reached
}
