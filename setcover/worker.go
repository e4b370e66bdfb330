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

	standIns map[string][]uint32 // by some common elements
}

func (in *input) newWorker(s solver) *worker {
	return &worker{input: in, solver: s, shared: make([]uint32, in.rows.Len()), placeOf: make([]uint32, in.rows.Len())}
}

func (w *worker) cover(wanted uint32) Cover {
	set := w.wanted.Row(wanted)
	p, positions := w.problemOf(set)
	uncoverable := len(set) - p.elements
	p.spare = w.spareOf(len(set), uncoverable)
	ids := p.ids
	p.ids = rel.Sequence(len(ids))
	chosen, bound := w.solve(p)
	chosen = p.withoutNeedless(chosen)
	slices.SortFunc(chosen, func(a, b uint32) int { return cmp.Compare(ids[a], ids[b]) })

	cost := p.costOf(chosen)
	c := Cover{Optimal: cost == bound, Uncovered: uncoverable}
	if w.LeastExcess {
		cost, bound = cost/excessUnit(set), bound/excessUnit(set)
	}
	c.Cost, c.LowerBound = w.costs.value(cost), w.costs.value(bound)
	for _, row := range chosen {
		c.Rows = append(c.Rows, int(ids[row]))
		if w.ShowExtra {
			c.Extra = append(c.Extra, w.extraOf(ids[row], wanted))
		}
	}
	if !w.Explain {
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

// excessUnit is the cost of one element too many. Each row costs one more, and no cover of the set has as many rows.
func excessUnit(set []uint32) int64 { return int64(len(set)) + 1 }

// costOf returns that of a row, once its shared elements have been counted.
func (w *worker) costOf(row uint32, set []uint32) int64 {
	if w.LeastExcess {
		return int64(w.rows.Size(row)-int(w.shared[row]))*excessUnit(set) + 1
	}
	return w.costs.byRow[row]
}

// problemOf returns the rows that may be needed for a set, cut down to its elements. It also returns the
// position in the set of each element that some row has.
func (w *worker) problemOf(set []uint32) (p *problem, positions []int) {
	for i, e := range set {
		if w.holders.Size(e) > 0 {
			positions = append(positions, i)
		}
	}
	slices.SortFunc(positions, func(a, b int) int { return cmp.Compare(w.ranks[set[a]], w.ranks[set[b]]) })
	lists := make([][]uint32, len(positions))
	for i, position := range positions {
		lists[i] = w.holders.Row(set[position])
	}
	w.shorten(lists, func(i int) uint32 { return set[positions[i]] })
	for _, rows := range lists {
		for _, row := range rows {
			w.shared[row]++
		}
	}
	p = new(problem)
	var byElement rel.Flat
	for _, rows := range lists {
		// Most rows have just one of the elements, and can do no more than that one's best row.
		best := w.bestOf(rows, set)
		for _, row := range rows {
			if w.shared[row] > 1 || row == best {
				byElement.Elems = append(byElement.Elems, w.place(p, row, set))
			}
		}
		byElement.EndRow()
	}
	for _, rows := range lists {
		for _, row := range rows {
			w.shared[row], w.placeOf[row] = 0, 0
		}
	}
	p.sets, p.elements = byElement.Invert(len(p.ids)), byElement.Len()
	return p, positions
}

// bestOf returns the cheapest of some rows, and of those the first that has the most of the set.
func (w *worker) bestOf(rows, set []uint32) uint32 {
	best, least := rows[0], w.costOf(rows[0], set)
	for _, row := range rows[1:] {
		if cost := w.costOf(row, set); cost < least || cost == least && w.shared[row] > w.shared[best] {
			best, least = row, cost
		}
	}
	return best
}

// place returns a row's number in a problem, which gets it if it is new.
func (w *worker) place(p *problem, row uint32, set []uint32) uint32 {
	if w.placeOf[row] == 0 {
		p.ids, p.costs = append(p.ids, row), append(p.costs, w.costOf(row, set))
		w.placeOf[row] = uint32(len(p.ids))
	}
	return w.placeOf[row] - 1
}
