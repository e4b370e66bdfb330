package join

import (
	"context"

	"github.com/scjoin/scjoin/internal/join/meaning"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
)

// This file is the executor for rows that are all in memory. Its plan is one join.

// An InMemory is a checked question, and how to answer it.
type InMemory struct {
	Question question.Question
	Setting  Setting
}

// Answer gives the result for two tables, which may be one.
func (j InMemory) Answer(ctx context.Context, r, s *rel.Table) (question.Stats, error) {
	stats := NewStats(j.Question)
	j.Question.Survey(question.R, r.Columns())
	j.Question.Survey(question.S, s.Columns())
	if err := j.Question.CheckValues(); err != nil {
		return *stats, err
	}
	whole := Part{
		BlockJoin: &BlockJoin{
			Question: j.Question, Progress: j.Question.Progress, Stats: stats,
			Rules: meaning.NewRules(j.Question.Meaning).Within(j.Setting.Memory),
			R:     Input{Sets: r.Relation()}, S: Input{Sets: s.Relation()},
		},
		Tables: func() (_, _ *rel.Table) { return r, s },
	}
	pairs, err := ReducerFor(j.Question, j.Setting).Answer(ctx, whole)
	stats.Pairs = pairs
	return *stats, err
}
