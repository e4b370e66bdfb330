package disk

import (
	"context"
	"math"

	"github.com/scjoin/scjoin/internal/question"
)

// A Relation is what an estimate knows of one side.
type Relation struct {
	Weight   int64
	MeanSize int

	// Sample calls each with the sets in about so many bytes of the rows, and with their shares of
	// the weight of all.
	Sample func(bytes int64, each func(set []uint32, weight int64)) error
}

// A Problem is a join that is too large for the memory.
type Problem struct {
	Rule
	Containers, Contained Relation
	Memory                int64 // in which two blocks are joined
	MostPartitions        int
}

// A Plan is a strategy, with the weight that it would put in each partition.
type Plan struct {
	Strategy question.Strategy
	Router   Router // nil for Blocks

	containers, contained []int64
	allContainers         int64
}

// Partitions returns their number.
func (p Plan) Partitions() int { return len(p.contained) }

// TakesAll reports whether a partition gets all containers. Where it needs most of them,
// joining the rest costs less than a copy.
func (p Plan) TakesAll(partition int) bool {
	const most = 0.6
	return p.Router == nil || p.Router.TakesAll(partition) || float64(p.containers[partition]) > most*float64(p.allContainers)
}

// cost is the weight that goes through joins in memory, where a block is joined once
// for each block of the other side, and through routing.
func (p Plan) cost(blockWeight int64) (cost float64) {
	const routing = 1.0 // what it costs to read, route and write a row, in joins of that row
	blocks := func(weight int64) float64 { return math.Ceil(float64(weight) / float64(blockWeight)) }
	for partition, contained := range p.contained {
		containers := p.allContainers
		if !p.TakesAll(partition) {
			containers = p.containers[partition]
			cost += routing * float64(containers)
		}
		if p.Router != nil {
			cost += routing * float64(contained)
		}
		cost += float64(containers)*blocks(contained) + float64(contained)*blocks(containers)
	}
	return cost
}

func (p Problem) blockWeight() int64 { return p.Memory / 2 }

// partitions returns how many the contained sets need.
func (p Problem) partitions() int {
	const fill = 0.7 // of a block; the containers get the rest, and so the contained are indexed less often
	needed := math.Ceil(float64(p.Contained.Weight) / (fill * float64(p.blockWeight())))
	return min(max(int(needed), 2), p.MostPartitions)
}

// The bytes of a sample.
const samplePerPartition, leastSample = 256 << 10, 8 << 20

// Cheapest estimates the strategies that are allowed, and returns the best.
func (p Problem) Cheapest(ctx context.Context, allowed question.Strategy) (Plan, error) {
	sample := max(int64(p.partitions())*samplePerPartition, leastSample)
	best := Plan{Strategy: question.ByBlock, contained: []int64{p.Contained.Weight}, allContainers: p.Containers.Weight}
	for _, strategy := range []question.Strategy{question.ByElement, question.BySignature} {
		if allowed != question.Cheapest && allowed != strategy {
			continue
		}
		plan, err := p.estimate(ctx, strategy, sample)
		if err != nil {
			return Plan{}, err
		}
		if allowed == strategy || plan.cost(p.blockWeight()) < best.cost(p.blockWeight()) {
			best = plan
		}
	}
	if best.Strategy == question.BySignature { // to route by which a sample is not enough
		return p.estimate(ctx, question.BySignature, math.MaxInt64)
	}
	return best, nil
}

func (p Problem) estimate(ctx context.Context, strategy question.Strategy, sample int64) (plan Plan, err error) {
	if strategy == question.ByElement {
		plan, err = p.byElement(sample)
	} else {
		plan, err = p.bySignature(ctx, sample)
	}
	if err != nil {
		return Plan{}, err
	}

	var (
		targets []int
		row     int64
	)
	plan.containers, plan.allContainers = make([]int64, plan.Partitions()), p.Containers.Weight
	lastTaken := make([]int64, plan.Partitions())
	err = p.Containers.Sample(leastSample, func(set []uint32, weight int64) {
		row++
		targets = plan.Router.Targets(targets[:0], set)
		for _, partition := range targets {
			if lastTaken[partition] != row {
				lastTaken[partition] = row
				plan.containers[partition] += weight
			}
		}
	})
	return plan, err
}

func (p Problem) byElement(sample int64) (Plan, error) {
	router := newByElement(p.Rule, p.Memory/2)
	if err := p.Containers.Sample(sample, func(set []uint32, _ int64) { router.Count(set) }); err != nil {
		return Plan{}, err
	}
	router.Rank()
	err := p.Contained.Sample(sample, router.Learn)
	return Plan{Strategy: question.ByElement, Router: router, contained: router.Seal(p.partitions())}, err
}

func (p Problem) bySignature(ctx context.Context, sample int64) (Plan, error) {
	router := newBySignature(p.Rule, p.Containers.MeanSize)
	if err := p.Contained.Sample(sample, router.Learn); err != nil {
		return Plan{}, err
	}
	weights, err := router.Seal(ctx, p.partitions())
	return Plan{Strategy: question.BySignature, Router: router, contained: weights}, err
}
