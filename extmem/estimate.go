package extmem

import (
	"math"

	xplan "github.com/scjoin/scjoin/internal/join/plan"

	"github.com/scjoin/scjoin/internal/spill/spool"
)

// An estimate is the weight that a strategy would put in each partition.
type estimate struct {
	strategy     Strategy
	router       xplan.Router // nil for ByBlock
	outer, inner []int64
	allOuter     int64
}

// takesAll reports whether a partition gets all containers. Where it needs most of them,
// joining the rest costs less than a copy.
func (e estimate) takesAll(p int) bool {
	const most = 0.6
	return e.router == nil || e.router.TakesAll(p) || float64(e.outer[p]) > most*float64(e.allOuter)
}

// cost is the weight that goes through joins in memory, where a block is joined once
// for each block of the other side, and through routing.
func (e estimate) cost(blockWeight int64) (cost float64) {
	const routing = 1.0 // what it costs to read, route and write a row, in joins of that row
	blocks := func(weight int64) float64 { return math.Ceil(float64(weight) / float64(blockWeight)) }
	for p, inner := range e.inner {
		outer := e.allOuter
		if !e.takesAll(p) {
			outer = e.outer[p]
			cost += routing * float64(outer)
		}
		if e.router != nil {
			cost += routing * float64(inner)
		}
		cost += float64(outer)*blocks(inner) + float64(inner)*blocks(outer)
	}
	return cost
}

// partitionsFor returns how many partitions some contained sets need.
func (j *job) partitionsFor(inner spool.Span) int {
	const (
		fill        = 0.7      // of a block; the containers get the rest, and so the contained are indexed less often
		leastBuffer = 16 << 10 // of each partition's writer
		least, most = 8, 4096  // that are allowed, whatever the memory
	)
	needed := math.Ceil(float64(j.weigh(inner.Size)) / (fill * float64(j.blockWeight())))
	allowed := min(max(j.Working/leastBuffer, least), most)
	return int(min(max(int64(needed), 2), allowed))
}

// sample calls each with the sets in about so many bytes of some rows, and with their shares
// of the weight of all.
func (j *job) sample(all spool.Span, bytes int64, each func(set []uint32, weight int64)) error {
	plain := j.reader.Weights.Of(spool.Size{Rows: all.Rows, Elements: all.Elements})
	scale := float64(j.weigh(all.Size)) / float64(plain) * max(1, float64(all.To-all.From)/float64(bytes))
	return all.Sample(j.ctx, j.dir, bytes, func(rows *spool.Rows) error {
		for i := range uint32(rows.Len()) {
			weight := j.reader.Weights.Of(spool.Size{Rows: 1, Elements: int64(rows.Size(i))})
			each(rows.Row(i), int64(scale*float64(weight)))
		}
		return nil
	})
}

// cheapest estimates the strategies that are allowed, and returns the best.
func (j *job) cheapest(allowed Strategy, sides [2]spool.Span) (estimate, error) {
	const perPartition, leastSample = 256 << 10, 8 << 20 // bytes
	outerSide, innerSide := j.roles()
	outer, inner := sides[outerSide], sides[innerSide]
	n := j.partitionsFor(inner)
	bytes := max(int64(n)*perPartition, leastSample)

	routed := map[Strategy]func(outer, inner spool.Span, n int, bytes int64) (estimate, error){ByElement: j.byElement, BySignature: j.bySignature}
	best := estimate{strategy: ByBlock, inner: []int64{j.weigh(inner.Size)}, allOuter: j.weigh(outer.Size)}
	for _, strategy := range []Strategy{ByElement, BySignature} {
		if allowed != Auto && allowed != strategy {
			continue
		}
		e, err := routed[strategy](outer, inner, n, bytes)
		if err == nil {
			err = j.estimateOuter(&e, outer, leastSample)
		}
		if err != nil {
			return e, err
		}
		if allowed == strategy || e.cost(j.blockWeight()) < best.cost(j.blockWeight()) {
			best = e
		}
	}
	if best.strategy != BySignature {
		return best, nil
	}
	// To route by signature, a sample is not enough.
	e, err := j.bySignature(outer, inner, n, inner.To-inner.From)
	if err != nil {
		return e, err
	}
	return e, j.estimateOuter(&e, outer, leastSample)
}

func (j *job) byElement(outer, inner spool.Span, n int, bytes int64) (estimate, error) {
	router := xplan.NewByElement(j.rule(), j.Working/2)
	if err := j.sample(outer, bytes, func(set []uint32, _ int64) { router.Count(set) }); err != nil {
		return estimate{}, err
	}
	router.Rank()
	err := j.sample(inner, bytes, router.Learn)
	return estimate{strategy: ByElement, router: router, inner: router.Seal(n)}, err
}

func (j *job) bySignature(outer, inner spool.Span, n int, bytes int64) (estimate, error) {
	router := xplan.NewBySignature(j.rule(), int(outer.Elements/max(outer.Rows, 1)))
	if err := j.sample(inner, bytes, router.Learn); err != nil {
		return estimate{}, err
	}
	weights, err := router.Seal(j.ctx, n)
	return estimate{strategy: BySignature, router: router, inner: weights}, err
}

// estimateOuter fills in how many containers each partition would get.
func (j *job) estimateOuter(e *estimate, outer spool.Span, bytes int64) error {
	var (
		targets []int
		row     int64
	)
	e.outer, e.allOuter = make([]int64, len(e.inner)), j.weigh(outer.Size)
	lastTaken := make([]int64, len(e.inner))
	return j.sample(outer, bytes, func(set []uint32, weight int64) {
		row++
		targets = e.router.Targets(targets[:0], set)
		for _, p := range targets {
			if lastTaken[p] != row {
				lastTaken[p] = row
				e.outer[p] += weight
			}
		}
	})
}
