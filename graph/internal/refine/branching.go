package refine

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/sys"
)

// Branching bisimulation is refined by signatures too (Blom and Orzan, 2003). A silent step within a
// class is inert, and a node's signature is what it can do after inert steps.
//
// Written out, the signatures along a chain of inert steps would be quadratic. So a signature names
// those of its inert successors, and does not copy them. A node that can do nothing more than such a
// successor takes that one's signature.
//
// Even so, one changed edge at the end of such a chain has all of it signed again. So a class in which
// that was costly waits until the cheaper ones are stable, and then takes all their changes at once.

// Branching returns the classes of branching bisimilar nodes, blind to divergence.
func Branching(ctx context.Context, s *digraph.Shape, silent digraph.Silent, opts Options) (*digraph.Partition, error) {
	// The nodes on a silent cycle are equivalent. Without the cycles, successors come first.
	components, count := s.SilentComponents(silent)
	opts.silent = silent
	result, err := Run(ctx, s.Quotient(components, count, silent), -1, opts)
	if err != nil {
		return nil, err
	}
	for u, component := range components {
		components[u] = result.classes[component]
	}
	p := digraph.NewPartition(components, result.count, result.rounds)
	p.SetSilent(silent)
	return p, nil
}

// inertLabel marks the item of a signature that names an inert successor's, by a position in the work.
const inertLabel = math.MaxUint32

// A brancher is the signer of branching bisimulation.
type brancher struct {
	*refiner
	tau        uint32
	into       *digraph.Shape
	positions  []uint32         // by node: its position in the work, if it is queued
	signatures [][]digraph.Edge // by position, for the first of each group
	before     []uint32         // by position: its class in the last round

	costs   []uint32     // by class: how many nodes its inert steps added to the work, the last time
	waiting [33][]uint32 // the nodes with an edge to one that has moved, by the logarithm of their class's cost
}

func newBrancher(r *refiner, tau uint32) *brancher {
	n := r.Nodes()
	r.queued = make([]bool, n)
	return &brancher{refiner: r, tau: tau, into: r.Directed("backward"), positions: make([]uint32, n), costs: make([]uint32, n)}
}

func (b *brancher) isInert(u, label, v uint32) bool {
	return label == b.tau && b.classes[u] == b.classes[v]
}

// queue adds a node to those that wait, unless it is among them or cannot split from anything.
func (b *brancher) queue(u uint32) {
	if class := b.classes[u]; !b.queued[u] && b.sizes[class] > 1 {
		turn := bits.Len32(b.costs[class])
		b.queued[u], b.waiting[turn] = true, append(b.waiting[turn], u)
	}
}

// findWork lists, in order, the nodes of the cheapest classes that can reach one that has moved: by
// inert steps, and then one that is not. No other node of those classes can, so they differ from all these.
func (b *brancher) findWork(first bool) {
	for u := 0; first && u < b.Nodes(); u++ {
		b.queue(uint32(u))
	}
	for _, v := range b.moved {
		b.costs[b.classes[v]] = b.costs[b.before[b.positions[v]]]
	}
	for _, v := range b.moved {
		for _, e := range b.into.Out(v) {
			if u := e.Target(); !b.isInert(u, e.Label(), v) {
				b.queue(u)
			}
		}
	}
	b.work = b.work[:0]
	for turn := 0; turn < len(b.waiting) && len(b.work) == 0; turn++ {
		b.work, b.waiting[turn] = append(b.work, b.waiting[turn]...), b.waiting[turn][:0]
	}
	b.addInertPredecessors()
	slices.Sort(b.work)
}

func (b *brancher) addInertPredecessors() {
	for _, u := range b.work {
		b.costs[b.classes[u]] = 0
	}
	for i := 0; i < len(b.work); i++ { // the list grows
		v := b.work[i]
		for _, e := range digraph.WithLabel(b.into.Out(v), b.tau) {
			if u := e.Target(); b.isInert(u, b.tau, v) && !b.queued[u] {
				b.queued[u], b.work = true, append(b.work, u)
				b.costs[b.classes[u]]++
			}
		}
	}
}

func (b *brancher) group(ctx context.Context) error {
	const checkEvery = 1 << 12
	n := len(b.work)
	b.lengths, b.firsts = sys.Resize(b.lengths, n), sys.Resize(b.firsts, n)
	b.signatures, b.before = sys.Resize(b.signatures, n), sys.Resize(b.before, n)
	known := map[string]uint32{}
	for i, u := range b.work {
		if i%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		b.positions[u], b.before[i] = uint32(i), b.classes[u]
		b.firsts[i] = b.firstLike(uint32(i), b.items(u), known)
	}
	for _, u := range b.work {
		b.queued[u] = false
	}
	return nil
}

// items returns a node's signature as its own edges give it, with the inert steps last.
func (b *brancher) items(u uint32) []digraph.Edge {
	b.pairs = b.pairs[:0]
	for _, e := range b.Out(u) {
		if v := e.Target(); b.isInert(u, e.Label(), v) && b.queued[v] {
			b.pairs = append(b.pairs, digraph.NewEdge(inertLabel, b.firsts[b.positions[v]]))
		} else {
			b.pairs = append(b.pairs, digraph.NewEdge(e.Label(), b.classes[v]))
		}
	}
	return digraph.Tidy(b.pairs)
}

// firstLike returns the first position that has the same signature as one with some items.
func (b *brancher) firstLike(position uint32, items []digraph.Edge, known map[string]uint32) uint32 {
	// Of the inert successors, only the latest signature can name all the others.
	if last := len(items) - 1; last >= 0 && items[last].Label() == inertLabel {
		if successor := items[last].Target(); hasAll(b.signatures[successor], items[:last]) {
			return successor
		}
	}
	key := string(sys.Bytes(append(items, digraph.Edge(b.classes[b.work[position]]))))
	if first, isKnown := known[key]; isKnown {
		return first
	}
	known[key], b.signatures[position] = position, slices.Clone(items)
	return position
}

func hasAll(signature, items []digraph.Edge) bool {
	for _, item := range items {
		if _, isFound := slices.BinarySearch(signature, item); !isFound {
			return false
		}
	}
	return true
}
