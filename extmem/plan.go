package extmem

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/file/rowfile"
	"github.com/scjoin/scjoin/internal/join/partition"
)

// A plan is the partitions of a join. Within one, every file of R meets every file of S.
type plan struct {
	Strategy   Strategy `json:"strategy"`
	Partitions []part   `json:"partitions"`
}

type part struct {
	Files [2][]rowfile.File `json:"files"` // by side
}

// roles returns the side whose sets contain, and the side whose sets are contained.
func (j *job) roles() (outer, inner int) {
	if j.Join.Op == scjoin.Within {
		return sideS, sideR
	}
	return sideR, sideS
}

// split chooses a strategy, and routes the rows to its partitions.
func (j *job) split() error {
	if j.journal.plan != nil {
		return nil
	}
	p := &plan{ByBlock, []part{{[2][]rowfile.File{j.inputs[sideR].Files, j.inputs[sideS].Files}}}}
	blocks := min(len(j.inputs[sideR].Files), len(j.inputs[sideS].Files))
	// Routing reads and writes everything once more, which few blocks cannot repay.
	if strategy := cmp.Or(j.Strategy, Auto); strategy != ByBlock && (strategy != Auto || blocks > 6) {
		best, err := j.cheapest(strategy)
		if err == nil && best.router != nil {
			p.Strategy = best.strategy
			p.Partitions, err = j.route(best.router, len(best.inner))
		}
		if err != nil {
			return err
		}
	}
	return j.journal.record(entry{Plan: p})
}

// An estimate is the weight that a strategy would put in each partition.
type estimate struct {
	strategy     Strategy
	router       partition.Router // nil for ByBlock
	outer, inner []int64
}

// routing is what it costs to read, route and write a row, in joins of that row.
const routing = 3.0

// cost is the weight that goes through joins in memory, where a block is joined once
// for each block of the other side, and through routing.
func (e estimate) cost(blockWeight int64) (cost float64) {
	blocks := func(weight int64) float64 { return math.Ceil(float64(weight) / float64(blockWeight)) }
	for p := range e.inner {
		cost += float64(e.outer[p])*blocks(e.inner[p]) + float64(e.inner[p])*blocks(e.outer[p])
		if e.router != nil {
			if cost += routing * float64(e.inner[p]); !e.router.TakesAll(p) {
				cost += routing / 2 * float64(e.outer[p])
			}
		}
	}
	return cost
}

