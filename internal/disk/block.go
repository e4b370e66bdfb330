package disk

import (
	"sync"

	"github.com/scjoin/scjoin/enum"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
)

// weightsFor returns what a row and an element take in memory, with the algorithm's
// indexes. They follow from the "memory" sweep of scjoin bench, with a margin.
func weightsFor(q question.Question) spill.Weights {
	w := spill.DefaultWeights
	switch a := q.Chosen(); {
	case q.Enumerator == enum.ByTrie:
		w = spill.Weights{Row: 160 + 20*int64(q.SignatureBits), Element: 320}
	case a == question.PTSJ || a == question.SHJ:
		w = spill.Weights{Row: 160 + int64(q.SignatureBits)/3, Element: 14}
	case a == question.PRETTIPlus:
		w = spill.Weights{Row: 200, Element: 24}
	case a == question.PRETTI:
		w = spill.Weights{Row: 160, Element: 80}
	case RuleOf(q) != Rule{} || q.Proper:
		w = spill.Weights{Row: 80, Element: 12}
	}
	if q.Meaning != nil { // the sets are copied with what they meet
		const perRow, perElement = 64, 16
		w.Row, w.Element = w.Row+perRow, w.Element+perElement
	}
	const perValue, perList = 96, 32 // while it is sorted among the others; with its elements
	for _, side := range bothSides {
		values, lists := q.Columns(side)
		w.Row += (perValue*int64(len(values)) + perList*int64(len(lists))) / int64(len(bothSides))
	}
	const perThread = 4
	w.Row += perThread * int64(q.Threads)
	if q.Top > 0 {
		const perRow, perPair, mostLikely = 32, 24, 1 << 10 // few rows have as many pairs as a very high Top allows
		w.Row += perRow + perPair*int64(min(q.Top, mostLikely))
	}
	return w
}

// blockWeight is the memory for one block. Two, with the indexes of their join, fill the working memory.
func (j *Job) blockWeight() int64 { return j.Space.Working / 2 }

// weigh returns the memory that a block of some size needs.
func (j *Job) weigh(size spill.Size) int64 {
	weight := j.Space.WeighInJoin(size, j.Stock().Vocabulary.Len > 0)
	if j.NeedSets || j.Question.NeedsTexts() {
		weight += j.speller.Weight(size)
	}
	return weight
}

// cut splits a side's rows into blocks, each of which fits in memory beside any of some others.
func (j *Job) cut(side question.Side, rows spill.Span, beside ...spill.Span) ([]spill.Span, error) {
	const mostShare = 0.7 // so that the buffers, which are kept from step to step, stay within the memory
	working, limit := j.Space.Working, j.blockWeight()
	if len(beside) == 1 {
		limit = max(limit, min(working-j.weigh(beside[0].Size), int64(mostShare*float64(working))))
	}
	spans, err := rows.Cut(j.Space.Ctx, j.Space.Dir, j.weigh, limit)
	for _, span := range spans {
		if span.Rows == 1 && j.weigh(span.Size) > j.blockWeight() {
			return nil, j.tooLarge(side, span)
		}
	}
	return spans, err
}

func (j *Job) tooLarge(side question.Side, row spill.Span) error {
	const margin = 8 << 20 // a larger budget may have more threads
	number, err := row.FirstNumber(j.Space.Ctx, j.Space.Dir)
	if err != nil {
		return err
	}
	needed := sys.FormatSize(j.Space.Total - j.Space.Working + 2*j.weigh(row.Size) + margin)
	return fail.Limit("%s: row %d is too large for the memory budget; it needs at least {Memory=%s}",
		j.Names[side.Index()], number+1, needed)
}

// partOf returns the join of two blocks.
func (j *Job) partOf(r, s *spill.Rows) (_ join.Part, err error) {
	rSets, sSets := r.Relation(), s.Relation()
	if j.Question.NeedsTexts() {
		if rSets, sSets, err = j.speller.Spell(rSets, sSets); err != nil {
			return join.Part{}, err
		}
	}
	rSets, sSets = rSets.WithColumns(j.columnsOf(question.R, r)), sSets.WithColumns(j.columnsOf(question.S, s))
	spelled := j.speltOnDemand(rSets, sSets)
	return join.Part{
		BlockJoin: &join.BlockJoin{
			Question: j.Question, Rules: j.rules, Stats: &j.Stats.Join,
			R: join.Input{Sets: rSets, Numbers: r.Numbers, Copies: r.Copies},
			S: join.Input{Sets: sSets, Numbers: s.Numbers, Copies: s.Copies},
		},
		Tables: func() (_, _ *rel.Table) {
			return j.tableOf(question.R, r, spelled), j.tableOf(question.S, s, spelled)
		},
	}, nil
}

// speltOnDemand returns what gives two relations their dictionary. Most outputs write only IDs, and
// never ask. If it fails the job does, and until then the sets are empty.
func (j *Job) speltOnDemand(r, s *rel.Relation) func() (r, s *rel.Relation) {
	return sync.OnceValues(func() (_, _ *rel.Relation) {
		if r.Dict() != nil {
			return r, s
		}
		rSpelt, sSpelt, err := j.speller.Spell(r, s)
		if err != nil {
			j.spellErr = err
			return emptySets(r.Flat().Len()), emptySets(s.Flat().Len())
		}
		return rSpelt, sSpelt
	})
}

func emptySets(rows int) *rel.Relation { return rel.New(rel.Flat{Offsets: make([]int, rows+1)}, nil) }

func (j *Job) tableOf(side question.Side, rows *spill.Rows, spelled func() (r, s *rel.Relation)) *rel.Table {
	relation := func() *rel.Relation {
		r, s := spelled()
		return question.Pick(side, r, s).WithColumns(j.columnsOf(side, rows))
	}
	return rel.LazyTable(relation, *rows.AllIDs(j.input(side).TextIDs), rows.Cells, j.input(side).Report())
}

func (j *Job) columnsOf(side question.Side, rows *spill.Rows) rel.Columns {
	return rel.Columns{Schema: j.input(side).Fields, Cells: rows.Cells}
}
