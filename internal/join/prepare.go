package join

import (
	"context"
	"slices"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/sets"
)

// prepared is what all runs of a join share.
type prepared struct {
	*conditions
	filters []func(sets.Sink) sets.Sink // that drop the pairs which the question leaves out, in order

	r, s *rel.Relation // aligned, so that their codes mean the same; nil under a meaning

	plain piece     // those, less any rows that can be in no pair
	isOut [2][]bool // by side and row: it can be in no pair; nil if there is no such row

	// A row's key is one more of its elements, and that is all an exact join needs. Where
	// elements may differ, the keys are set apart here, and each is joined alone. So are those of an equality.
	rKeys, sKeys []uint32
}

func (j *BlockJoin) prepare(ctx context.Context) (p *prepared, err error) {
	if j.ready != nil {
		return j.ready, nil
	}
	q := j.Question
	sides := [2]*rel.Relation{j.R.Sets, j.S.Sets}
	p = &prepared{conditions: &conditions{Question: q, Rules: j.Rules, inner: q.Contained(), sides: sides}}
	r, s, err := p.settleKeys(q)
	if err != nil {
		return nil, err
	}
	if q.HasConditions() {
		if err := p.meet(ctx, j, r, s); err != nil {
			return nil, err
		}
	}
	if p.Rules == nil {
		if err := p.align(q, r, s, j.Threads()); err != nil {
			return nil, err
		}
	}
	if q.Self {
		p.filters = append(p.filters, engine.WithoutSameKey(j.R.Numbers, j.S.Numbers))
	}
	if q.Comparisons != nil || q.Unique {
		if err := p.applyComparisons(); err != nil {
			return nil, err
		}
	}
	p.ruleOutShortSets(q.LeastShared())
	p.leaveOutRows()
	p.filters = append(p.filters, p.pairFilters()...)
	j.ready = p
	return p, nil
}

// applyComparisons adds the keys and the filters that follow from the rows' other columns.
func (p *prepared) applyComparisons() error {
	c, err := p.compare()
	if err != nil {
		return err
	}
	if p.Unique {
		p.markRepeats(c.isOut[p.inner.Other().Index()])
	}
	keys := combinedKeys([2][]uint32{p.rKeys, p.sKeys}, c.keys)
	p.rKeys, p.sKeys = keys[0], keys[1]

	for side, isOut := range c.isOut {
		p.ruleOut(side, func(row int) bool { return isOut[row] })
	}
	p.filters = append(p.filters, c.stages...)
	return nil
}

// ruleOut marks some rows of a side.
func (p *prepared) ruleOut(side int, isOut func(row int) bool) {
	rows := p.sides[side].Len()
	for row := range rows {
		if !isOut(row) {
			continue
		}
		if p.isOut[side] == nil {
			p.isOut[side] = make([]bool, rows)
		}
		p.isOut[side][row] = true
	}
}

// ruleOutShortSets marks the contained sets that cannot share enough.
func (p *prepared) ruleOutShortSets(least int) {
	if least == 0 {
		return
	}
	var contained *rel.Flat
	if p.Rules == nil {
		contained = question.Pick(p.inner, p.r, p.s).Flat()
	} else {
		contained = p.meeting.Asked[0]
	}
	p.ruleOut(p.inner.Index(), func(row int) bool { return contained.Size(uint32(row))-p.keys < least })
}

// leaveOutRows takes the marked rows out of the join or, if they are few, their pairs.
func (p *prepared) leaveOutRows() {
	marks := p.isOut
	for side, isOut := range marks {
		if isOut != nil && p.Rules == nil && p.plain.leaveOut(side, isOut) {
			marks[side] = nil
		}
	}
	if marks[0] == nil && marks[1] == nil {
		return
	}
	for side := range marks {
		if marks[side] == nil {
			marks[side] = make([]bool, p.sides[side].Len())
		}
	}
	p.filters = slices.Insert(p.filters, 0, engine.WithoutRows(marks[0], marks[1]))
}

// settleKeys returns the sets to join, which keep their keys if the question is exact.
func (p *prepared) settleKeys(q question.Question) (r, s *rel.Relation, err error) {
	r, s = p.sides[0], p.sides[1]
	rKeys, sKeys, err := keysOf(q, r, s)
	switch {
	case rKeys == nil || sKeys == nil:
	case q.IsExact():
		p.keys = 1
	default:
		p.rKeys, p.sKeys = rKeys, sKeys
		r, s = withoutKeys(r, s, rKeys, sKeys)
	}
	return r, s, err
}

// align prepares a join of plain sets.
func (p *prepared) align(q question.Question, r, s *rel.Relation, threads int) error {
	pair, err := rel.Align(r, s, threads)
	if err != nil {
		return err
	}
	p.r, p.s = pair.Relations()
	p.plain = piece{question: q, sets: [2]*rel.Relation{p.r, p.s}}
	if pair.NullR != nil {
		p.ruleOut(0, func(row int) bool { return pair.NullR[row] })
		p.ruleOut(1, func(row int) bool { return pair.NullS[row] })
	}
	if q.Proper {
		p.filters = append(p.filters, engine.WithoutEqual(engine.Labels(pair, threads)))
	}
	return nil
}

// keysOf returns those of each row, or nil for a side that has none.
func keysOf(q question.Question, rSets, sSets *rel.Relation) (r, s []uint32, err error) {
	if !q.Keyed {
		return nil, nil, nil
	}
	if r, err = rSets.Keys(); err != nil || sSets == rSets {
		return r, r, err
	}
	if s, err = sSets.Keys(); err != nil {
		return nil, nil, err
	}
	if r == nil && s != nil && hasSets(rSets) || s == nil && r != nil && hasSets(sSets) {
		return nil, nil, fail.Argument("only one of the relations has keys; read both with {On}, or neither")
	}
	return r, s, nil
}

// hasSets reports whether any row is not NULL.
func hasSets(r *rel.Relation) bool {
	for row := range uint32(r.Flat().Len()) {
		if !rel.IsNull(r.Flat().Row(row)) {
			return true
		}
	}
	return false
}

func withoutKeys(r, s *rel.Relation, rKeys, sKeys []uint32) (_, _ *rel.Relation) {
	plain := r.WithoutKeys(rKeys)
	if s == r {
		return plain, plain
	}
	return plain, s.WithoutKeys(sKeys)
}

// Sets returns the sets of a join without a meaning as they count for a score: without keys, and in
// codes that mean the same.
func (j *BlockJoin) Sets(ctx context.Context) (r, s *rel.Flat, err error) {
	p, err := j.prepare(ctx)
	if err != nil {
		return nil, nil, err
	}
	if p.keys == 0 {
		return p.r.Flat(), p.s.Flat(), nil
	}
	rSets, sSets := p.sides[0], p.sides[1]
	rKeys, sKeys, _ := keysOf(j.Question, rSets, sSets) // prepare has checked them
	rSets, sSets = withoutKeys(rSets, sSets, rKeys, sKeys)
	pair, err := rel.Align(rSets, sSets, j.Threads())
	return pair.R, pair.S, err
}

// Equality returns the test of whether the sets of a conditional join's pair meet each other.
func (j *BlockJoin) Equality(ctx context.Context) (areEqual func(r, s uint32) bool, err error) {
	p, err := j.prepare(ctx)
	if err != nil {
		return nil, err
	}
	return p.areEqual, nil
}
