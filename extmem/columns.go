package extmem

import (
	"errors"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/setio"
)

// askForColumns has the sources carry the columns that a question's conditions look at.
func (c *call) askForColumns(q question.Question) {
	for _, side := range []question.Side{question.R, question.S} {
		source := &c.sources[min(side.Index(), len(c.sources)-1)]
		values, lists := q.Columns(side)
		source.Columns, source.Lists = withNames(source.Columns, values), withNames(source.Lists, lists)
		source.CountValues = source.CountValues || c.Join.Unique && side != q.Contained()
		c.operands = slices.Concat(c.operands, values, lists)
	}
}

func withNames(names []string, columns []question.Operand) []string {
	names = slices.Clone(names)
	for _, column := range columns {
		names = sniff.AppendNew(names, column.Text)
	}
	return names
}

// carries reports whether the sets have other columns among their elements.
func (c *call) carries() bool {
	return slices.ContainsFunc(c.sources, func(s setio.Source) bool { return len(s.Columns)+len(s.Lists) > 0 || s.CountValues })
}

// placed says in the error for a column that a file lacks where a condition has named it.
func (c *call) placed(err error) error {
	missing, isMissing := errors.AsType[*sniff.NoColumnError](err)
	for _, o := range c.operands {
		if isMissing && o.Text == missing.Name {
			return fail.Errorf("%v: %w", o.Place, err)
		}
	}
	return err
}

// checkValues refuses to compare a column of lists, whose values would all count as NULL.
func (c *call) checkValues(source int, types rel.Types) error {
	for _, side := range []question.Side{question.R, question.S} {
		values, _ := c.job.Question.Columns(side)
		for _, o := range values {
			if min(side.Index(), len(c.sources)-1) == source && types[o.Text] == rel.ListType {
				return fail.Argument("%v: the column %s has lists, which cannot be compared", o.Place, o.Text)
			}
		}
	}
	return nil
}
