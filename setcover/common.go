package setcover

import (
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// Many sets may have the same few common elements, and each would go through all rows of those. But of the rows that have none of
// a set's other elements, only the cheapest for each combination of the common ones can be needed. Those stand in for the rest.

// commonRows is how many rows make an element common. It is a variable so that tests can lower it.
var commonRows = 512

// mostCommon is how many common elements a set may have. With more, few sets would have the same ones.
const mostCommon = 12

// shorten takes the needless rows out of the lists of a set's common elements.
func (w *worker) shorten(lists [][]uint32, elementOf func(list int) uint32) {
	var common, needed []uint32
	listed := 0
	for i, rows := range lists {
		if len(rows) >= commonRows {
			common, listed = append(common, elementOf(i)), listed+len(rows)
		}
	}
	if len(common) == 0 || len(common) > mostCommon {
		return
	}
	for _, rows := range lists {
		if len(rows) < commonRows {
			needed = append(needed, rows...)
		}
	}
	if len(needed)*len(common) > listed {
		return
	}
	needed = new(simd.Sorter).Set(append(needed, w.standInsFor(common)...))
	for i, rows := range lists {
		if len(rows) < commonRows {
			continue
		}
		lists[i] = nil
		for _, row := range needed {
			if rows = rows[rel.Gallop(rows, row):]; len(rows) > 0 && rows[0] == row {
				lists[i] = append(lists[i], row)
			}
		}
	}
}

func (w *worker) standInsFor(common []uint32) []uint32 {
	const mostRemembered = 1 << 12
	key := string(sys.Bytes(common))
	if rows, isKnown := w.standIns[key]; isKnown {
		return rows
	}
	if w.standIns == nil || len(w.standIns) == mostRemembered {
		w.standIns = map[string][]uint32{}
	}
	combinationOf := w.shared // which is free between sets
	for bit, e := range common {
		for _, row := range w.holders.Row(e) {
			combinationOf[row] |= 1 << bit
		}
	}
	cheapest := make([]uint32, 1<<len(common)) // plus one
	for _, e := range common {
		for _, row := range w.holders.Row(e) {
			if best := &cheapest[combinationOf[row]]; *best == 0 || w.isCheaper(row, *best-1) {
				*best = row + 1
			}
			combinationOf[row] = 0
		}
	}
	var rows []uint32
	for _, best := range cheapest[1:] {
		if best > 0 {
			rows = append(rows, best-1)
		}
	}
	w.standIns[key] = rows
	return rows
}

// isCheaper compares two rows that have the same elements of a set.
func (w *worker) isCheaper(a, b uint32) bool {
	if w.LeastExcess {
		return w.rows.Size(a) < w.rows.Size(b)
	}
	return w.costs.byRow[a] < w.costs.byRow[b]
}
