package join

import (
	"cmp"
	"context"
	"slices"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/join/near"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/sets"
)

// Where the pairs are many, each row's best are searched for, and the others are never listed.

// searchBest gives a collector each row's best, and returns their number. It reports false if listing all pairs is sooner done.
func (j *BlockJoin) searchBest(ctx context.Context, c *topCollector) (pairs int64, isDone bool, err error) {
	q := j.Question
	if !q.AllowsMissing() || q.Chosen() != question.Pivot || j.Rules != nil {
		return 0, false, nil
	}
	p, err := j.prepare(ctx)
	if err != nil {
		return 0, false, err
	}
	job := sets.Job{R: p.r, S: p.s, NewSink: Discard, Threads: j.Threads(), Progress: j.Progress}
	run, err := engine.Start(ctx, job)
	if err != nil {
		return 0, false, err
	}
	byRole := run.Pair
	byRole.R, byRole.S = question.Pick(p.inner, run.S, run.R), question.Pick(p.inner, run.R, run.S)
	if !shouldSearch(byRole, RuleOf(q)) {
		return 0, false, nil
	}
	j.noteKernels("count")

	sides := [2]near.Rows{{Sets: run.R, Keys: p.rKeys, IsOut: p.isOut[0]}, {Sets: run.S, Keys: p.sKeys, IsOut: p.isOut[1]}}
	own, corpus := sides[q.Per.Index()], near.NewCorpus(sides[q.Per.Other().Index()], run.Domain, c.scoredBy)
	searchers := make([]*searcher, run.Threads)
	run.Rows(own.Sets.Len(), 1, func(worker int, row uint32) {
		if searchers[worker] == nil {
			searchers[worker] = newSearcher(p, c)
		}
		if own.IsOut == nil || !own.IsOut[row] {
			searchers[worker].find(corpus, own, row)
		}
	})
	for _, best := range c.best {
		pairs += int64(len(best))
	}
	return pairs, true, run.Err()
}

// shouldSearch is a variable so that tests can try both ways.
var shouldSearch = near.ShouldSearch

// A searcher is one thread's means to find the best of some rows.
type searcher struct {
	near.Search
	collector *topCollector
	row       uint32 // the one at hand
}

func newSearcher(p *prepared, c *topCollector) *searcher {
	s := &searcher{collector: c}
	s.Measure, s.Slack, s.Top = c.scoredBy, RuleOf(p.Question).Slack, c.k
	if c.isRanked {
		s.Order = near.Order{Lead: near.ByOther, Compare: s.compare}
		if len(c.keys) > 0 && c.keys[0].OfMatch != nil {
			s.Order.Lead = c.keys[0].Lead
		}
	}
	if p.filters != nil {
		passes := engine.Passes(p.filters)
		s.Accepts = func(other uint32) bool { return passes(c.Pair(s.row, Match{Row: other})) }
	}
	return s
}

// compare puts the better of two matches first, by the keys of a ranking.
func (s *searcher) compare(a, b Match) int {
	for i := range s.collector.keys {
		key := &s.collector.keys[i]
		if order := cmp.Compare(s.valueOf(key, a), s.valueOf(key, b)); order != 0 {
			return order
		}
	}
	return cmp.Compare(a.Row, b.Row)
}

func (s *searcher) valueOf(key *rankKey, m Match) uint64 {
	if key.OfMatch != nil {
		return key.OfMatch(m)
	}
	return key.Of(s.collector.Pair(s.row, m))
}

func (s *searcher) find(corpus *near.Corpus, own near.Rows, row uint32) {
	var key uint32
	if own.Keys != nil {
		key = own.Keys[row]
	}
	s.row = row
	best := slices.Clone(corpus.Find(&s.Search, own.Sets.Row(row), key))
	if s.collector.isRanked {
		for i, m := range best {
			best[i] = s.collector.rated(row, m)
		}
	}
	s.collector.best[row] = best
}
