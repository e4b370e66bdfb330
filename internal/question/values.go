package question

import (
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// A column gets its type from all of its cells. So an executor shows the question every row before it
// joins any, and each join of two blocks then reads the values in the same way.

// Surveys are those of the columns that are compared: by side, and then by name.
type Surveys [2]map[string]rel.Survey

// Survey takes in some more rows of a side.
func (q *Question) Survey(side Side, columns rel.Columns) {
	var names []string
	values, _ := q.Columns(side)
	for _, o := range values {
		names = withName(names, o.Text)
	}
	for _, name := range names {
		cells, _ := columns.Named(name)
		q.Surveys.Merge(side, cells.Survey(sys.Threads(q.Threads)))
	}
}

// Merge takes in the survey of some more rows of a column.
func (s *Surveys) Merge(side Side, survey rel.Survey) {
	byName := &s[side.Index()]
	if *byName == nil {
		*byName = map[string]rel.Survey{}
	}
	all, isKnown := (*byName)[survey.Field.Name]
	if isKnown {
		all.Merge(survey)
	} else {
		all = survey
	}
	(*byName)[survey.Field.Name] = all
}

func (q Question) column(o Operand) rel.Operand {
	column := rel.Operand{Survey: q.Surveys[o.Side.Index()][o.Text], Place: o.Place}
	if !q.Self {
		column.Side = string(o.Side)
	}
	return column
}

// Keyers returns the ways to read the two operands of a comparison.
func (q Question) Keyers(c Comparison) ([2]rel.Keyer, error) {
	var left, right rel.Operand
	if c.Right.Side != "" {
		right = q.column(c.Right)
	}
	if left = q.column(c.Left); c.Left.Side == "" {
		left = rel.Literal(c.Left.Text, c.Left.IsText, c.Left.Place, right)
	}
	if c.Right.Side == "" {
		right = rel.Literal(c.Right.Text, c.Right.IsText, c.Right.Place, left)
	}
	return rel.Keyers(left, right, c.Operator.IsOfOrder(), q.Folding)
}

// RankKeyer returns the way to read a column that pairs are ranked by.
func (q Question) RankKeyer(column Operand) (rel.Keyer, error) {
	keyers, err := q.Keyers(Comparison{column, column, Less})
	return keyers[0], err
}

// CheckValues reports, once all rows have been surveyed, values that cannot be compared as the question asks.
func (q Question) CheckValues() error {
	for _, c := range q.Comparisons {
		if _, err := q.Keyers(c); err != nil {
			return err
		}
	}
	for _, key := range q.RankKeys {
		if _, err := q.RankKeyer(key.Column); err != nil && key.Kind == ByColumn {
			return err
		}
	}
	return nil
}
