package sim

import (
	"cmp"
	"slices"

	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/sys"
)

// usualCheckCost is what it takes to compare two classes, in pairs that a join finds.
const usualCheckCost = 4

// isSmall reports whether comparing the revised classes one by one is cheaper than a join.
func (r *refiner) isSmall(c change) bool {
	const perClass = 16 // what a join takes for each, whatever it finds
	meanAbove, left := r.pairs/max(int(c.before), 1), r.pairs+perClass*len(r.sizes)
	for _, class := range c.revised {
		parent := c.parents[class]
		left -= r.checkCost * (len(r.below[parent]) + meanAbove + 2*len(c.children[parent]))
	}
	return left > 0
}

// follows reports whether one class simulates another, by their signatures and the order before.
func (r *refiner) follows(lower, upper uint32) bool {
	offers := r.signatures[upper]
	for _, move := range r.signatures[lower] {
		for len(offers) > 0 && offers[0].Label() < move.Label() {
			offers = offers[1:]
		}
		if !r.isMatched(move, offers) {
			return false
		}
	}
	return true
}

func (r *refiner) isMatched(move digraph.Edge, offers []digraph.Edge) bool {
	for _, offer := range offers {
		if offer.Label() != move.Label() {
			break
		}
		if r.wasBelow(move.Target(), offer.Target()) {
			return true
		}
	}
	return false
}

func (r *refiner) wasBelow(lower, upper uint32) bool {
	if below, above := r.below[upper], r.above[lower]; len(below) <= len(above) {
		return has(below, lower)
	}
	return has(r.above[lower], upper)
}

// reviseOrder finds the places of the revised classes. Each can only be related to the parts of
// those to which its parent was.
func (r *refiner) reviseOrder(c change) error {
	if r.above == nil {
		r.above = inverted(r.below)
	}
	below, above := make([][]uint32, len(c.revised)), make([][]uint32, len(c.revised))
	const classesPerThread = 16
	sys.ParallelFor(min(r.join.Threads, 1+len(c.revised)/classesPerThread), len(c.revised), func(_, i int) bool {
		class := c.revised[i]
		below[i] = c.partsOf(r.below[c.parents[class]], func(other uint32) bool { return r.follows(other, class) })
		above[i] = c.partsOf(r.above[c.parents[class]], func(other uint32) bool { return r.follows(class, other) })
		return r.ctx.Err() == nil
	})
	if err := r.ctx.Err(); err != nil {
		return err
	}
	grown := make([][]uint32, len(r.sizes)-len(r.below))
	r.below, r.above = append(r.below, grown...), append(r.above, grown...)
	// Each pair that changes is in a revised class's list, and must change in the other's too.
	inOwnLists, _ := c.replace(r.below, below, r.above, r.parted)
	_, inOtherLists := c.replace(r.above, above, r.below, r.parted)
	r.pairs += inOwnLists + inOtherLists
	return r.fits(r.pairs)
}

// partsOf returns, in order, those parts of some classes that pass a test.
func (c change) partsOf(classes []uint32, passes func(uint32) bool) []uint32 {
	parts := make([]uint32, 0, len(classes)+1)
	for _, class := range classes {
		if passes(class) {
			parts = append(parts, class)
		}
	}
	kept := len(parts)
	add := func(children []uint32) {
		for _, child := range children {
			if passes(child) {
				parts = append(parts, child)
			}
		}
	}
	if len(c.children) < len(classes) {
		for parent, children := range c.children {
			if has(classes, parent) {
				add(children)
			}
		}
	} else {
		for _, class := range classes {
			add(c.children[class])
		}
	}
	slices.Sort(parts[kept:])
	return parts
}

// replace gives the revised classes new lists, and makes the opposite lists of all other classes
// agree. It returns by how much the former and the latter have grown.
func (c change) replace(lists, revised, opposite [][]uint32, parted func(a, b uint32)) (ownGrowth, otherGrowth int) {
	type loss struct{ other, class uint32 }
	var losses []loss
	for i, class := range c.revised {
		eachLost(lists[class], revised[i], func(other uint32) {
			parted(other, class)
			if !has(c.revised, other) {
				losses = append(losses, loss{other, class})
			}
		})
		for _, other := range revised[i] {
			if class >= c.before && other < c.before && !has(c.revised, other) {
				opposite[other] = append(opposite[other], class)
				otherGrowth++
			}
		}
		ownGrowth += len(revised[i]) - len(lists[class])
		lists[class] = revised[i]
	}
	otherGrowth -= len(losses)
	slices.SortStableFunc(losses, func(a, b loss) int { return cmp.Compare(a.other, b.other) })
	for len(losses) > 0 {
		other := losses[0].other
		opposite[other] = slices.DeleteFunc(opposite[other], func(class uint32) bool {
			isLost := len(losses) > 0 && losses[0] == loss{other, class}
			if isLost {
				losses = losses[1:]
			}
			return isLost
		})
	}
	return ownGrowth, otherGrowth
}

// eachLost calls f with the items of one sorted list that another lacks.
func eachLost(before, now []uint32, f func(uint32)) {
	for _, item := range before {
		for len(now) > 0 && now[0] < item {
			now = now[1:]
		}
		if len(now) == 0 || now[0] != item {
			f(item)
		}
	}
}

// inverted returns, for each class, the lists that have it.
func inverted(lists [][]uint32) [][]uint32 {
	counts := make([]int, len(lists))
	for _, list := range lists {
		for _, class := range list {
			counts[class]++
		}
	}
	result := withRoomFor(counts)
	for i, list := range lists {
		for _, class := range list {
			result[class] = append(result[class], uint32(i))
		}
	}
	return result
}

// withRoomFor returns empty lists of some capacities, in one array.
func withRoomFor(counts []int) [][]uint32 {
	total := 0
	for _, n := range counts {
		total += n
	}
	lists, room := make([][]uint32, len(counts)), sys.Unset[uint32](total)
	for i, n := range counts {
		lists[i], room = room[:0:n], room[n:]
	}
	return lists
}
