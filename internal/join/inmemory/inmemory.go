// Package inmemory is the executor for rows that are all in memory. Its plan is one join.
package inmemory

import (
	"context"

	"github.com/scjoin/scjoin/internal/join/blockjoin"
	"github.com/scjoin/scjoin/internal/join/question"
	"github.com/scjoin/scjoin/internal/join/reduce"
	"github.com/scjoin/scjoin/internal/join/table"
)

// A Job is a checked question, and how to answer it.
type Job struct {
	Question question.Question
	Method   blockjoin.Method
	Setting  reduce.Setting
	Progress func(fraction float64) // may be nil
}

// Answer gives the result for two tables, which may be one.
func (j Job) Answer(ctx context.Context, r, s *table.Table) (blockjoin.Stats, error) {
	stats := j.Method.NewStats()
	whole := reduce.Part{
		Join: &blockjoin.Join{
			Question: j.Question, Method: j.Method, Progress: j.Progress, Stats: stats,
			R: blockjoin.Input{Sets: r.Relation()}, S: blockjoin.Input{Sets: s.Relation()},
		},
		Tables: func() (_, _ *table.Table) { return r, s },
	}
	pairs, err := reduce.For(j.Question, j.Setting).Answer(ctx, whole)
	stats.Pairs = pairs
	return *stats, err
}
