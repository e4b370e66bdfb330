package sniff

import (
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/folder"
	"github.com/scjoin/scjoin/internal/message"
)

// Table settles what the columns of a table with types are for.
func (l *Layout) Table(columns []Column) error {
	columns = l.withKeys(columns)
	defer l.keepNames(NamesOf(columns))
	switch {
	case l.Subject != nil:
		return l.Subject.Choose(l, columns)
	case l.ByColumn:
		return l.chooseEveryColumn(columns)
	case l.IsMatrix:
		return l.chooseMatrixColumns(columns)
	case len(NamesOf(columns)) > leastMatrixWidth && Count(columns, l.mayHaveMarks) >= leastMatrixWidth:
		return l.chooseSetColumns(columns, []Choice{asMatrix})
	}
	return l.chooseSetColumns(columns, nil)
}

// keepNames lets the next files of a folder know what the numbers of columns mean.
func (l *Layout) keepNames(names []string) {
	if l.FirstNames == nil {
		l.FirstNames = names
	}
}

// FindRecords returns the field of structs that Records names.
func (l *Layout) FindRecords(columns []Column) (column.Field, error) {
	i, err := l.Find(columns, "Records", l.Records)
	if err != nil {
		return column.Field{}, err
	}
	if columns[i].Node.Shape != column.Struct {
		return column.Field{}, fail.Errorf("{Records=%s} is no list of structs", l.Records)
	}
	return columns[i].Field, nil
}

// HasColumns reports whether an option's value refers to some columns.
func (l *Layout) HasColumns(columns []Column, refs string) bool {
	_, err := l.findAll(columns, "", refs)
	return err == nil
}

// ChooseID returns the one of some named columns that has the IDs, or -1.
func (l *Layout) ChooseID(names []string) (int, error) {
	columns := columnsNamed(names)
	ids, err := l.findIDs(columns)
	switch {
	case err != nil || ids == nil:
		return -1, err
	case len(ids) > 1:
		return -1, fail.Errorf("the %s format cannot have an ID of several columns", l.Format)
	}
	l.HasIDs = true
	l.Describe("IDs from the column " + Ref(columns, ids[0]))
	return ids[0], nil
}

