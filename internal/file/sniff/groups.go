package sniff

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/message"
)

// A GroupKind says what the columns hold that SetCol names, if it names several.
type GroupKind uint8

// The kinds.
const (
	NoGroup GroupKind = iota
	OfValues
	OfMarks // each says yes or no, as in a matrix
)

var numberRange = regexp.MustCompile(`^([0-9]+)-([0-9]+)$`)

// findAll returns the columns that an option's value refers to. That is one column, or else references
// with commas between them, of which each may be a range of numbers or a pattern of names.
func (l *Layout) findAll(columns []Column, field, refs string) (found []int, err error) {
	one, err := l.Find(columns, field, refs)
	if err == nil {
		return []int{one}, nil
	}
	if slices.ContainsFunc(columns, func(c Column) bool { return c.Name == refs }) {
		return nil, err // several have that name
	}
	for part := range strings.SplitSeq(refs, ",") {
		one, err := l.Find(columns, field, part)
		several := l.expand(columns, part)
		switch {
		case err == nil:
			found = append(found, one)
		case several == nil:
			return nil, err
		default:
			found = append(found, several...)
		}
	}
	return found, nil
}

// expand returns the columns of a range or of a pattern.
func (l *Layout) expand(columns []Column, ref string) (found []int) {
	if ends := numberRange.FindStringSubmatch(strings.TrimSpace(ref)); ends != nil {
		from, _ := strconv.Atoi(ends[1])
		to, _ := strconv.Atoi(ends[2])
		if from < 1 || to > len(NamesOf(columns)) {
			return nil
		}
		for number := from; number <= to; number++ {
			found = append(found, l.numbered(columns, number))
		}
		return found
	}
	if !strings.ContainsAny(ref, "*?") {
		return nil
	}
	wildcards := strings.NewReplacer(`\*`, ".*", `\?`, ".")
	pattern, err := regexp.Compile("^(?is:" + wildcards.Replace(regexp.QuoteMeta(strings.TrimSpace(ref))) + ")$")
	for i := 0; err == nil && i < len(columns); i++ {
		if c := columns[i]; !c.IsIndex && (!c.IsNested() || strings.Contains(ref, ".")) && pattern.MatchString(c.Name) {
			found = append(found, i)
		}
	}
	return found
}

// useGroup makes the set that of several columns' values, but for those that have another role.
func (l *Layout) useGroup(columns []Column, group, taken []int) error {
	isUsed := map[int]bool{}
	for _, i := range taken {
		isUsed[i] = true
	}
	for _, i := range group {
		if isUsed[i] {
			continue
		}
		if columns[i].Unsupported != "" {
			return Unsupported(columns[i])
		}
		isUsed[i] = true
		l.Roles.Set = append(l.Roles.Set, l.Roles.Use(columns[i])...)
	}
	if l.Roles.Set == nil {
		return fail.Option("SetCol", "{SetCol=%s} names only the columns of IDs and keys", l.SetCol)
	}
	l.IsGroup = true
	l.Describe("sets from " + message.Count(len(l.Roles.Set), "column"))
	return nil
}

// weighGroup tells from the group's cells what they hold. The first file of a folder decides.
func (l *Layout) weighGroup(group []Column) error {
	var cells []string
	for _, c := range group {
		cells = append(cells, l.withoutNulls(c.Cells)...)
	}
	hasLists := slices.ContainsFunc(group, func(c Column) bool { return c.IsList })
	switch {
	case l.Group != NoGroup:
	case l.Filled || !hasLists && l.Sep == "" && All(cells, isYesOrNo):
		l.Group = OfMarks
	default:
		l.Group = OfValues
	}
	if l.Group == OfMarks {
		l.Describe("each of which says yes or no")
		return nil
	}
	if rows := textRowsAboveMarks(group); rows > 0 && l.Text.Names != nil && l.HeaderRows == 0 {
		return Unclear(message.Of("the columns of {SetCol} say yes or no, but not in the first rows:"),
			Way("those are a part of the header", "{HeaderRows=%s}", strconv.Itoa(1+rows)),
			Way("they are data", "{HeaderRows=1}"))
	}
	l.weighAnswers(group, cells)
	l.Cells = cell.Style{Sep: l.Sep, Maps: string(l.Maps), Nulls: l.NullWords}
	if cell.AreLists(cells) {
		l.chooseListDialect(cells)
	} else if l.Sep == "" {
		l.weighListsInGroup(cells)
	}
	l.weighNulls(cells, nullWords)
	return nil
}

