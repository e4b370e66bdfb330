package join

import (
	"iter"
	"slices"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/join/meaning"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/sets"
)

// A piece is a plain join that has some of the pairs. Only a join under a meaning has more than one.
type piece struct {
	question question.Question
	sets     [2]*rel.Relation
	rows     [2][]uint32            // by side: those that its sets stand for, or nil for all
	keeps    func(r, s uint32) bool // nil for all
}

// pieces yields those of a join.
func (p *prepared) pieces(q question.Question) iter.Seq[piece] {
	return func(yield func(piece) bool) {
		if p.Rules == nil {
			yield(p.plain)
			return
		}
		if q.Op == question.Equal { // a filter asks for the other direction
			q.Op = question.Contains
		}
		for plain := range p.meeting.Joins(RuleOf(q).Slack.Of) {
			if !yield(p.pieceOf(q, plain)) {
				return
			}
		}
	}
}

func (p *prepared) pieceOf(q question.Question, plain meaning.Plain) piece {
	if plain.Missing >= 0 {
		q.Missing, q.MinContainment, q.MinShared = plain.Missing, 0, 0
		if q.IsOverlap() {
			q.Op = question.Contains
		}
	}
	whole, inner := piece{question: q}, p.inner.Index()
	whole.sets[1-inner], whole.rows[1-inner] = rel.New(*plain.Containers, nil), plain.ContainerRows
	whole.sets[inner], whole.rows[inner] = rel.New(*plain.Contained, nil), plain.ContainedRows
	if plain.Keeps != nil {
		whole.keeps = func(r, s uint32) bool { return plain.Keeps(p.roles(r, s)) }
	}
	return whole
}

// leaveOut takes the marked rows out of a side that has all, and reports whether that was worth a copy.
func (p *piece) leaveOut(side int, isOut []bool) bool {
	const leastShare = 8
	kept := slices.DeleteFunc(rel.Sequence(len(isOut)), func(row uint32) bool { return isOut[row] })
	if len(kept) >= len(isOut)-len(isOut)/leastShare {
		return false
	}
	p.sets[side], p.rows[side] = p.sets[side].Select(kept), kept
	return true
}

// within returns the piece with only a range of the rows of R.
func (p piece) within(from, to int) piece {
	if rows := p.rows[0]; rows != nil {
		from, _ = slices.BinarySearch(rows, uint32(from))
		to, _ = slices.BinarySearch(rows, uint32(to))
		p.rows[0] = rows[from:to]
	} else if from > 0 {
		p.rows[0] = make([]uint32, to-from)
		for i := range p.rows[0] {
			p.rows[0][i] = uint32(from + i)
		}
	}
	p.sets[0] = p.sets[0].Slice(from, to)
	if keeps := p.keeps; keeps != nil && from > 0 {
		p.keeps = func(r, s uint32) bool { return keeps(r+uint32(from), s) }
	}
	return p
}

// jobFor returns the job that delivers the piece's pairs to some sinks, one for each thread.
func (p piece) jobFor(c Consumer, sinks []sets.Sink) sets.Job {
	job := sets.Job{R: p.sets[0], S: p.sets[1], Threads: len(sinks), OnlyCounts: c.OnlyCounts}
	job.NewSink = func() (sink sets.Sink) {
		sink, sinks = sinks[0], sinks[1:]
		return sink
	}
	if !c.OnlyCounts {
		job.NewSink = engine.Through(job.NewSink, engine.Renumber(p.rows[0], p.rows[1]))
	}
	if p.keeps != nil {
		job.NewSink = engine.Through(job.NewSink, engine.Where(p.keeps))
	}
	skip := c.Skip
	if rows := p.rows[c.SkipSide.Index()]; rows != nil && skip != nil {
		skip = func(row uint32) bool { return c.Skip(rows[row]) }
	}
	if c.SkipSide == question.S {
		job.SkipS = skip
	} else {
		job.SkipR = skip
	}
	return job
}

// pick returns those of some values by row that belong to a side of the piece.
func (p piece) pick(values []uint32, side int) []uint32 {
	if p.rows[side] == nil {
		return values[:p.sets[side].Flat().Len()]
	}
	picked := make([]uint32, len(p.rows[side]))
	for i, row := range p.rows[side] {
		picked[i] = values[row]
	}
	return picked
}
