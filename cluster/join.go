package cluster

import (
	"context"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/file/rowfile"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/spill/scratch"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

func init() {
	beam.RegisterDoFn(&pairsFn{})
	beam.RegisterDoFn(&countFn{})
	register.Emitter1[Pairs]()
}

var (
	pairCount       = beam.NewCounter(Namespace, "pairs")
	partitionBytes  = beam.NewDistribution(Namespace, "partition_bytes")
	partitionMicros = beam.NewDistribution(Namespace, "partition_microseconds")
)

// sideLimit is the weight of one side of a join in memory.
func (o Options) sideLimit() int64 {
	const sideShare = 3
	return o.memory() / sideShare
}

// ofAPartition has one thread, as a runner gives each core a bundle.
func (o Options) ofAPartition(stats *scjoin.Stats) scjoin.Options {
	return scjoin.Options{Missing: o.Missing, MinContainment: o.MinContainment, Threads: 1, Stats: stats}
}

// joinPartition returns the number of a partition's pairs, which join finds for two
// tables at a time. The blocks go through the worker's disk, so that a partition that
// is heavier than planned takes several joins rather than more memory.
func joinPartition(ctx context.Context, opts Options, next func(*Block) bool, join func(r, s *setio.Table, opts scjoin.Options) error) (int64, error) {
	dir, err := scratch.Temporary("")
	if err != nil {
		return 0, err
	}
	defer dir.Close()
	rFiles, sFiles, hasMarks, err := spool(dir, opts, next)
	if err != nil {
		return 0, err
	}
	var (
		start          = time.Now()
		pairs          int64
		rBlock, sBlock rowfile.Block
	)
	for _, rFile := range rFiles {
		for _, sFile := range sFiles {
			dict := (*rel.Dict)(sets.NewDict())
			if hasMarks {
				dict.UseMarks()
			}
			if err := rFile.Load(ctx, dir, &rBlock, dict); err != nil {
				return 0, err
			}
			if err := sFile.Load(ctx, dir, &sBlock, dict); err != nil {
				return 0, err
			}
			var stats scjoin.Stats
			r := (*setio.Table)(rBlock.Table(false))
			s := (*setio.Table)(sBlock.Table(false))
			if err := join(r, s, opts.ofAPartition(&stats)); err != nil {
				return 0, err
			}
			pairs += stats.Pairs
		}
	}
	pairCount.Inc(ctx, pairs)
	partitionBytes.Update(ctx, rowfile.Weight(rFiles)+rowfile.Weight(sFiles))
	partitionMicros.Update(ctx, time.Since(start).Microseconds())
	return pairs, nil
}

func spool(dir *scratch.Dir, opts Options, next func(*Block) bool) (r, s []rowfile.File, hasMarks bool, err error) {
	const batchSize = 512 << 10
	ofR := rowfile.Writer{Dir: dir, Name: "rows", Weights: weights, Limit: opts.sideLimit(), BatchSize: batchSize}
	ofS := ofR
	defer ofR.Abandon()
	defer ofS.Abandon()
	for block := (Block{}); next(&block); {
		w := &ofS
		if block.isOfR {
			w = &ofR
		}
		if err := block.scan(w.AddAll); err != nil {
			return nil, nil, false, err
		}
		hasMarks = hasMarks || block.hasMarks
	}
	if r, err = ofR.Finish(); err != nil {
		return nil, nil, false, err
	}
	s, err = ofS.Finish()
	return r, s, hasMarks, err
}

type countFn struct{ Options Options }

func (f *countFn) ProcessElement(ctx context.Context, _ int, next func(*Block) bool) (int64, error) {
	return joinPartition(ctx, f.Options, next, func(r, s *setio.Table, opts scjoin.Options) error {
		_, err := scjoin.Count(ctx, r.Relation(), s.Relation(), opts)
		return err
	})
}

type pairsFn struct{ Options Options }

func (f *pairsFn) ProcessElement(ctx context.Context, _ int, next func(*Block) bool, emit func(Pairs)) error {
	_, err := joinPartition(ctx, f.Options, next, func(r, s *setio.Table, opts scjoin.Options) error {
		return scjoin.Blocks(ctx, r.Relation(), s.Relation(), opts, func() sets.Sink {
			return func(b sets.Block) bool {
				emit(Pairs{idsOf(r, b.R), idsOf(s, b.S)})
				return true
			}
		})
	})
	return err
}

func idsOf(t *setio.Table, rows []uint32) []string {
	ids := make([]string, len(rows))
	for i, row := range rows {
		ids[i] = t.ID(int(row))
	}
	return ids
}