// weighListsInGroup raises the doubt that the cells of a group have several elements each.
func (l *Layout) weighListsInGroup(cells []string) {
	for _, sep := range strings.Split(cell.Separators+"\n", "") {
		if sep == "|" && separates(sep, cells) || joins(sep, cells) {
			l.Doubt(message.Of("each cell of {SetCol} would be one element, but some seem to list several with %q", sep),
				splitAt(sep))
		}
	}
}

// textRowsAboveMarks returns the number of first rows that are all text, if below them all cells say
// yes or no.
func textRowsAboveMarks(group []Column) int {
	const mostRows = 4
	isText := func(row int) bool {
		return All(group, func(c Column) bool { return row < len(c.Cells) && !isMark(c.Cells[row]) })
	}
	rows := 0
	for rows < mostRows && isText(rows) {
		rows++
	}
	if !All(group, func(c Column) bool { return len(c.Cells) > rows && All(c.Cells[rows:], isYesOrNo) }) {
		return 0
	}
	return rows
}

// useParts makes each element one of several columns.
func (l *Layout) useParts(columns []Column, chosen []int) error {
	var parts []Column
	for _, i := range chosen {
		if columns[i].Unsupported != "" {
			return Unsupported(columns[i])
		}
		parts = append(parts, columns[i])
	}
	var first column.Step // of the records whose fields are combined
	for i := range parts {
		for k := range i {
			a, b := &parts[i], &parts[k]
			keys := sharedKeys(a.Field, b.Field)
			if keys == 0 || a.Above[keys-1].Depth == 0 {
				continue
			}
			if first = cmp.Or(first, a.Above[keys-1]); first != a.Above[keys-1] || a.Keys[0] != groupedKey(parts, a.Keys[0]) {
				return fail.Errorf("not supported: the columns of {ElementCol} lie in the records of more than one list")
			}
			a.Grouped, b.Grouped = keys, keys
		}
	}
	l.Roles.Set, l.HasParts = l.Roles.Use(parts...), true
	l.Describe("each element from " + message.Count(len(parts), "column"))
	return nil
}

// groupedKey returns the first key of the parts that are grouped so far, if there are any.
func groupedKey(parts []Column, otherwise string) string {
	if i := slices.IndexFunc(parts, func(c Column) bool { return c.Grouped > 0 }); i >= 0 {
		return parts[i].Keys[0]
	}
	return otherwise
}

// sharedKeys returns how many keys lead to the innermost struct that has both fields.
func sharedKeys(a, b column.Field) (n int) {
	for n < min(len(a.Above), len(b.Above)) && a.Keys[n] == b.Keys[n] {
		n++
	}
	return n
}

var numberedName = regexp.MustCompile(`^(.*?)([0-9]+)$`)

// stemOf returns what stands before the number with which a name ends, or "".
func stemOf(name string) string {
	parts := numberedName.FindStringSubmatch(name)
	if parts == nil {
		return ""
	}
	return parts[1]
}

// numberedGroups returns a pattern for each run of columns whose names differ only in a number.
func numberedGroups(columns []Column) (patterns []string) {
	for i := 1; i < len(columns); i++ {
		before := stemOf(columns[i-1].Name)
		if stem := stemOf(columns[i].Name); stem != "" && stem == before && !columns[i].IsNested() {
			patterns = AppendNew(patterns, stem+"*")
		}
	}
	return patterns
}
