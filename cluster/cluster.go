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
	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/transforms/stats"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/question"
)

func init() { beam.RegisterDoFn(countOf) }

// Namespace is that of the pipeline's metrics.
const Namespace = "scjoin"

// Pairs is a part of a join's result: every ID in R pairs with every ID in S.
type Pairs struct{ R, S []string }

// Join returns every pair with r ⊇ s, or with the operator of opts, once, as a PCollection<Pairs>.
// Both sides are a bounded PCollection<Block> in the global window, from Read or Blocks.
func Join(scope beam.Scope, r, s beam.PCollection, opts Options) beam.PCollection {
	return opts.job(question.Pairs, "").emit(scope.Scope("scjoin.Join"), r, s).pairs
}

// Count returns the number of pairs of Join, as a PCollection of one int64.
func Count(scope beam.Scope, r, s beam.PCollection, opts Options) beam.PCollection {
	scope = scope.Scope("scjoin.Count")
	counts := beam.ParDo(scope, countOf, opts.job(question.Count, "").emit(scope, r, s).shards)
	return stats.Sum(scope, beam.Flatten(scope, counts, beam.Create(scope, int64(0))))
}

func countOf(s shard) int64 { return s.Count }

// WritePairs writes the pairs of Join as TSV, to files such as PREFIX-00003-of-00064.tsv.
// They get those names only when all are written. Last comes PREFIX.count, with the
// number of lines. The job fails if such files are there already.
func WritePairs(scope beam.Scope, prefix string, r, s beam.PCollection, opts Options) {
	opts.job(question.Pairs, "").write(scope.Scope("scjoin.WritePairs"), prefix, r, s)
}

// WriteCount writes only the PREFIX.count of WritePairs.
func WriteCount(scope beam.Scope, prefix string, r, s beam.PCollection, opts Options) {
	opts.job(question.Count, "").write(scope.Scope("scjoin.WriteCount"), prefix, r, s)
}

// WriteCountBy is WritePairs for the ID of each row of one side, and the number of pairs that it is
// in. The files, in their order, have the rows in theirs.
func WriteCountBy(scope beam.Scope, prefix string, r, s beam.PCollection, side scjoin.Side, opts Options) {
	opts.job(question.CountBy, side).write(scope.Scope("scjoin.WriteCountBy"), prefix, r, s)
}

// WriteMatched is WriteCountBy for the IDs of the rows that are in a pair.
func WriteMatched(scope beam.Scope, prefix string, r, s beam.PCollection, side scjoin.Side, opts Options) {
	opts.job(question.Matched, side).write(scope.Scope("scjoin.WriteMatched"), prefix, r, s)
}

// WriteUnmatched is WriteMatched for the rows that are in no pair.
func WriteUnmatched(scope beam.Scope, prefix string, r, s beam.PCollection, side scjoin.Side, opts Options) {
	opts.job(question.Unmatched, side).write(scope.Scope("scjoin.WriteUnmatched"), prefix, r, s)
}

// WriteMaximal is WriteMatched for the rows of scjoin.Maximal.
func WriteMaximal(scope beam.Scope, prefix string, r beam.PCollection, opts Options) {
	opts.job(question.Maximal, "").write(scope.Scope("scjoin.WriteMaximal"), prefix, r, r)
}

// WriteMinimal is WriteMatched for the rows of scjoin.Minimal.
func WriteMinimal(scope beam.Scope, prefix string, r beam.PCollection, opts Options) {
	opts.job(question.Minimal, "").write(scope.Scope("scjoin.WriteMinimal"), prefix, r, r)
}

func (j job) emit(scope beam.Scope, r, s beam.PCollection) outcome {
	return j.answer(scope, r, s, output{}, beam.SideInput{Input: beam.Create(scope, true)})
}

func (j job) write(scope beam.Scope, prefix string, r, s beam.PCollection) {
	out := j.Options.output(prefix)
	all := j.answer(scope, r, s, out, out.claim(scope))
	publish := &publishFn{Output: out, OnlyCounts: j.Question.Result == question.Count}
	beam.ParDo0(scope, publish, beam.Impulse(scope), beam.SideInput{Input: all.shards}, beam.SideInput{Input: all.due})
}
