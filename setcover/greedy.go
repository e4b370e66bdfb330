package setcover

import (
	"container/heap"
	"math"
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
)

// greedy returns a cover. It takes one row after another, by the reduced cost of what that newly covers.
func (r *relaxation) greedy(holders *rel.Flat) (cover []uint32) {
	const rowsForAGreedy = 5
	isCovered := make([]bool, r.elements)
	score := func(row uint32) float64 {
		reduced, fresh := float64(r.costs[row]), 0.0
		for _, e := range r.sets.Row(row) {
			if !isCovered[e] {
				reduced, fresh = reduced-r.prices[e], fresh+1
			}
		}
		switch {
		case fresh == 0:
			return math.Inf(1)
		case reduced < 0:
			return reduced * fresh
		}
		return reduced / fresh
	}
	var waiting offers
	for _, row := range r.core(holders, rowsForAGreedy) {
		waiting = append(waiting, offer{score(row), row})
	}
	heap.Init(&waiting)
	// A score only rises, so one that is still the same when its turn comes is the best.
	for left := r.elements; left > r.spare; {
		first := &waiting[0]
		if now := score(first.row); now > first.score {
			first.score = now
			heap.Fix(&waiting, 0)
			continue
		}
		cover = append(cover, first.row)
		for _, e := range r.sets.Row(first.row) {
			if !isCovered[e] {
				isCovered[e], left = true, left-1
			}
		}
	}
	return r.withoutNeedless(cover)
}

// core returns the few rows of each element that have the lowest reduced costs.
func (r *relaxation) core(holders *rel.Flat, few int) (rows []uint32) {
	isTaken, room := make([]bool, r.rows()), make([]uint32, few)
	for e := range uint32(r.elements) {
		best := room[:0]
		for _, row := range holders.Row(e) {
			at := len(best)
			for at > 0 && r.reduced[row] < r.reduced[best[at-1]] {
				at--
			}
			if at < few {
				best = slices.Insert(best[:min(len(best), few-1)], at, row)
			}
		}
		rows = appendUntaken(rows, best, isTaken)
	}
	return rows
}

type offer struct {
	score float64
	row   uint32
}

// offers is a heap of a fixed length, with the lowest score first.
type offers []offer

func (o offers) Len() int           { return len(o) }
func (o offers) Less(i, k int) bool { return o[i].score < o[k].score }
func (o offers) Swap(i, k int)      { o[i], o[k] = o[k], o[i] }
func (offers) Push(any)             { panic("offers do not grow") }
func (offers) Pop() any             { panic("offers do not shrink") }
