package near

import (
	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// Long rows are candidates of very many groups. Where R has few tiles, it is less work to try each
// class on the columns of each tile.

// telling is how many of its rarest elements rule a set out of most tiles.
func telling(slack int) int { return 2*slack + 4 }

// tryCost returns about how many nanoseconds it takes to try a set on a tile.
func tryCost(slack int) float64 {
	const perTry, perStep = 12, 1.5
	return perTry + perStep*float64(telling(slack))
}

// shouldSweep compares two estimates in nanoseconds. That of the groups leaves out what they verify.
func (j *missingJoin) shouldSweep() bool {
	const perListed, perCandidate, perWord = 8, 10, 3
	workers := engine.TileWorkers(j.Run)
	if workers == 0 {
		return false
	}
	var bySweep, byGroups float64
	isPivot, tileRows := make([]bool, j.Domain), float64(j.tileRows)
	for class := range uint32(j.classes.Len()) {
		pivots := j.pivots.Row(class)
		try := tryCost(len(pivots) - 1)
		bySweep += try * (1 + float64(j.R.Len())/tileRows)
		for _, e := range pivots {
			byGroups += try * (1 + float64(j.rarity[e])/tileRows)
			isPivot[e] = true
		}
	}
	candidateCost := perCandidate + perWord*j.signatureKind().words
	for e, is := range isPivot {
		if is {
			byGroups += float64(candidateCost) * float64(j.rarity[e])
		}
	}
	byGroups += float64(perListed * len(j.R.Elems))
	return bySweep/float64(workers) < j.sweepBias*byGroups/float64(j.Threads)
}

// paths returns each class's elements, the telling ones first.
func (j *missingJoin) paths(slack Slack) *rel.Flat {
	rarest := j.rarity.pivots(j.Run, j.classes, func(size int) int { return min(size, telling(slack.Of(size))) })
	paths := &rel.Flat{Elems: sys.Unset[uint32](len(j.S.Elems))[:0]}
	for class := range uint32(j.classes.Len()) {
		first := rarest.Row(class)
		paths.Elems = append(paths.Elems, first...)
		for _, e := range j.classes.Set(class) {
			if j.rarity.key(e) > j.rarity.key(first[len(first)-1]) {
				paths.Elems = append(paths.Elems, e)
			}
		}
		paths.EndRow()
	}
	return paths
}

func (j *missingJoin) sweep(slack Slack) {
	paths, slacks := j.paths(slack), make([]int, j.classes.Len())
	for class := range slacks {
		slacks[class] = slack.Of(paths.Size(uint32(class)))
	}
	if j.Stopped() {
		return
	}
	engine.Sweep(j.Run, j.tileRows, 1, func(worker int, t *engine.Tile) {
		var (
			all      simd.Column
			expanded simd.RowBuffer
		)
		all.Fill(len(t.Rows))
		for class, slack := range slacks {
			path, rows, alive := paths.Row(uint32(class)), j.classes.Rows(uint32(class)), all
			if len(path)-slack <= t.Longest && !j.Settled(rows) && simd.Tolerate(&alive, t.Columns, path, slack) {
				j.Emit(worker, simd.Expand(&expanded, &alive, t.Rows), rows)
			}
		}
	})
}
