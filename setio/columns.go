package setio

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	columnnames "github.com/scjoin/scjoin/internal/file/columns"
)

// A column is what is known of a table's column before its rows are read.
type column struct {
	name   string // empty if the table has no header
	isList bool
}

// roles are the numbers of the columns in use. The ID's is -1 if there is none.
type roles struct{ id, set int }

var sameName = columnnames.SameName

func namesOf(columns []column) (all []string) {
	for _, c := range columns {
		all = append(all, c.name)
	}
	return all
}

func find(columns []column, flag, ref string) (int, error) {
	return columnnames.Find(namesOf(columns), flag, ref)
}

func list(columns []column) string { return columnnames.List(namesOf(columns)) }

// ref returns how a flag refers to a column.
func ref(columns []column, i int) string {
	if name := columns[i].name; name != "" && count(columns, func(c column) bool { return c.name == name }) == 1 {
		return name
	}
	return strconv.Itoa(i + 1)
}

// quoted returns ref as it is typed into a shell.
func quoted(columns []column, i int) string {
	name := ref(columns, i)
	if strings.ContainsAny(name, " \t'\"()[]{}|&;<>*?$#\\") {
		return "'" + strings.ReplaceAll(name, "'", `'\''`) + "'"
	}
	return name
}

// chooseColumns settles which columns hold the IDs and the sets. Its error for a
// table that could be read in several ways ends with any other reading given.
func (l *loader) chooseColumns(columns []column, otherReading string) (r roles, err error) {
	if r.id = slices.IndexFunc(columns, func(c column) bool { return sameName(c.name, "id") && !c.isList }); l.IDCol != "" {
		if r.id, err = find(columns, "--id-col", l.IDCol); err != nil && len(columns) == 1 {
			return r, fmt.Errorf("%w\nif the ID is the first word of each line, use --id-col 1", err)
		} else if err != nil {
			return r, err
		}
	}
	var lists []int
	for i, c := range columns {
		if c.isList && i != r.id {
			lists = append(lists, i)
		}
	}
	switch l.long = l.ElementCol != ""; {
	case l.long:
		r.set, err = find(columns, "--element-col", l.ElementCol)
	case l.SetCol != "":
		r.set, err = find(columns, "--set-col", l.SetCol)
	case len(lists) == 1:
		r.set = lists[0]
		l.SetCol = ref(columns, r.set)
	default:
		err = ambiguous(columns, r.id, lists, otherReading)
	}
	if err != nil {
		return r, err
	}
	if r.id == r.set && l.IDCol == "" {
		r.id = -1
	}
	if l.namedRows = r.id >= 0; l.namedRows {
		l.IDCol = ref(columns, r.id)
		l.describe("IDs from the column " + l.IDCol)
	} else if l.long {
		return r, fmt.Errorf("--element-col needs --id-col, to say which rows make a set. %s", list(columns))
	}
	if l.long {
		l.describe("one element a row from the column " + ref(columns, r.set))
	} else {
		l.describe("sets from the column " + ref(columns, r.set))
	}
	return r, nil
}

func ambiguous(columns []column, id int, lists []int, otherReading string) error {
	var b strings.Builder
	b.WriteString("it is not clear where the sets are. " + list(columns))
	for _, i := range lists {
		b.WriteString("\nthe lists in a column:  --set-col " + quoted(columns, i))
	}
	if len(lists) == 0 && len(columns) > 0 {
		other, idFlag := 0, ""
		if len(columns) > 1 {
			if id = max(id, 0); id == 0 {
				other = 1
			}
			idFlag = "--id-col " + quoted(columns, id) + " "
			b.WriteString("\none element a row:      " + idFlag + "--element-col " + quoted(columns, other))
		}
		b.WriteString("\na list in each cell:    " + idFlag + "--set-col " + quoted(columns, other))
	}
	return errors.New(b.String() + otherReading)
}
