package question

import (
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/rel"
)

// Shown is the other columns of one side that a result has.
type Shown struct {
	// Give these columns of each row after its ID.
	ShowCols string `flag:"show-cols COLUMNS" group:"Result" for:"join beam" kind:"columns" is:"sided"`
}

// AddTo has a side read with those columns.
func (s Shown) AddTo(reading *Reading) {
	for name := range strings.SplitSeq(s.ShowCols, ",") {
		reading.Columns = withName(reading.Columns, name)
	}
}

// AddColumnsTo has a side read with the columns that the conditions look at.
func (q Question) AddColumnsTo(side Side, reading *Reading) {
	values, lists := q.Columns(side)
	for _, o := range values {
		reading.Columns = withName(reading.Columns, o.Text)
	}
	for _, o := range lists {
		reading.Lists = withName(reading.Lists, o.Text)
	}
	reading.CountValues = reading.CountValues || q.Unique && side != q.Contained()
}

// withName never changes the list that it is given.
func withName(names []string, name string) []string {
	if name == "" || slices.Contains(names, name) {
		return names
	}
	return append(slices.Clip(names), name)
}

// CheckColumns reports a column that the conditions look at, and that a side was not read with.
func (q Question) CheckColumns(side Side, schema rel.Schema) error {
	values, lists := q.Columns(side)
	for _, o := range values {
		if schema.Index(o.Text) < 0 {
			return fail.Argument("%v: %s lacks the column %s; read it with {Columns}", o.Place, side, o.Text)
		}
	}
	for _, o := range lists {
		if i := schema.Index(o.Text); i < 0 || schema[i].Type.Kind != rel.ListKind {
			return fail.Argument("%v: %s lacks the lists of the column %s; read it with {Lists}", o.Place, side, o.Text)
		}
	}
	if q.Unique && side != q.Contained() && schema.Index(rel.CountsColumn) < 0 {
		return fail.Argument("{Unique}: %s must be read with {CountValues}", side)
	}
	return nil
}
