package disk

import (
	"cmp"
	"strings"

	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
)

// A layout is the partitions of a join. Within one, every block of R meets every block of S.
type layout struct {
	Strategy   question.Strategy `json:"strategy"`
	Partitions []partition       `json:"partitions"`
	Merged     step              `json:"merged,omitzero"` // what merging equal rows has found
}

type partition struct {
	Blocks [2][]spill.Span `json:"blocks"` // by side
}

var bothSides = [2]question.Side{question.R, question.S}

// split chooses a strategy, and routes the rows to its partitions.
func (j *Job) split() error {
	if j.journal.layout != nil {
		return nil
	}
	sides, merged, err := j.mergeEqualRows()
	if err != nil {
		return err
	}
	var whole partition
	for i, side := range bothSides {
		if whole.Blocks[i], err = j.cut(side, sides[i]); err != nil {
			return err
		}
	}
	l := &layout{Strategy: question.ByBlock, Partitions: []partition{whole}, Merged: merged}

	isWorthIt, err := j.mayGainByRouting(whole)
	if isWorthIt && err == nil {
		err = j.route(l, sides)
		sys.CollectGarbage()
	}
	if err != nil {
		return err
	}
	return j.journal.record(entry{Layout: l})
}

func (j *Job) mayGainByRouting(whole partition) (bool, error) {
	const fewBlocks = 3 // cannot repay reading and writing everything once more
	switch {
	case j.Question.Meaning != nil: // the codes of a row do not say where its partners are
		return false, nil
	case cmp.Or(j.Strategy, question.Cheapest) != question.Cheapest:
		return j.Strategy != question.ByBlock, nil
	case min(len(whole.Blocks[0]), len(whole.Blocks[1])) <= fewBlocks:
		return false, nil
	case j.Question.TakesAnyPairs():
		areEnough, err := j.reachLimit(whole.Blocks[0][0], whole.Blocks[1][0])
		return !areEnough, err
	}
	return true, nil
}

// reachLimit reports whether two blocks have as many pairs as the question's limit.
func (j *Job) reachLimit(r, s spill.Span) (bool, error) {
	var rows [2]spill.Rows
	if err := cmp.Or(j.load(r, &rows[0]), j.load(s, &rows[1])); err != nil {
		return false, err
	}
	part, err := j.partOf(&rows[0], &rows[1])
	if err != nil {
		return false, err
	}
	defer sys.CollectGarbage()
	pairs, err := join.ReducerFor(j.Question.For(question.Count, ""), join.Setting{}).Answer(j.Space.Ctx, part)
	return pairs == j.Question.Limit, err
}

// route replaces a layout's partitions by those of the cheapest plan that have rows on both sides.
func (j *Job) route(l *layout, sides [2]spill.Span) error {
	inner := j.Question.Contained()
	outer := inner.Other()
	containers, contained := sides[outer.Index()], sides[inner.Index()]
	problem := Problem{
		Rule: RuleOf(j.Question), Containers: j.describe(containers), Contained: j.describe(contained),
		Memory: j.Space.Working, MostPartitions: j.Space.MostWriters(),
	}
	p, err := problem.Cheapest(j.Space.Ctx, cmp.Or(j.Strategy, question.Cheapest))
	if err != nil || p.Router == nil {
		return err
	}

	split := spill.Split{Files: p.Partitions(), KeepIDs: j.reducer.Needs().PairIDs}
	split.KeepCells = split.KeepIDs || j.Question.HasConditions()
	split.Phase = "partitioning " + strings.ToUpper(string(inner))
	split.Targets = func(dst []int, rows *spill.Rows, row uint32) []int { return append(dst, p.Router.Home(rows.Row(row))) }
	homes, err := j.Space.Split(contained, split)
	if err != nil {
		return err
	}
	split.Phase = "partitioning " + strings.ToUpper(string(outer))
	split.Targets = func(dst []int, rows *spill.Rows, row uint32) []int { return p.Router.Targets(dst, rows.Row(row)) }
	split.IsWanted = func(i int) bool { return homes[i].Rows > 0 && !p.TakesAll(i) }
	visitors, err := j.Space.Split(containers, split)
	if err != nil {
		return err
	}

	l.Strategy, l.Partitions = p.Strategy, nil
	for i, home := range homes {
		if p.TakesAll(i) {
			visitors[i] = containers
		}
		if home.Rows == 0 || visitors[i].Rows == 0 {
			continue
		}
		var part partition
		if part.Blocks[inner.Index()], err = j.cut(inner, home); err != nil {
			return err
		}
		if part.Blocks[outer.Index()], err = j.cut(outer, visitors[i], part.Blocks[inner.Index()]...); err != nil {
			return err
		}
		l.Partitions = append(l.Partitions, part)
	}
	return nil
}

// describe returns some rows as an estimate sees them.
func (j *Job) describe(all spill.Span) Relation {
	plain := j.Space.Weights.Of(spill.Size{Rows: all.Rows, Elements: all.Elements})
	sample := func(bytes int64, each func(set []uint32, weight int64)) error {
		scale := float64(j.weigh(all.Size)) / float64(plain) * max(1, float64(all.To-all.From)/float64(bytes))
		return all.Sample(j.Space.Ctx, j.Space.Dir, bytes, func(rows *spill.Rows) error {
			for row := range uint32(rows.Len()) {
				weight := j.Space.Weights.Of(spill.Size{Rows: 1, Elements: int64(rows.Size(row))})
				each(rows.Row(row), int64(scale*float64(weight)))
			}
			return nil
		})
	}
	return Relation{Weight: j.weigh(all.Size), MeanSize: int(all.Elements / max(all.Rows, 1)), Sample: sample}
}
