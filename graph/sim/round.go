package sim

import (
	"context"
	"slices"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// A refiner takes simulation from one depth to the next (Algorithm 18).
//
// A move is an edge's label and its target's class, and a node's signature is its
// moves. That is reduced by dropping each move that another of the same label
// simulates. Nodes are similar if their labels and reduced signatures are equal.
//
// The thesis takes containment of reduced signatures for the preorder, which it is not.
// A node v simulates u if their labels agree and u's reduced signature lies within the
// downward closure of v's: within all the moves that v's moves simulate.
//
// A round redoes only what the last one changed. When a class splits, one part keeps its number.
// A node is *dirty* if it is in another part, or if its class is the smaller of two that kept their
// numbers and are no longer in order. Only a node with an edge to a dirty one is *touched*: it can
// have a new signature. And only a class of none but touched nodes can lose a place in the order.
type refiner struct {
	checkCost int
	*digraph.Shape
	ctx    context.Context
	memory int64
	join   scjoin.Options

	classes []uint32 // by node
	members []uint32 // the nodes, with those of each class together
	places  []uint32 // by node, in members
	sources rel.Flat // by node

	// These go by class.
	starts, sizes []uint32 // in members
	signatures    [][]digraph.Edge
	below, above  [][]uint32 // ascending, with the class itself; above is nil until it is needed
	isDirty       []bool

	pairs     int      // in below
	dirty     []uint32 // classes; nil before the first round
	isTouched []bool   // by node
	reducer   reducer
}

func newRefiner(ctx context.Context, s *digraph.Shape, opts Options, checkCost int) *refiner {
	n := s.Nodes()
	byLabel := digraph.NewPartition(slices.Clone(s.NodeLabels), int(slices.Max(append([]uint32{0}, s.NodeLabels...)))+1, nil)
	r := &refiner{
		checkCost: checkCost, Shape: s, ctx: ctx, memory: sys.BudgetOrFree(opts.Memory),
		join:    scjoin.Options{Algorithm: opts.Algorithm, Threads: sys.Threads(opts.Threads), Sort: true},
		classes: byLabel.Classes(), sizes: byLabel.Sizes(), sources: s.Sources(),
		members: make([]uint32, n), places: slices.Clone(byLabel.Classes()), isTouched: make([]bool, n),
	}
	r.pairs = len(r.sizes)
	r.starts = sys.Bucket(1, r.places, len(r.sizes))[:len(r.sizes)]
	for u, place := range r.places {
		r.members[place] = uint32(u)
	}
	for class := range uint32(len(r.sizes)) {
		r.below = append(r.below, []uint32{class})
	}
	r.signatures, r.isDirty = make([][]digraph.Edge, len(r.sizes)), make([]bool, len(r.sizes))
	return r
}

func has(sorted []uint32, x uint32) bool {
	_, found := slices.BinarySearch(sorted, x)
	return found
}

// A change is what a round does to the classes.
type change struct {
	before   uint32              // the number of classes
	revised  []uint32            // the classes that have only touched nodes
	parents  map[uint32]uint32   // of each of those: the class that it was, or was in
	children map[uint32][]uint32 // by class: those that have split from it
}

// refine takes one round, and reports whether it changed anything.
func (r *refiner) refine() (hasChanged bool, err error) {
	touched, pairs := r.touchedNodes(), r.pairs
	c := r.split(touched)
	r.dirty = rel.Sequence(len(r.sizes) - int(c.before))
	for i := range r.dirty {
		r.dirty[i] += c.before
	}
	if r.isSmall(c) {
		err = r.reviseOrder(c)
	} else {
		err = r.joinOrder(c)
	}
	// The same classes are not enough: the order between them may still thin out.
	return len(r.sizes) > int(c.before) || r.pairs != pairs, err
}

func (r *refiner) touchedNodes() (touched []uint32) {
	if r.dirty == nil {
		return rel.Sequence(r.Nodes())
	}
	for _, class := range r.dirty {
		r.isDirty[class] = false
		for _, v := range r.members[r.starts[class]:][:r.sizes[class]] {
			for _, u := range r.sources.Row(v) {
				if !r.isTouched[u] {
					r.isTouched[u], touched = true, append(touched, u)
				}
			}
		}
	}
	for _, u := range touched {
		r.isTouched[u] = false
	}
	return touched
}

// parted notes that two classes which kept their numbers are no longer in order.
func (r *refiner) parted(a, b uint32) {
	if r.isDirty[a] || r.isDirty[b] {
		return
	}
	if r.sizes[b] < r.sizes[a] {
		a = b
	}
	r.isDirty[a], r.dirty = true, append(r.dirty, a)
}

// split gives each group of touched nodes with one class and one signature a class. The class's
// number stays with the nodes that were not touched, or else with the largest group.
func (r *refiner) split(touched []uint32) change {
	c := change{before: uint32(len(r.sizes)), parents: map[uint32]uint32{}, children: map[uint32][]uint32{}}
	groups := engine.MergeEqual(r.keysOf(touched), r.join.Threads)
	type tally struct{ nodes, largest uint32 }
	tallies := map[uint32]tally{}
	for group := range uint32(groups.Len()) {
		class, size := groups.Set(group)[0], len(groups.Rows(group))
		t := tallies[class]
		if t.nodes == 0 || size > len(groups.Rows(t.largest)) {
			t.largest = group
		}
		t.nodes += uint32(size)
		tallies[class] = t
	}
	for class, t := range tallies {
		if t.nodes < r.sizes[class] {
			delete(tallies, class)
		}
	}
	for group := range uint32(groups.Len()) {
		parent, signature := fromKey(groups.Set(group))
		class := parent
		if t, isAllTouched := tallies[parent]; !isAllTouched && slices.Equal(signature, r.signatures[parent]) {
			continue
		} else if !isAllTouched || group != t.largest {
			class = r.splitOff(parent, touched, groups.Rows(group))
			c.children[parent] = append(c.children[parent], class)
		}
		r.signatures[class], c.parents[class] = signature, parent
		c.revised = append(c.revised, class)
	}
	slices.Sort(c.revised)
	return c
}

// keysOf returns each node's class, and then the labels and targets of its reduced signature.
func (r *refiner) keysOf(nodes []uint32) *rel.Flat {
	var (
		keys      rel.Flat
		signature []digraph.Edge
	)
	r.reducer.below = r.below
	for _, u := range nodes {
		if r.ctx.Err() != nil { // the order then fails
			break
		}
		signature = r.reducer.appendReduced(signature[:0], r.Out(u), r.classes)
		keys.Elems = append(keys.Elems, r.classes[u])
		for _, move := range signature {
			keys.Elems = append(keys.Elems, move.Label(), move.Target())
		}
		keys.EndRow()
	}
	return &keys
}

func fromKey(key []uint32) (class uint32, signature []digraph.Edge) {
	signature = make([]digraph.Edge, len(key)/2)
	for i := range signature {
		signature[i] = digraph.NewEdge(key[2*i+1], key[2*i+2])
	}
	return key[0], signature
}

// splitOff makes a new class of the nodes at some positions in a list.
func (r *refiner) splitOff(parent uint32, nodes, positions []uint32) uint32 {
	class := uint32(len(r.sizes))
	for _, i := range positions {
		r.sizes[parent]--
		u, end := nodes[i], r.starts[parent]+r.sizes[parent]
		last := r.members[end]
		r.members[r.places[u]], r.places[last] = last, r.places[u]
		r.members[end], r.places[u] = u, end
		r.classes[u] = class
	}
	r.starts, r.sizes = append(r.starts, r.starts[parent]+r.sizes[parent]), append(r.sizes, uint32(len(positions)))
	r.signatures, r.isDirty = append(r.signatures, nil), append(r.isDirty, false)
	return class
}

// fits checks the memory for so many numbers. Lists need up to three times their size.
func (r *refiner) fits(numbers int) error {
	if 12*int64(numbers) > r.memory {
		return fail.Errorf("%w: it needs more than %s; try a smaller k", ErrTooLarge, sys.FormatSize(r.memory))
	}
	return r.ctx.Err()
}
