package sniff

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
)

// A Carried column rides along with the sets.
type Carried struct {
	Name     string // as it was asked for
	Position int    // in Used
	IsList   bool
	Type     rel.Type
	Cells    cell.Style // of a list in text
}

// A NoColumnError is about a column that was to be carried.
type NoColumnError struct{ Name, Rest string }

func (e *NoColumnError) Error() string { return fmt.Sprintf("no column is named %q%s", e.Name, e.Rest) }

// useCarried finds the columns of Columns and Lists, and returns those of Lists.
func (l *Layout) useCarried(columns []Column) (all, lists []int, err error) {
	for n, name := range slices.Concat(l.Columns, l.Lists) {
		i, err := l.Find(columns, "Columns", name)
		if err != nil && findByName(columns, name) == nil {
			return nil, nil, &NoColumnError{name, cmp.Or(message.Suggest(name, NamesOf(columns)), ".") + " " + List(columns)}
		} else if err != nil {
			return nil, nil, err
		}
		c := columns[i]
		if c.Unsupported != "" {
			return nil, nil, Unsupported(c)
		}
		carried := Carried{Name: name, Position: l.Roles.Use(c)[0], IsList: n >= len(l.Columns) || c.IsList && c.Node != nil}
		if c.Node != nil {
			carried.Type = c.Node.Type
		}
		if carried.IsList {
			carried.Type, lists = rel.ListType, append(lists, i)
		}
		l.Roles.Carried, all = append(l.Roles.Carried, carried), append(all, i)
	}
	return all, lists, nil
}

// WeighCarried tells from their Cells how the carried lists hold their elements.
func (l *Layout) WeighCarried() error {
	for i, c := range l.Roles.Carried {
		if !c.IsList {
			continue
		}
		ofList := Layout{Flags: l.Flags, Text: l.Text}
		ofList.SetCol, ofList.ElementCol = c.Name, ""
		if err := ofList.chooseCells(l.Roles.Used[c.Position].Cells); err != nil {
			return err
		}
		l.Roles.Carried[i].Cells = ofList.Cells
	}
	return nil
}
