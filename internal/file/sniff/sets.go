package sniff

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/file/cell"
)

// Table settles what the columns of a table with types are for.
func (l *Layout) Table(columns []Column) error {
	if l.Content != Sets {
		return l.chooseGraphColumns(columns)
	}
	return l.chooseSetColumns(columns, "")
}

// setCandidates returns the columns, other than the ID's, that may hold sets as they are.
// A list that cannot be read is one only so that it is refused by name.
func (l *Layout) setCandidates(columns []Column, ids []int) (candidates []int) {
	for _, mayBeUnsupported := range []bool{false, true} {
		for i, c := range columns {
			isList := c.IsList && (c.Unsupported == "" || mayBeUnsupported)
			if (isList || c.IsMap && l.Maps != "") && !c.IsNested() && !slices.Contains(ids, i) {
				candidates = append(candidates, i)
			}
		}
		if candidates != nil {
			break
		}
	}
	return candidates
}

func (l *Layout) findIDs(columns []Column) ([]int, error) {
	if l.IDCol == "" {
		id := slices.IndexFunc(columns, func(c Column) bool { return sameName(c.Name, "id") && !c.IsList })
		if id < 0 {
			return nil, nil
		}
		return []int{id}, nil
	}
	id, err := find(columns, "--id-col", l.IDCol)
	if err != nil && len(columns) == 1 {
		err = fmt.Errorf("%w\nif the ID is the first word of each line, use --id-col 1", err)
	}
	return []int{id}, err
}

// chooseSetColumns settles which columns hold the IDs and the sets. Its error for a
// table that could be read in several ways ends with any other reading given.
func (l *Layout) chooseSetColumns(columns []Column, otherReading string) error {
	ids, err := l.findIDs(columns)
	if err != nil {
		return err
	}
	var set int
	switch candidates := l.setCandidates(columns, ids); {
	case l.IsLong():
		set, err = find(columns, "--element-col", l.ElementCol)
	case l.SetCol != "":
		set, err = find(columns, "--set-col", l.SetCol)
	case len(candidates) == 1:
		set = candidates[0]
		l.SetCol = ref(columns, set)
	default:
		err = ambiguous(columns, ids, candidates, otherReading)
	}
	if err != nil {
		return err
	}
	if l.IDCol == "" && slices.Contains(ids, set) {
		ids = nil
	}
	if err := l.useSet(columns, set); err != nil {
		return err
	}
	if err := l.useIDs(columns, ids); err != nil {
		return err
	}
	if l.IsLong() {
		l.Describe("one element a row from the column " + ref(columns, set))
	} else {
		l.Describe("sets from the column " + ref(columns, set))
	}
	return nil
}

func unsupported(c Column) error {
	return fmt.Errorf("not supported: the column %q is %s", c.Name, c.Unsupported)
}

func (l *Layout) useSet(columns []Column, set int) error {
	if columns[set].Unsupported != "" {
		return unsupported(columns[set])
	}
	l.Roles.Set = l.Roles.use(columns[set])
	return nil
}

func (l *Layout) useIDs(columns []Column, ids []int) error {
	if ids == nil && l.IsLong() {
		return fmt.Errorf("--element-col needs --id-col, to say which rows make a set. %s", list(columns))
	}
	var refs []string
	for _, i := range ids {
		switch c := columns[i]; {
		case c.IsList && c.Node != nil:
			return fmt.Errorf("the column %q is a list, and cannot be the ID", c.Name)
		case c.Unsupported != "":
			return unsupported(c)
		}
		l.Roles.ID = append(l.Roles.ID, l.Roles.use(columns[i])...)
		refs = append(refs, ref(columns, i))
	}
	if l.HasIDs = ids != nil; l.HasIDs {
		l.IDCol = strings.Join(refs, ",")
		l.Describe("IDs from the column " + l.IDCol)
	}
	return nil
}

func ambiguous(columns []Column, ids, candidates []int, otherReading string) error {
	var b strings.Builder
	b.WriteString("it is not clear where the sets are. " + list(columns))
	for _, i := range candidates {
		b.WriteString("\nthe lists in a column:  --set-col " + quoted(columns, i))
	}
	if len(candidates) == 0 && len(columns) > 0 {
		id, other, idFlag := 0, 0, ""
		if ids != nil {
			id = ids[0]
		}
		if len(columns) > 1 {
			if id == 0 {
				other = 1
			}
			idFlag = "--id-col " + quoted(columns, id) + " "
			b.WriteString("\none element a row:      " + idFlag + "--element-col " + quoted(columns, other))
		}
		b.WriteString("\na list in each cell:    " + idFlag + "--set-col " + quoted(columns, other))
	}
	return errors.New(b.String() + otherReading)
}

// OnlyNullSets recognizes the column that scjoin convert writes, even if it has no list.
func OnlyNullSets(name string, cells []string) bool {
	return name == "set" && all(cells, func(c string) bool { return c == "" })
}

func isList(text string) bool { return cell.IsList([]byte(text)) }

func anyContains(cells []string, text string) bool {
	return slices.ContainsFunc(cells, func(c string) bool { return strings.Contains(c, text) })
}
