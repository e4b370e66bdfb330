package setcover

import (
	"cmp"
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
)

// A worker is one thread's means to cover sets.
type worker struct {
	*input
	solver
	// Both go by row, and are zero between sets.
	shared  []uint32 // how many of the set's elements it has
	placeOf []uint32 // its place in the problem that is being made, plus one
}

func (in *input) newWorker(s solver) *worker {
	return &worker{input: in, solver: s, shared: make([]uint32, in.rows.Len()), placeOf: make([]uint32, in.rows.Len())}
}

func (w *worker) cover(wanted uint32) Cover {
	p, positions := w.problemOf(w.wanted.Row(wanted))
	ids := p.ids
	p.ids = rel.Sequence(len(ids))
	chosen, bound := w.solve(p)
	chosen = p.withoutNeedless(chosen)
	slices.SortFunc(chosen, func(a, b uint32) int { return cmp.Compare(ids[a], ids[b]) })
	cost := p.costOf(chosen)
	c := Cover{Cost: w.costs.value(cost), LowerBound: w.costs.value(bound), Optimal: cost == bound}
	c.Uncovered = w.wanted.Size(wanted) - p.elements
	for _, row := range chosen {
		c.Rows = append(c.Rows, int(ids[row]))
	}
	if w.textOf == nil {
		return c
	}
	times := p.timesCovered(chosen)
	for _, row := range chosen {
		var alone []string
		for _, e := range p.sets.Row(row) {
			if times[e] == 1 {
				alone = append(alone, w.textOf(wanted, positions[e]))
			}
		}
		slices.SortFunc(alone, rel.CompareTexts)
		c.Alone = append(c.Alone, alone)
	}
	return c
}

// problemOf returns the rows that have any of a set, cut down to its elements. It also returns the
// position in the set of each element that some row has.
func (w *worker) problemOf(set []uint32) (p *problem, positions []int) {
	for _, e := range set {
		for _, row := range w.holders.Row(e) {
			w.shared[row]++
		}
	}
	p = new(problem)
	var byElement rel.Flat
	for i, e := range set {
		if w.holders.Size(e) == 0 {
			continue
		}
		// Most rows have just one of the elements, and can do no more than that one's best row.
		best := w.bestOf(w.holders.Row(e))
		for _, row := range w.holders.Row(e) {
			if w.shared[row] > 1 || row == best {
				byElement.Elems = append(byElement.Elems, w.place(p, row))
			}
		}
		byElement.EndRow()
		positions = append(positions, i)
	}
	for _, e := range set {
		for _, row := range w.holders.Row(e) {
			w.shared[row], w.placeOf[row] = 0, 0
		}
	}
	p.sets, p.elements = byElement.Invert(len(p.ids)), byElement.Len()
	return p, positions
}

// bestOf returns the cheapest of some rows, and of those the first that has the most of the set.
func (w *worker) bestOf(rows []uint32) uint32 {
	costs, best := w.costs.byRow, rows[0]
	for _, row := range rows[1:] {
		if costs[row] < costs[best] || costs[row] == costs[best] && w.shared[row] > w.shared[best] {
			best = row
		}
	}
	return best
}

// place returns a row's number in a problem, which gets it if it is new.
func (w *worker) place(p *problem, row uint32) uint32 {
	if w.placeOf[row] == 0 {
		p.ids, p.costs = append(p.ids, row), append(p.costs, w.costs.byRow[row])
		w.placeOf[row] = uint32(len(p.ids))
	}
	return w.placeOf[row] - 1
}
