package join

import (
	"context"
	"slices"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/join/meaning"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/sets"
)

// conditions is what a join knows of its rows besides their plain sets.
type conditions struct {
	question.Question
	Rules *meaning.Rules
	inner question.Side    // the contained one
	sides [2]*rel.Relation // with their columns

	// meeting has the contained sets, then a row of all elements if the rank needs that, and then the lists.
	meeting *meaning.Meeting
	reverse *meaning.Meeting // with the sides swapped, if sets are to be compared for equality
	lists   map[string]*rel.Flat
	known   []uint32
	keys    int // 1 if each set still has its key
}

func (c *conditions) column(o question.Operand) rel.Column {
	cells, _ := c.sides[o.Side.Index()].Columns().Named(o.Text)
	return cells
}

// meet finds out what the sets of one side meet of the other's.
func (c *conditions) meet(ctx context.Context, j *BlockJoin, r, s *rel.Relation) error {
	dict, err := rel.CommonDict(r, s)
	if err != nil {
		return err
	}
	q := j.Question
	outer, inner := question.Pick(c.inner.Other(), r, s).Flat(), question.Pick(c.inner, r, s).Flat()
	asked := []*rel.Flat{inner, new(rel.Flat)}
	if q.RanksByNarrow() && c.Rules != nil {
		asked[1].Append(c.allElements(dict, outer, inner))
	}
	_, lists := q.Columns(c.inner)
	for _, list := range lists {
		asked = append(asked, c.column(list).Sets(dict))
	}
	if c.meeting, err = c.Rules.Meet(ctx, dict, j.Threads(), outer, asked...); err != nil {
		return err
	}
	c.known, c.lists = c.meeting.Asked[1].Elems, map[string]*rel.Flat{}
	for i, list := range lists {
		c.lists[list.Text] = c.meeting.Asked[2+i]
	}
	c.reverse = c.meeting
	if outer != inner && (q.Proper || q.Op == question.Equal || q.IsExtremal()) {
		c.reverse, err = c.Rules.Meet(ctx, dict, j.Threads(), inner, outer)
	}
	return err
}

// allElements returns those of both inputs.
func (c *conditions) allElements(dict *rel.Dict, sides ...*rel.Flat) []uint32 {
	var all []uint32
	for _, text := range c.Known {
		all = append(all, dict.CodeEntry(text, rel.Plain))
	}
	for _, sets := range sides {
		all = append(all, sets.Elems...)
	}
	entries := dict.Entries()
	all = rel.WithoutNulls(new(simd.Sorter).Set(all))
	return slices.DeleteFunc(all, func(code uint32) bool { return entries.Role(code) != rel.Plain })
}

// roles returns a pair's containing row and its contained one.
func (c *conditions) roles(r, s uint32) (outer, inner uint32) {
	if c.inner == question.R {
		return s, r
	}
	return r, s
}

// match returns how much of a pair's contained set is met.
func (c *conditions) match(r, s uint32) Match {
	outer, inner := c.roles(r, s)
	asked := c.meeting.Asked[0].Row(inner)
	m := Match{Shared: uint32(c.meeting.Met(outer, asked) - c.keys), Size: uint32(len(asked) - c.keys)}
	if c.Op == question.Jaccard {
		m.Size += uint32(c.meeting.Containers.Size(outer)) - m.Shared
	}
	return m
}

// areEqual reports whether each set of a pair meets the other.
func (c *conditions) areEqual(r, s uint32) bool {
	outer, inner := c.roles(r, s)
	forth, back := c.meeting.Asked[0].Row(inner), c.reverse.Asked[0].Row(outer)
	return c.reverse.Met(inner, back) == len(back) && c.meeting.Met(outer, forth) == len(forth)
}

// pairFilters returns the stages that drop the pairs whose sets the conditions rule out.
func (c *conditions) pairFilters() (stages []func(sets.Sink) sets.Sink) {
	if c.Excludes != "" {
		excluded := c.lists[c.Excludes]
		stages = append(stages, engine.Where(func(r, s uint32) bool {
			outer, inner := c.roles(r, s)
			return c.meeting.Met(outer, excluded.Row(inner)) == 0
		}))
	}
	if wantsEqual := c.Op == question.Equal; c.Rules != nil && (c.Proper || wantsEqual) {
		stages = append(stages, engine.Where(func(r, s uint32) bool { return c.areEqual(r, s) == wantsEqual }))
	}
	return stages
}

// markRepeats marks the containing sets that are columns with some value twice.
func (c *conditions) markRepeats(isOut []bool) {
	outer := c.inner.Other()
	counts, sets := c.column(question.Operand{Side: outer, Text: rel.CountsColumn}), c.sides[outer.Index()].Flat()
	for row := range isOut {
		values, _ := rel.ParseInt(counts.Cell(row))
		isOut[row] = isOut[row] || int(values) > sets.Size(uint32(row))
	}
}
