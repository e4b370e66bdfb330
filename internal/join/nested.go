package join

import "github.com/scjoin/scjoin/internal/engine"

// This file is the plain baseline: it compares every pair of rows.

// nestedJoin delivers every pair of rows whose sets match.
func nestedJoin(run *engine.Run, match func(r, s []uint32) bool) {
	found := make([][]uint32, run.Threads)
	run.Rows(run.S.Len(), 1, func(worker int, s uint32) {
		rows, set := found[worker][:0], run.S.Row(s)
		for r := range uint32(run.R.Len()) {
			if match(run.R.Row(r), set) {
				rows = append(rows, r)
			}
		}
		run.Emit(worker, rows, []uint32{s})
		found[worker] = rows
	})
}