// scanSets calls f with the hashes of each set of some files, and its share of its file's weight.
func (j *job) scanSets(files []rowfile.File, report func(float64), f func(rows *rowfile.Rows, i int, set []uint64, weight int64) error) error {
	var (
		set  []uint64
		done int64
	)
	total := rowfile.Weight(files)
	for _, file := range files {
		scale := float64(file.Weight) / float64(j.weights.Of(file.Rows, file.Elements, 0, 0))
		err := file.Scan(j.dir, func(rows *rowfile.Rows) error {
			for i := range rows.Len() {
				set = rows.Hashes(set[:0], i)
				weight := int64(scale * float64(j.weights.Of(1, len(set), 0, 0)))
				if err := f(rows, i, set, weight); err != nil {
					return err
				}
				done += weight
			}
			report(float64(done) / float64(total))
			return j.ctx.Err()
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// sampleSets is scanSets for a few files spread over all, and for at most so much
// weight of each.
func (j *job) sampleSets(files []rowfile.File, most int64, f func(set []uint64, weight int64)) (sampled int64, err error) {
	const few = 3
	for n := range min(few, len(files)) {
		at, limit := n*len(files)/min(few, len(files)), sampled+most
		err := j.scanSets(files[at:at+1], func(float64) {}, func(_ *rowfile.Rows, _ int, set []uint64, weight int64) error {
			if f(set, weight); sampled+weight > limit {
				return errEnough
			}
			sampled += weight
			return nil
		})
		if err != nil && !errors.Is(err, errEnough) {
			return 0, err
		}
	}
	return sampled, nil
}

// mostPartitions keeps the files that are open at once within the usual limits.
const mostPartitions = 200

// cheapest estimates the strategies that are allowed, and returns the best. It reads
// all of the contained side, and samples of the other.
func (j *job) cheapest(allowed Strategy) (estimate, error) {
	outerSide, innerSide := j.roles()
	outer, inner := j.inputs[outerSide], j.inputs[innerSide]
	// A partition's writer needs a buffer. A margin keeps most partitions within one block.
	n := int(min(mostPartitions, max(j.Working/(256<<10), 8), 2+rowfile.Weight(inner.Files)*9/8/(j.Working/2)))
	byElement := &partition.ByElement{Rule: j.rule(), Partitions: n, Sketch: partition.NewSketch(j.Working / 16), Pivots: make([]uint64, 1+min(j.Working/64, inner.Rows/4))}
	rows, elements := 1, 0
	if _, err := j.sampleSets(outer.Files, j.Working/4, func(set []uint64, _ int64) {
		byElement.Sketch.Add(set)
		rows, elements = rows+1, elements+len(set)
	}); err != nil {
		return estimate{}, err
	}
	bySignature := partition.NewBySignature(j.rule(), elements/rows)

	element := estimate{ByElement, byElement, make([]int64, n+1), make([]int64, n+1)}
	signature := estimate{BySignature, bySignature, make([]int64, n), nil}
	err := j.scanSets(inner.Files, j.progress("planning"), func(_ *rowfile.Rows, _ int, set []uint64, weight int64) error {
		element.inner[byElement.Learn(set)] += weight
		bySignature.Learn(set, weight)
		return nil
	})
	if err == nil {
		signature.inner, err = bySignature.Seal(j.ctx, n)
	}
	if err != nil {
		return estimate{}, err
	}
	if allowed != Auto {
		return map[Strategy]estimate{ByElement: element, BySignature: signature}[allowed], nil
	}

	var targets []int
	routed := []estimate{element, signature}
	sampled, err := j.sampleSets(outer.Files, j.Working/64, func(set []uint64, weight int64) {
		for _, e := range routed {
			targets = e.router.Targets(targets[:0], set)
			for _, p := range targets {
				e.outer[p] += weight
			}
		}
	})
	total := rowfile.Weight(outer.Files)
	best := estimate{ByBlock, nil, []int64{total}, []int64{rowfile.Weight(inner.Files)}}
	for _, e := range routed {
		for p := range e.outer {
			if e.outer[p] = int64(float64(e.outer[p]) * float64(total) / float64(sampled+1)); e.router.TakesAll(p) {
				e.outer[p] = total
			}
		}
		if e.cost(j.Working/2)+routing/2*float64(total) < best.cost(j.Working/2) { // all of the outer side is read once more
			best = e
		}
	}
	return best, err
}

// route writes the partitions.
func (j *job) route(router partition.Router, n int) ([]part, error) {
	outer, inner := j.roles()
	parts := make([]part, n)
	for _, side := range []int{inner, outer} {
		writers := make([]*rowfile.Writer, n)
		for p := range writers {
			writers[p] = j.newWriter([]string{"r", "s"}[side]+"-part", j.Working/int64(4*n))
			defer writers[p].Abandon()
		}
		var targets []int
		err := j.scanSets(j.inputs[side].Files, j.progress("partitioning "+[]string{"R", "S"}[side]), func(rows *rowfile.Rows, i int, set []uint64, _ int64) error {
			if side == inner {
				return writers[router.Home(set)].Add(rows, i)
			}
			targets = router.Targets(targets[:0], set)
			for _, p := range targets {
				if len(parts[p].Files[inner]) > 0 {
					if err := writers[p].Add(rows, i); err != nil {
						return err
					}
				}
			}
			return nil
		})
		for p := 0; p < n && err == nil; p++ {
			if parts[p].Files[side], err = writers[p].Finish(); side == outer && router.TakesAll(p) {
				parts[p].Files[side] = j.inputs[side].Files
			}
		}
		if err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(parts, func(p part) bool { return len(p.Files[outer]) == 0 || len(p.Files[inner]) == 0 }), nil
}
