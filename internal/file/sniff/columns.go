package sniff

import (
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/csv"
	"github.com/scjoin/scjoin/internal/message"
)

// NeedsColumns reports whether an option is given that only a table can obey.
func (f Flags) NeedsColumns() bool {
	return f.On != "" || f.ByColumn || len(f.Columns)+len(f.Lists) > 0
}

// CheckColumns returns an error if a file that is not empty lacks the columns that those flags need.
func (l *Layout) CheckColumns() error {
	switch {
	case l.On != "" && l.Roles.Key == nil:
		return fail.Errorf("{On} needs a table, with a column of keys")
	case len(l.Columns)+len(l.Lists) > 0 && l.Roles.Carried == nil:
		return &NoColumnError{slices.Concat(l.Columns, l.Lists)[0], ", as the file is no table"}
	case l.ByColumn && l.ColumnIDs == nil:
		return fail.Errorf("{ByColumn} needs a table")
	}
	return nil
}

// findKey returns the columns of On, if that is given.
func (l *Layout) findKey(columns []Column) ([]int, error) {
	if l.On == "" {
		return nil, nil
	}
	key, err := l.findAll(columns, "On", l.On)
	for _, i := range key {
		switch c := columns[i]; {
		case c.IsList && c.Node != nil:
			return nil, fail.Errorf("the column %q is a list, and cannot be the key", c.Name)
		case c.Unsupported != "":
			return nil, Unsupported(c)
		}
	}
	return key, err
}

func (l *Layout) useKey(columns []Column, key []int) {
	for _, i := range key {
		l.Roles.Key = append(l.Roles.Key, l.Roles.Use(columns[i])...)
		l.Describe("keys from the column " + Ref(columns, i))
	}
}

func (l *Layout) chooseEveryTextColumn(s Sample) error {
	l.Text.Width = len(l.Text.Names)
	if l.Text.Names == nil {
		l.Text.Width, _ = csv.Width(s)
	}
	return l.chooseEveryColumn(l.SampleColumns(s))
}

// chooseEveryColumn uses each column that has one value a row.
func (l *Layout) chooseEveryColumn(columns []Column) error {
	var left []string
	isTaken := map[string]bool{"": true} // by name
	for i, c := range columns {
		switch {
		case c.isUnnamedIndex():
			continue
		case c.IsList || c.Unsupported != "":
			if !c.IsNested() && (c.IsList || len(c.Node.Children) == 0) {
				left = append(left, c.Name)
			}
			isTaken[c.Name] = true
			continue
		case isTaken[c.Name]:
			l.ColumnIDs = append(l.ColumnIDs, l.Name+":"+strconv.Itoa(i+1))
		default:
			l.ColumnIDs = append(l.ColumnIDs, l.Name+":"+c.Name)
		}
		l.Roles.Use(c)
		isTaken[c.Name] = true
	}
	if l.ColumnIDs == nil {
		return fail.Errorf("{ByColumn} finds no column with one value a row")
	}
	if left != nil {
		const shown = 5
		l.Note("left out the columns of lists and maps: %s", strings.Join(message.Excerpts(left, shown), ", "))
	}
	l.HasIDs = true
	l.Describe("a set of each column")
	return nil
}
