package sim

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/join/equal"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/budget"
	"github.com/scjoin/scjoin/internal/sys/mem"
	"github.com/scjoin/scjoin/sets"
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
type refiner struct {
	*digraph.Shape
	ctx    context.Context
	memory int64
	join   scjoin.Options

	classes []uint32 // by node, numbered in the order of their first nodes
	below   rel.Flat // by class
}

func (r *refiner) byLabel() {
	bound := 0
	for _, label := range r.NodeLabels {
		bound = max(bound, int(label)+1)
	}
	p := digraph.NewPartition(slices.Clone(r.NodeLabels), bound, nil)
	r.classes, r.below = p.Classes(), rel.Flat{Offsets: []int{0}}
	for c := range p.Sizes() {
		r.below.Append([]uint32{uint32(c)})
	}
}

func (r *refiner) refine() error {
	signatures, moves := r.reducedSignatures()
	distinct := equal.Merge(signatures, 1)
	closures, err := r.closures(moves)
	if err != nil {
		return err
	}
	contained := make([][]uint32, distinct.Len())
	for c := range uint32(distinct.Len()) {
		contained[c] = distinct.Set(c)
		for _, u := range distinct.Rows(c) {
			r.classes[u] = c
		}
	}
	r.below = rel.Flat{Offsets: []int{0}}
	return r.order(contained, closures)
}

// reducedSignatures returns each node's reduced signature, as positions in a sorted
// list of all moves that occur. A node's label is a move too, with a label of its own.
func (r *refiner) reducedSignatures() (*rel.Flat, []digraph.Edge) {
	var (
		all    []digraph.Edge
		ends   = []int{0}
		beaten = make([]uint32, r.below.Len()) // the number of the last group in which a class was beaten
		group  uint32
	)
	for u := range uint32(r.Nodes()) {
		from := len(all)
		for _, e := range r.Out(u) {
			all = append(all, digraph.NewEdge(e.Label(), r.classes[e.Target()]))
		}
		moves := digraph.Tidy(all[from:])
		for all = all[:from]; len(moves) > 0 && r.ctx.Err() == nil; {
			n := 1
			for n < len(moves) && moves[n].Label() == moves[0].Label() {
				n++
			}
			group++
			r.markBeaten(moves[:n], beaten, group)
			for _, m := range moves[:n] {
				if beaten[m.Target()] != group {
					all = append(all, m)
				}
			}
			moves = moves[n:]
		}
		all = append(all, digraph.NewEdge(nodeLabel, r.NodeLabels[u]))
		ends = append(ends, len(all))
	}
	moves := slices.Clone(digraph.Tidy(slices.Clone(all)))
	signatures := &rel.Flat{Offsets: ends, Elems: make([]uint32, len(all))}
	for i, m := range all {
		position, _ := slices.BinarySearch(moves, m)
		signatures.Elems[i] = uint32(position)
	}
	return signatures, moves
}

// nodeLabel is the label of the move that stands for a node's own label.
const nodeLabel = 1<<32 - 1

// markBeaten marks, among moves of one label, the classes that another simulates.
func (r *refiner) markBeaten(moves []digraph.Edge, marks []uint32, mark uint32) {
	for i := 0; i < len(moves) && len(moves) > 1; i++ {
		upper := moves[i].Target()
		switch below := r.below.Row(upper); {
		case marks[upper] == mark: // what it simulates, its better does too
		case len(below) < 16*len(moves):
			for _, c := range below {
				if c != upper {
					marks[c] = mark
				}
			}
		default:
			for _, m := range moves {
				if _, found := slices.BinarySearch(below, m.Target()); found && m.Target() != upper {
					marks[m.Target()] = mark
				}
			}
		}
	}
}

// fits checks the memory for so many numbers. A list that grows needs three times its size.
func (r *refiner) fits(numbers int) error {
	if 12*int64(numbers) > r.memory {
		return fmt.Errorf("%w: it needs more than %s; try a smaller -k", ErrTooLarge, budget.Format(r.memory))
	}
	return r.ctx.Err()
}

// closures returns, for each move, the moves that it simulates.
func (r *refiner) closures(moves []digraph.Edge) (*rel.Flat, error) {
	closures := &rel.Flat{Offsets: []int{0}}
	position := make([]uint32, r.below.Len()) // by class: of its latest move, plus one
	for first, end := 0, 0; first < len(moves); first = end {
		for ; end < len(moves) && moves[end].Label() == moves[first].Label(); end++ {
			if moves[end].Label() != nodeLabel {
				position[moves[end].Target()] = uint32(end + 1)
			}
		}
		for i, m := range moves[first:end] {
			if m.Label() == nodeLabel {
				closures.Append([]uint32{uint32(first + i)})
				continue
			}
			below := r.below.Row(m.Target())
			closures.Elems = mem.Grow(closures.Elems, len(below))
			for _, c := range below {
				if int(position[c]) > first {
					closures.Elems = append(closures.Elems, position[c]-1)
				}
			}
			closures.EndRow()
			if err := r.fits(len(closures.Elems) + len(r.below.Elems)); err != nil {
				return nil, err
			}
		}
	}
	return closures, nil
}

// order fills in below, by joining the closures of the signatures with the signatures.
// The closures may be large, so they are made and joined in parts.
func (r *refiner) order(signatures [][]uint32, closures *rel.Flat) error {
	contained, partSize := sets.FromInts(signatures), int(min(r.memory/64, 1<<26))
	seen := make([]uint32, closures.Len()) // by move: the last class that had it, plus one
	var part [][]uint32
	for class, size := 0, 0; class < len(signatures); class++ {
		var closure []uint32
		for _, move := range signatures[class] {
			for _, m := range closures.Row(move) {
				if seen[m] != uint32(class+1) {
					seen[m], closure = uint32(class+1), append(closure, m)
				}
			}
		}
		if part, size = append(part, closure), size+len(closure); size < partSize && class+1 < len(signatures) && r.ctx.Err() == nil {
			continue
		}
		// Every class simulates itself, so the sorted blocks have each row once.
		var full error
		err := scjoin.Blocks(r.ctx, sets.FromInts(part), contained, r.join, func() sets.Sink {
			return func(b sets.Block) bool {
				if full = r.fits(len(closures.Elems) + len(r.below.Elems) + len(b.S)); full == nil {
					r.below.Elems = mem.Grow(r.below.Elems, len(b.S))
					r.below.Append(b.S)
				}
				return full == nil
			}
		})
		if err = cmp.Or(err, full); err != nil {
			return err
		}
		part, size = part[:0], 0
	}
	return nil
}