// setCandidates returns the columns, other than those taken, that may hold sets as they are.
// A list that cannot be read is one only so that it is refused by name.
func (l *Layout) setCandidates(columns []Column, taken []int) (candidates []int) {
	for _, mayBeUnsupported := range []bool{false, true} {
		for i, c := range columns {
			isList := c.IsList && (c.Unsupported == "" || mayBeUnsupported)
			if (isList || c.IsMap && l.Maps != "") && !c.IsNested() && !slices.Contains(taken, i) {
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
	if l.HasPositions {
		return nil, nil
	}
	if l.IDCol == "" {
		id := slices.IndexFunc(columns, func(c Column) bool { return SameName(c.Name, "id") && !c.IsList })
		if id < 0 {
			return nil, nil
		}
		return []int{id}, nil
	}
	ids, err := l.findAll(columns, "IDCol", l.IDCol)
	if err != nil && len(columns) == 1 {
		err = fail.Errorf("%w\nif the ID is the first word of each line, use {IDCol=1}", err)
	}
	return ids, err
}

// chooseSetColumns settles which columns hold the IDs and the sets. Its error for a
// table that could be read in several ways ends with any other reading given.
func (l *Layout) chooseSetColumns(columns []Column, others []Choice) error {
	ids, err := l.findIDs(columns)
	if err != nil {
		return err
	}
	key, err := l.findKey(columns)
	if err != nil {
		return err
	}
	carried, lists, err := l.useCarried(columns)
	if err != nil {
		return err
	}
	l.findCellPath(columns)
	set, err := l.findSet(columns, ids, slices.Concat(key, lists), carried, others)
	if err != nil {
		return err
	}
	if l.IDCol == "" && ids != nil && len(set) == 1 && ids[0] == set[0] {
		ids = nil
	}
	isPattern := len(l.expand(columns, l.SetCol)) > 0 && findByName(columns, l.SetCol) == nil
	switch {
	case len(set) == 1 && !l.Filled && (l.IsLong() || !isPattern):
		err = l.useSet(columns, set[0])
	case l.IsLong():
		err = l.useParts(columns, set)
	default:
		err = l.useGroup(columns, set, slices.Concat(ids, key))
	}
	if err != nil {
		return err
	}
	if ids == nil && l.IsLong() && Count(columns, func(c Column) bool { return !c.IsNested() && !c.IsIndex }) == len(set) {
		l.makeOneSet()
	} else if err := l.useIDs(columns, ids); err != nil {
		return err
	}
	l.useKey(columns, key)
	l.weighIDs(columns, ids, slices.Concat(set, key, carried))
	return l.useCount(columns)
}

// findCellPath splits a SetCol such as "genres.name", if its start is a column whose cells print lists.
func (l *Layout) findCellPath(columns []Column) {
	name, path, hasPath := strings.Cut(l.SetCol, ".")
	if !hasPath || l.HasColumns(columns, l.SetCol) {
		return
	}
	found := findByName(columns, name)
	if len(found) == 1 && FieldsOf(columns, columns[found[0]]) == nil && cell.AreLists(columns[found[0]].Cells) {
		l.SetCol, l.CellPath = name, strings.Split(path, ".")
	}
}

// useCount finds the column of CountCol, if that is given.
func (l *Layout) useCount(columns []Column) error {
	if l.CountCol == "" {
		return nil
	}
	i, err := l.Find(columns, "CountCol", l.CountCol)
	switch {
	case err != nil:
		return err
	case columns[i].IsList || columns[i].Unsupported != "":
		return fail.Option("CountCol", "the column %q does not have one number a row", columns[i].Name)
	}
	l.Roles.Count = l.Roles.Use(columns[i])
	l.Describe("counts from the column " + Ref(columns, i))
	return nil
}

// findSet returns the columns that hold the sets or their elements.
func (l *Layout) findSet(columns []Column, ids, taken, carried []int, others []Choice) ([]int, error) {
	candidates := l.setCandidates(columns, slices.Concat(ids, taken, carried))
	if candidates == nil { // then the sets are also to be shown as they were written
		candidates = l.setCandidates(columns, slices.Concat(ids, taken))
	}
	switch {
	case l.IsLong():
		return l.findAll(columns, "ElementCol", l.ElementCol)
	case l.SetCol != "":
		return l.findAll(columns, "SetCol", l.SetCol)
	case len(candidates) == 1:
		l.SetCol = Ref(columns, candidates[0])
		l.weighNestedLists(columns, candidates[0])
		return candidates, nil
	default:
		return nil, l.ambiguous(columns, ids, candidates, others)
	}
}

// makeOneSet gives all rows the ID 1.
func (l *Layout) makeOneSet() {
	l.Roles.ID = l.Roles.Use(Column{Number: -1, IsKey: true, Key: folder.Key{Value: "1"}})
	l.HasIDs, l.IsOneSet = true, true
	l.Describe("all rows as one set")
}

// Unsupported returns the error for using a column of a type that scjoin does not read.
func Unsupported(c Column) error {
	return fail.Errorf("not supported: the column %q is %s", c.Name, c.Unsupported)
}

// FieldsOf returns the paths that go one step into a column.
func FieldsOf(columns []Column, of Column) (fields []Column) {
	for _, c := range columns {
		if len(c.Keys) == len(of.Keys)+1 && slices.Equal(c.Keys[:len(of.Keys)], of.Keys) {
			fields = append(fields, c)
		}
	}
	return fields
}

func (l *Layout) useSet(columns []Column, set int) error {
	c, fields := columns[set], FieldsOf(columns, columns[set])
	use := []Column{c}
	switch {
	case c.IsMap && l.Maps != "" && c.Node.Shape == column.Map: // its fields are its keys and its values
		use = fields[:1]
		if l.Maps == cell.Pairs {
			use = fields
		}
	case c.IsMap && l.Maps != "":
		use[0].Unsupported = ""
	case c.Unsupported != "":
		return Unclear(message.OfError(Unsupported(c)), waysInto(c, fields)...)
	}
	for _, c := range use {
		if c.Unsupported != "" {
			return Unsupported(c)
		}
	}
	l.Roles.Set = l.Roles.Use(use...)
	if l.IsLong() {
		l.Describe("one element a row from the column " + Ref(columns, set))
	} else {
		l.Describe("sets from the column " + Ref(columns, set))
	}
	return nil
}

func (l *Layout) useIDs(columns []Column, ids []int) error {
	if l.HasPositions {
		l.usePositions()
		return nil
	}
	if ids == nil && l.IsLong() {
		return fail.Errorf("{ElementCol} needs {IDCol}, to say which rows make a set. %s", List(columns))
	}
	var refs []string
	for _, i := range ids {
		switch c := columns[i]; {
		case c.IsList && c.Node != nil:
			return fail.Errorf("the column %q is a list, and cannot be the ID", c.Name)
		case c.Unsupported != "":
			return Unsupported(c)
		}
		l.Roles.ID = append(l.Roles.ID, l.Roles.Use(columns[i])...)
		refs = append(refs, Ref(columns, i))
	}
	l.HasIDs = ids != nil
	if l.HasIDs {
		l.IDCol = strings.Join(refs, ",")
		l.Describe("IDs from the column " + l.IDCol)
	}
	return nil
}

// OnlyNullSets recognizes the column that scjoin convert writes, even if it has no list.
func OnlyNullSets(name string, cells []string) bool {
	return name == "set" && All(cells, func(c string) bool { return c == "" })
}

func isList(text string) bool { return cell.IsList([]byte(text)) }

// AnyContains reports whether a text is within some cell.
func AnyContains(cells []string, text string) bool {
	return slices.ContainsFunc(cells, func(c string) bool { return strings.Contains(c, text) })
}
