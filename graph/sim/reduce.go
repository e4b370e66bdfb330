package sim

import (
	"github.com/scjoin/scjoin/graph/internal/digraph"
)

// A reducer drops the moves that others simulate.
type reducer struct {
	below  [][]uint32
	beaten []uint64 // by class: the number of the last group in which it was beaten
	group  uint64
	moves  []digraph.Edge
}

// appendReduced appends the reduced signature of some edges, given each node's class.
func (r *reducer) appendReduced(dst, edges []digraph.Edge, classes []uint32) []digraph.Edge {
	r.beaten = append(r.beaten, make([]uint64, len(r.below)-len(r.beaten))...)
	r.moves = r.moves[:0]
	for _, e := range edges {
		r.moves = append(r.moves, digraph.NewEdge(e.Label(), classes[e.Target()]))
	}
	for moves := digraph.Tidy(r.moves); len(moves) > 0; {
		alike := digraph.WithLabel(moves, moves[0].Label())
		r.group++
		if len(alike) > 1 {
			r.markBeaten(alike)
		}
		for _, move := range alike {
			if r.beaten[move.Target()] != r.group {
				dst = append(dst, move)
			}
		}
		moves = moves[len(alike):]
	}
	return dst
}

// markBeaten marks, among moves of one label, the classes that another simulates.
func (r *reducer) markBeaten(moves []digraph.Edge) {
	const searchCost = 16 // in steps along a list
	for _, move := range moves {
		upper := move.Target()
		switch below := r.below[upper]; {
		case r.beaten[upper] == r.group: // what it simulates, its better does too
		case len(below) < searchCost*len(moves):
			for _, class := range below {
				r.beaten[class] = r.group
			}
			r.beaten[upper] = 0
		default:
			for _, other := range moves {
				if other != move && r.beaten[other.Target()] != r.group && has(below, other.Target()) {
					r.beaten[other.Target()] = r.group
				}
			}
		}
	}
}
