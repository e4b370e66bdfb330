package sniff

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/file/delimited"
	"github.com/scjoin/scjoin/internal/report/message"
)

// NeedsColumns reports whether On or ByColumn is given.
func (f Flags) NeedsColumns() bool { return f.KeyCol != "" || f.ByColumn }

// CheckColumns returns an error if a file that is not empty lacks the columns that those flags need.
func (l *Layout) CheckColumns() error {
	switch {
	case l.KeyCol != "" && l.Roles.Key == nil:
		return errors.New("`On` needs a table, with a column of keys")
	case l.ByColumn && l.ColumnIDs == nil:
		return errors.New("`ByColumn` needs a table")
	}
	return nil
}

// findKey returns the column of On, if that is given.
func (l *Layout) findKey(columns []Column) ([]int, error) {
	if l.KeyCol == "" {
		return nil, nil
	}
	i, err := find(columns, "On", l.KeyCol)
	switch {
	case err != nil:
		return nil, err
	case columns[i].IsList && columns[i].Node != nil:
		return nil, fmt.Errorf("the column %q is a list, and cannot be the key", columns[i].Name)
	case columns[i].Unsupported != "":
		return nil, unsupported(columns[i])
	}
	return []int{i}, nil
}

func (l *Layout) useKey(columns []Column, key []int) {
	for _, i := range key {
		l.Roles.Key = l.Roles.use(columns[i])
		l.Describe("keys from the column " + ref(columns, i))
	}
}

func (l *Layout) chooseEveryTextColumn(s sample) error {
	l.Text.Width = len(l.Text.Names)
	if l.Text.Names == nil {
		l.Text.Width, _ = delimited.Width(s)
	}
	return l.chooseEveryColumn(l.columns(s))
}

// chooseEveryColumn uses each column that has one value a row.
func (l *Layout) chooseEveryColumn(columns []Column) error {
	var left []string
	for i, c := range columns {
		switch {
		case c.IsList || c.Unsupported != "":
			if !c.IsNested() && (c.IsList || fieldsOf(columns, c) == nil) {
				left = append(left, ref(columns, i))
			}
			continue
		case c.Name == "" || slices.ContainsFunc(columns[:i], func(other Column) bool { return other.Name == c.Name }):
			l.ColumnIDs = append(l.ColumnIDs, l.Name+":"+strconv.Itoa(i+1))
		default:
			l.ColumnIDs = append(l.ColumnIDs, l.Name+":"+c.Name)
		}
		l.Roles.use(c)
	}
	if l.ColumnIDs == nil {
		return errors.New("`ByColumn` finds no column with one value a row")
	}
	if left != nil {
		const shown = 5
		l.Doubt("left out the columns of lists and maps: " + strings.Join(message.Excerpts(left, shown), ", "))
	}
	l.HasIDs = true
	l.Describe("a set of each column")
	return nil
}
