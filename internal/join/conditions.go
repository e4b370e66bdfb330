package join

import (
	"cmp"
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
	Rules  *meaning.Rules
	inner  question.Side // the contained one
	tables [2]*rel.Carried

	// meeting has the contained sets, then a row of all elements if the rank needs that, and then the lists.
	meeting *meaning.Meeting
	reverse *meaning.Meeting // with the sides swapped, if sets are to be compared for equality
	lists   map[string]*rel.Flat
	known   []uint32
	keys    int // 1 if each set still has its key
}

// split takes the columns out of both sides.
func (j *BlockJoin) split() (c *conditions, err error) {
	c = &conditions{Question: j.Question, Rules: j.Rules, inner: j.Question.Contained()}
	if c.tables[0], err = rel.SplitCarried(j.R.Sets); err != nil {
		return nil, err
	}
	c.tables[1] = c.tables[0]
	if j.S.Sets != j.R.Sets {
		c.tables[1], err = rel.SplitCarried(j.S.Sets)
	}
	return c, err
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
		asked = append(asked, c.tables[c.inner.Index()].Lists(list.Text))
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
	return Match{Shared: uint32(c.meeting.Met(outer, asked) - c.keys), Size: uint32(len(asked) - c.keys)}
}

// areEqual reports whether each set of a pair meets the other.
func (c *conditions) areEqual(r, s uint32) bool {
	outer, inner := c.roles(r, s)
	forth, back := c.meeting.Asked[0].Row(inner), c.reverse.Asked[0].Row(outer)
	return c.reverse.Met(inner, back) == len(back) && c.meeting.Met(outer, forth) == len(forth)
}

// filters returns the stages that drop what the conditions rule out, in the order to pass them.
func (c *conditions) filters(q question.Question) (stages []func(sets.Sink) sets.Sink) {
	var tests []func(r, s uint32) bool
	var isOut [2][]bool
	for side, t := range c.tables {
		isOut[side] = make([]bool, t.Sets.Len())
	}
	hasRowTests := c.Unique
	if outer := c.inner.Other().Index(); c.Unique {
		isOut[outer] = c.tables[outer].HaveRepeats()
	}
	for _, comparison := range c.Comparisons {
		test, left, right := c.testOf(comparison), comparison.Left.Side, comparison.Right.Side
		if left != "" && right != "" && left != right {
			tests = append(tests, test)
			continue
		}
		hasRowTests = true
		marks := isOut[cmp.Or(left, right).Index()]
		for row := range marks {
			marks[row] = marks[row] || !test(uint32(row), uint32(row))
		}
	}
	if c.Excludes != "" {
		excluded := c.lists[c.Excludes]
		tests = append(tests, func(r, s uint32) bool {
			outer, inner := c.roles(r, s)
			return c.meeting.Met(outer, excluded.Row(inner)) == 0
		})
	}
	if wantsEqual := q.Op == question.Equal; c.Rules != nil && (q.Proper || wantsEqual) {
		tests = append(tests, func(r, s uint32) bool { return c.areEqual(r, s) == wantsEqual })
	}
	if hasRowTests {
		stages = append(stages, engine.WithoutRows(isOut[0], isOut[1]))
	}
	for _, test := range tests {
		stages = append(stages, engine.Where(test))
	}
	return stages
}

func (c *conditions) valuesOf(o question.Operand) rel.Values {
	if o.Side == "" {
		return rel.Constant(o.Text)
	}
	return c.tables[o.Side.Index()].Values(o.Text)
}

// testOf returns a comparison as one of the values' places among numbers, or else among texts.
func (c *conditions) testOf(comparison question.Comparison) func(r, s uint32) bool {
	left, right := comparison.Left, comparison.Right
	texts := rel.Places(rel.AppendText, c.valuesOf(left), c.valuesOf(right))
	numbers := rel.Places(rel.AppendNumber, c.valuesOf(left), c.valuesOf(right))
	mayBeNumbers := !left.IsText && !right.IsText
	hasTexts := func(side int) bool {
		return !slices.EqualFunc(texts[side], numbers[side], func(a, b uint32) bool { return (a == 0) == (b == 0) })
	}
	if left.Side == question.R && right.Side == question.S && !hasTexts(0) && !hasTexts(1) { // the usual case
		ofR, ofS := numbers[0], numbers[1]
		return func(r, s uint32) bool { return holds(comparison.Operator, ofR[r], ofS[s]) }
	}
	position := map[question.Side]int{question.R: 1, question.S: 2} // a constant's row is 0
	leftAt, rightAt := position[left.Side], position[right.Side]
	return func(r, s uint32) bool {
		rows := [...]uint32{0, r, s}
		i, k := rows[leftAt], rows[rightAt]
		a, b := numbers[0][i], numbers[1][k]
		if a == 0 || b == 0 || !mayBeNumbers {
			a, b = texts[0][i], texts[1][k]
		}
		return holds(comparison.Operator, a, b)
	}
}

// holds compares two places, of which 0 is NULL.
func holds(operator question.Operator, a, b uint32) bool {
	isLess, isMore := (uint64(a)-uint64(b))>>63, (uint64(b)-uint64(a))>>63 // a branch here would be a guess
	return min(a, b) != 0 && operator.Holds(int(isMore-isLess))
}
