package pivot

import (
	"math"
	"slices"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/simd"
)

func (j *join) shouldSweep() bool {
	workers := engine.TileWorkers(j.Run)
	if workers == 0 || j.isRTiny() {
		return false
	}
	cost := j.sweepCost()
	if !j.OnlyCounts {
		const smallBlocks = 2 // it gives more of those, which on baskets and clicks take half as long again to list
		cost *= smallBlocks
	}
	// Where pairs are rare, signatures settle nearly all, and the groups cost only so much of their estimate.
	const withRarePairs = 0.4
	cost /= float64(workers)
	rival := j.sweepBias * j.groupsCost() / float64(j.Threads)
	return cost < withRarePairs*rival || cost < rival && j.arePairsCommon()
}

// arePairsCommon reports whether samples of both sides have several proper containments of two elements or more.
func (j *join) arePairsCommon() bool {
	rows := slices.Collect(glance(j.R))
	sigs := make([]uint64, len(rows))
	for i, row := range rows {
		sign(sigs[i:i+1], row...)
	}
	const tried, several = 1024, 4 // sets, and pairs
	pairs := 0
	for set := range sample(j.S, 0, uint32(j.S.Len()), 1+j.S.Len()/tried) {
		var sig [1]uint64
		sign(sig[:], set...)
		for i, row := range rows {
			if sig[0]&^sigs[i] == 0 && 1 < len(set) && len(set) < len(row) && simd.Subset(set, row) {
				pairs++
			}
		}
		if pairs >= several {
			return true
		}
	}
	return false
}

// The costs below are in nanoseconds. They were fitted to 26 public and generated inputs of many shapes.

func (j *join) sweepCost() float64 {
	const (
		perElement, perRow, perColumn = 2, 60, 200
		perTry, perTryAndColumn       = 1.5, 1e-4 // more columns miss the cache more often
		perSurvivor                   = 16
	)
	rows, domain := float64(j.R.Len()), float64(j.Domain)
	count := math.Ceil(rows / float64(j.tileRows))
	// A set that a sample has too is likely to be so common that, once merged, it costs next to nothing.
	const leastStride, mostSampled = 64, 1 << 13
	isCommon := map[uint64]bool{}
	for set := range sample(j.S, 0, uint32(j.S.Len()), max(leastStride, j.S.Len()/mostSampled)) {
		isCommon[engine.HashSet(set)] = true
	}
	tries := j.sumOverS(func(set []uint32, candidates float64) float64 {
		if isCommon[engine.HashSet(set)] {
			return 0
		}
		withPivot, surviving := count*(1-math.Exp(-candidates/count)), min(1, 2*candidates/rows)
		return withPivot * (perTry + perTryAndColumn*domain + perSurvivor*surviving)
	})
	return tries + float64(perElement*(len(j.R.Elems)+len(j.S.Elems))+perRow*j.S.Len()) + perColumn*domain
}

func (j *join) groupsCost() float64 {
	const (
		perRow, perTile                = 40, 30
		perRare, perCommon, andPerWord = 12, 30, 3 // a signed element of R, which if it is common lists its row
	)
	var hits, cost float64
	for row := range glance(j.R) {
		for _, e := range row {
			hits++
			if j.rarity.candidates(e) > j.lightMembers {
				cost += float64(perCommon + andPerWord*j.signer.words)
			} else {
				cost += perRare
			}
		}
	}
	streaming := cost / max(hits, 1) * j.signer.share * float64(len(j.R.Elems))
	sieving := j.sumOverS(func(_ []uint32, candidates float64) float64 { return perTile * candidates / float64(j.tileRows) })
	return streaming + sieving + float64(len(j.R.Elems)+len(j.S.Elems)+perRow*j.S.Len())
}

// sumOverS estimates a sum over the sets of two elements or more. The others are few once they are merged.
func (j *join) sumOverS(term func(set []uint32, candidates float64) float64) float64 {
	var seen, sum float64
	for set := range glance(j.S) {
		seen++
		if len(set) > 1 {
			sum += term(set, float64(j.rarity.candidates(j.rarity.rarest(set))))
		}
	}
	return sum / seen * float64(j.S.Len())
}
