package refine

import (
	"context"
	"math"
	"slices"

	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/sys/mem"
)

// Branching bisimulation is refined by signatures too (Blom and Orzan, 2003). A silent step within a
// class is inert, and a node's signature is what it can do after inert steps.
//
// Written out, the signatures along a chain of inert steps would be quadratic. So a signature names
// those of its inert successors, and does not copy them. A node that can do nothing more than such a
// successor takes that one's signature.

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
}

func newBrancher(r *refiner, tau uint32) *brancher {
	r.queued = make([]bool, r.Nodes())
	return &brancher{refiner: r, tau: tau, into: r.Directed("backward"), positions: make([]uint32, r.Nodes())}
}

func (b *brancher) isInert(u, label, v uint32) bool {
	return label == b.tau && b.classes[u] == b.classes[v]
}

func (b *brancher) queue(u uint32) {
	if !b.queued[u] && b.sizes[b.classes[u]] > 1 {
		b.queued[u], b.work = true, append(b.work, u)
	}
}

// findWork lists, in order, the nodes that can reach one that has moved: by inert steps, and then
// one that is not. No other node of their classes can, so they differ from all those.
func (b *brancher) findWork(first bool) {
	b.work = b.work[:0]
	for u := 0; first && u < b.Nodes(); u++ {
		b.queue(uint32(u))
	}
	for _, v := range b.moved {
		for _, e := range b.into.Out(v) {
			if u := e.Target(); !b.isInert(u, e.Label(), v) {
				b.queue(u)
			}
		}
	}
	for i := 0; i < len(b.work); i++ { //nolint:intrange // the list grows
		v := b.work[i]
		for _, e := range digraph.WithLabel(b.into.Out(v), b.tau) {
			if u := e.Target(); b.isInert(u, b.tau, v) {
				b.queue(u)
			}
		}
	}
	slices.Sort(b.work)
}

func (b *brancher) group(ctx context.Context) error {
	const checkEvery = 1 << 12
	n := len(b.work)
	b.lengths, b.firsts, b.signatures = mem.Resize(b.lengths, n), mem.Resize(b.firsts, n), mem.Resize(b.signatures, n)
	known := map[string]uint32{}
	for i, u := range b.work {
		if i%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		b.positions[u] = uint32(i)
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
	key := string(mem.Bytes(append(items, digraph.Edge(b.classes[b.work[position]]))))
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
