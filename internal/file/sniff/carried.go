package sniff

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
)

// A Carried column is read beside the sets.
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
		isOfLists := n >= len(l.Columns)
		if !isOfLists && slices.Contains(l.Lists, name) {
			continue
		}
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
		carried := Carried{Name: name, Position: l.Roles.Use(c)[0], IsList: isOfLists || c.IsList && c.Node != nil}
		carried.Type = c.valueType()
		if carried.IsList {
			carried.Type = rel.Type{Kind: rel.ListKind}
		}
		if isOfLists {
			lists = append(lists, i)
		}
		l.Roles.Carried, all = append(l.Roles.Carried, carried), append(all, i)
	}
	return all, lists, nil
}

// valueType returns what a schema says of the column, or else that of text.
func (c Column) valueType() rel.Type {
	if c.Node == nil {
		return rel.Type{}
	}
	return c.Node.Type
}

// CarriedSchema describes the columns that are read beside the sets.
func (l *Layout) CarriedSchema() (schema rel.Schema) {
	notation := rel.Notation{Decimal: l.Decimal, DateOrder: l.DateOrder, HasSemicolons: l.Delimiter == ";"}
	for _, c := range l.Roles.Carried {
		schema = append(schema, rel.Field{Name: c.Name, Type: c.Type, Notation: notation})
	}
	if l.CountValues {
		schema = append(schema, rel.Field{Name: rel.CountsColumn, Type: rel.Type{Kind: rel.CountKind}})
	}
	return schema
}

// FieldAt describes one of the columns in use.
func (l *Layout) FieldAt(position int) rel.Field {
	return rel.Field{Name: l.Roles.Used[position].Name, Type: l.Roles.Used[position].valueType()}
}

// IDType returns what the file's schema says of the IDs.
func (l *Layout) IDType() rel.Type {
	if len(l.Roles.ID) != 1 {
		return rel.Type{}
	}
	return l.FieldAt(l.Roles.ID[0]).Type
}

// WeighCarried tells from their Cells how the carried lists hold their elements.
func (l *Layout) WeighCarried() error {
	for i, c := range l.Roles.Carried {
		if !c.IsList {
			continue
		}
		ofList := Layout{Flags: l.Flags, Text: l.Text}
		ofList.SetCol, ofList.ElementCol, ofList.CellPath = c.Name, "", nil
		if err := ofList.chooseCells(l.Roles.Used[c.Position].Cells); err != nil {
			return err
		}
		l.Roles.Carried[i].Cells = ofList.Cells
	}
	return nil
}
