package extmem

import (
	"errors"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
)

// askForColumns has the sources read the columns that a question's conditions look at.
func (c *call) askForColumns(q question.Question) {
	for _, side := range []question.Side{question.R, question.S} {
		q.AddColumnsTo(side, &c.sources[min(side.Index(), len(c.sources)-1)].Options)
		values, lists := q.Columns(side)
		c.operands = slices.Concat(c.operands, values, lists)
	}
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

// checkAlike refuses two inputs whose keys or elements are not of one kind.
func (c *call) checkAlike(r, s rel.Report) error {
	isAsIs := c.sources[0].AsIs || c.sources[len(c.sources)-1].AsIs
	if r.Numbering != 0 && s.Numbering != 0 && r.Numbering != s.Numbering && !isAsIs {
		return sniff.Unclear(message.Of("the columns of a matrix count from 1 in a file, and from 0 in Python; "+
			"name them on both sides, or load the file into an array"), sniff.AsItIs)
	}
	return checkKeys(r.Keys, s.Keys)
}

// checkKeys refuses columns of keys that could never agree, because of their types.
func checkKeys(r, s []rel.Survey) error {
	for i := range min(len(r), len(s)) {
		if err := rel.CheckKeys(rel.Operand{Survey: r[i], Place: message.Of("{On}")},
			rel.Operand{Survey: s[i], Place: message.Of("{On}")}); err != nil {
			return err
		}
	}
	return nil
}
