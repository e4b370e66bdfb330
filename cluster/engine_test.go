package cluster

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/internal/disk"
	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/testkit/enginetest"
	"github.com/scjoin/scjoin/setio"
)

// groups is what a shuffle gives.
type groups map[int][]Block

func (g groups) add(key int, b Block) { g[key] = append(g[key], decodeBlock(encodeBlock(b))) }

// The functions here call the transforms one after the other, without a runner, which would take
// minutes for all cases. Blocks arrive in reverse, as a runner keeps no order.

func routedHere(t require.TestingT, j job, r, s []Block) groups {
	ctx, inner := context.Background(), j.Question.Contained()
	var (
		holders holdersFn
		pivots  pivotsFn
	)
	holders.StartBundle(nil)
	for _, b := range question.Pick(inner.Other(), r, s) {
		require.NoError(t, holders.ProcessElement(b, nil))
	}
	pivots.StartBundle(holders.sum, nil)
	for _, b := range question.Pick(inner, r, s) {
		require.NoError(t, pivots.ProcessElement(b, holders.sum, nil))
	}
	p := grids{disk.NewGrids(disk.RuleOf(j.Question), holders.sum.Tally, pivots.sum.Tally, j.Options.partitions(), defaultMemory)}

	all := groups{}
	for _, side := range []question.Side{question.S, question.R} {
		f := routeFn{Job: j, Side: side}
		f.StartBundle(ctx, p, all.add)
		for _, b := range slices.Backward(question.Pick(side, r, s)) {
			require.NoError(t, f.ProcessElement(ctx, b, p, all.add))
		}
		f.FinishBundle(ctx, p, all.add)
	}
	return all
}

func numberedHere(t require.TestingT, blocks []Block) (all []Block) {
	var f offsetFn
	for _, b := range blocks {
		next := iterOf(blocks)
		b, err := f.ProcessElement(b, func(origin *string, end *int64) (ok bool) {
			var other Block
			if ok = next(&other); ok {
				*origin, *end = endOfOrigin(other)
			}
			return ok
		})
		require.NoError(t, err)
		all = append(all, b)
	}
	return all
}

func readHere(t require.TestingT, source setio.Source) (blocks []Block) {
	var long []Block
	ctx, keep := context.Background(), func(b Block) { blocks = append(blocks, b) }
	read := readFn{source.Options}
	require.NoError(t,
		read.ProcessElement(ctx, piece{Path: source.Path}, keep, nil, func(b Block) { long = append(long, b) }, nil))

	byID, spread := groups{}, spreadFn{}
	spread.StartBundle(byID.add)
	for _, b := range numberedHere(t, long) {
		require.NoError(t, spread.ProcessElement(b, byID.add))
	}
	spread.FinishBundle(byID.add)
	for _, key := range slices.Sorted(maps.Keys(byID)) {
		require.NoError(t, new(groupFn).ProcessElement(ctx, key, iterOf(byID[key]), keep))
	}
	return numberedHere(t, blocks)
}

func answerHere(t *testing.T, j job, r, s []Block) (lines []string) {
	var (
		shards []shard
		count  int64
	)
	stage, waiting := stageFn{j, j.Options.output(filepath.Join(t.TempDir(), "out"))}, routedHere(t, j, r, s)
	for i := range j.stages() {
		if i == j.stages()-1 && j.reducer(join.Output{}).Needs().OwnRows {
			own := ownRowsFn{Job: j}
			own.StartBundle(waiting.add)
			for _, b := range slices.Backward(question.Pick(j.Question.Side, r, s)) {
				require.NoError(t, own.ProcessElement(b, waiting.add))
			}
			own.FinishBundle(waiting.add)
		}
		next := groups{}
		for _, key := range slices.Sorted(maps.Keys(waiting)) {
			require.NoError(t, stage.ProcessElement(t.Context(), key, iterOf(waiting[key]), true, encode(allColumns{}),
				next.add, nil, func(s shard) {
					shards = append(shards, s)
				}))
		}
		waiting = next
	}
	for _, s := range shards {
		count += s.Count
		lines = append(lines, enginetest.Lines(joined(t, s.Path))...)
	}
	if j.Question.Result == question.Count {
		return []string{fmt.Sprint(count)}
	}
	require.Len(t, lines, int(count))
	return lines
}

func jobOf(c enginetest.Case, opts Options) job {
	opts.Join = c.Options()
	return opts.job(c.Result, c.Side)
}

func TestEveryQuestionOnACluster(t *testing.T) {
	turn := 0
	enginetest.Run(t, question.Cluster, enginetest.Cases(), func(c enginetest.Case, r, s setio.Source) ([]string, error) {
		if err := jobOf(c, Options{}).check(); err != nil {
			return nil, err
		}
		turn++
		opts := Options{Partitions: 1 + turn%7, Memory: []int64{0, 12 << 10}[turn%2]} // in which a partition takes several joins
		return answerHere(t, jobOf(c, opts), readHere(t, r), readHere(t, s)), nil
	})
}

// Each shape of pipeline runs once on a real runner.
func TestEveryPipelineOnPrism(t *testing.T) {
	type shape struct {
		result question.Result
		stages int
	}
	seen := map[shape]bool{}
	cases := slices.DeleteFunc(enginetest.Cases(), func(c enginetest.Case) bool {
		own := shape{c.Result, jobOf(c, Options{}).stages()}
		if c.Gap(question.Cluster) != nil || seen[own] {
			return true
		}
		seen[own] = true
		return false
	})
	enginetest.Run(t, question.Cluster, cases, func(c enginetest.Case, r, s setio.Source) ([]string, error) {
		prefix := filepath.Join(t.TempDir(), "out")
		_, err := runPipeline(t, func(scope beam.Scope) {
			jobOf(c, Options{Partitions: 3}).write(scope, prefix, Read(scope, r.Path, r.Options), Read(scope, s.Path, s.Options))
		})
		if c.Result == question.Count {
			return enginetest.Lines(joined(t, prefix+".count")), err
		}
		return enginetest.Lines(joined(t, prefix+"-*")), err
	})
}
