// Package cluster is the set-containment join, and the graph programs of package bsp, as Apache Beam transforms.
//
//	p, scope := beam.NewPipelineWithRoot()
//	r := cluster.Read(scope, "gs://bucket/profiles-*.parquet", setio.Options{})
//	s := cluster.Read(scope, "gs://bucket/wishes-*.parquet", setio.Options{})
//	cluster.WritePairs(scope, "gs://bucket/pairs", r, s, cluster.Options{})
//
// Workers count the elements, plan the partitions from those counts, route the sets
// and join each partition. Every step gives the same output when it is run again, so
// a runner may retry any bundle. Bad options and bad input fail the job.
package cluster

import (
	"cmp"
	"fmt"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/transforms/stats"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/internal/sys/budget"
)

// Namespace is that of the pipeline's metrics.
const Namespace = "scjoin"

// Options adjust a join or a graph program.
type Options struct {
	// Partitions is about how many parts to split the join into. There are more if
	// Memory needs them. Zero means 8.
	Partitions int
	// Memory is the budget, in bytes, of one bundle on a worker. Zero means 1 GiB.
	Memory int64

	// Missing and MinContainment make a join near, as in package scjoin. Each side is then
	// copied about as many times as the square root of the partitions.
	Missing        int
	MinContainment float64

	// Direction is that of a graph's edges, as in package graph.
	Direction graph.Direction
}

const defaultPartitions, defaultMemory = 8, 1 << 30

func (o Options) partitions() int {
	return min(max(cmp.Or(o.Partitions, defaultPartitions), 1), mostPartitions)
}

func (o Options) memory() int64 { return cmp.Or(o.Memory, defaultMemory) }

func (o Options) isNear() bool { return o.Missing > 0 || o.MinContainment > 0 }

// Check reports options that are out of range.
func (o Options) Check() error {
	switch {
	case o.Partitions < 0 || o.Partitions > mostPartitions:
		return fmt.Errorf("the number of partitions must be from 1 to %d", mostPartitions)
	case o.memory() < budget.Least:
		return fmt.Errorf("the memory must be at least %s", budget.Format(budget.Least))
	}
	return cmp.Or(o.ofAPartition(nil).Check(), graph.Options{Direction: o.Direction}.Check(0))
}

// Pairs is a part of a join's result: every ID in R pairs with every ID in S.
type Pairs struct{ R, S []string }

// Join returns every pair with r ⊇ s, once, as a PCollection<Pairs>. Both sides are a
// bounded PCollection<Block> in the global window, from Read or Blocks.
func Join(scope beam.Scope, r, s beam.PCollection, opts Options) beam.PCollection {
	scope = scope.Scope("scjoin.Join")
	return beam.ParDo(scope, &pairsFn{opts}, partitions(scope, r, s, opts))
}

// Count returns the number of pairs of Join, as a PCollection of one int64.
func Count(scope beam.Scope, r, s beam.PCollection, opts Options) beam.PCollection {
	scope = scope.Scope("scjoin.Count")
	counts := beam.ParDo(scope, &countFn{opts}, partitions(scope, r, s, opts))
	return stats.Sum(scope, beam.Flatten(scope, counts, beam.Create(scope, int64(0))))
}

// partitions returns the blocks of both sides, grouped by partition. Beam's Go SDK streams such a group
// to its one consumer, where it would hold all of a CoGroupByKey's in memory.
func partitions(scope beam.Scope, r, s beam.PCollection, opts Options) beam.PCollection {
	return beam.GroupByKey(scope, routed(scope, r, s, opts))
}

// routed returns the blocks of both sides, each under its partition.
func routed(scope beam.Scope, r, s beam.PCollection, opts Options) beam.PCollection {
	seed := beam.Impulse(scope)
	census := func(name string, partial beam.PCollection) beam.SideInput {
		// A side without blocks has a tally too.
		scope := scope.Scope(name)
		all := beam.Flatten(scope, partial, beam.ParDo(scope, emptyTally, seed))
		return beam.SideInput{Input: beam.Combine(scope, mergeTallies, all)}
	}
	holders := census("holders", beam.ParDo(scope, &holdersFn{}, r))
	pivots := census("pivots", beam.ParDo(scope, &pivotsFn{}, s, holders))
	layout := beam.SideInput{Input: beam.ParDo(scope, &planFn{opts}, seed, holders, pivots)}
	return beam.Flatten(scope,
		beam.ParDo(scope.Scope("r"), &routeFn{Options: opts, Containers: true}, r, layout),
		beam.ParDo(scope.Scope("s"), &routeFn{Options: opts}, s, layout))
}
