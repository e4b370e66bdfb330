package sniff

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/csv"
	"github.com/scjoin/scjoin/internal/message"
)

// ends are the numbers of a graph's columns; -1 is none. In a table of nodes, the node is the source.
type ends struct{ source, label, target int }

// The names by which a header tells the roles.
var (
	sourceNames    = []string{"source", "src", "from", "subject", "head", "fromnodeid", "sourceid", "start", "origin", "node1"}
	labelNames     = []string{"label", "predicate", "relation", "relationship", "type", "edgelabel", "property", "action"}
	targetNames    = []string{"target", "dst", "dest", "destination", "to", "object", "tail", "tonodeid", "targetid", "end", "node2"}
	nodeNames      = []string{"node", "id", "name", "nodeid", "vertex"}
	nodeLabelNames = append([]string{"class", "category", "kind"}, labelNames...)
)

func named(names, vocabulary []string) int {
	return slices.IndexFunc(names, func(name string) bool {
		return slices.ContainsFunc(vocabulary, func(word string) bool { return sameName(name, word) })
	})
}

// endsByName returns the roles that names give, if they give the needed ones.
func (l *Layout) endsByName(names []string) (ends, bool) {
	if found, ok := l.neo4jEnds(names); ok {
		return found, true
	}
	if l.Content == Nodes {
		found := ends{named(names, nodeNames), named(names, nodeLabelNames), -1}
		return found, found.source >= 0 && (found.label >= 0 || len(names) == 1 || l.WantsAttributes)
	}
	if strings.EqualFold(strings.Join(names, " "), "s p o") {
		return ends{0, 1, 2}, true
	}
	found := ends{named(names, sourceNames), named(names, labelNames), named(names, targetNames)}
	return found, found.source >= 0 && found.target >= 0
}

// Neo4j's import marks a column as in "name:START_ID(Person)", where the IDs of each group
// in parentheses count on their own.
var neo4jRole = regexp.MustCompile(`:(START_ID|END_ID|TYPE|ID|LABEL)(?:\((.+)\))?$`)

func (l *Layout) neo4jEnds(names []string) (found ends, ok bool) {
	with := func(role string) int {
		return slices.IndexFunc(names, func(name string) bool {
			match := neo4jRole.FindStringSubmatch(name)
			return match != nil && match[1] == role
		})
	}
	if l.Content == Nodes {
		return ends{with("ID"), with("LABEL"), -1}, with("ID") >= 0
	}
	return ends{with("START_ID"), with("TYPE"), with("END_ID")}, with("START_ID") >= 0 && with("END_ID") >= 0
}

// groupOf returns what sets apart the IDs of a Neo4j column that has a group.
func groupOf(c Column) (prefix string) {
	if match := neo4jRole.FindStringSubmatch(c.Name); match != nil && match[2] != "" {
		return match[2] + ":"
	}
	return ""
}

// SaysUndirected reports whether a cell of Gephi's column Type makes its edge go both ways.
func SaysUndirected(text string) bool {
	return strings.EqualFold(text, "undirected") || strings.EqualFold(text, "mutual")
}

// useDirection finds Gephi's column Type, and returns the columns with its name taken away.
func (l *Layout) useDirection(columns []Column) []Column {
	i := slices.IndexFunc(columns, func(c Column) bool {
		return sameName(c.Name, "type") && len(c.Cells) > 0 &&
			all(c.Cells, func(text string) bool { return SaysUndirected(text) || strings.EqualFold(text, "directed") })
	})
	if i < 0 || l.Content != Edges || sameName(l.LabelCol, "type") {
		return columns
	}
	l.Roles.Direction = l.Roles.use(columns[i])
	l.Describe("directions from the column " + ref(columns, i))
	columns = slices.Clone(columns)
	columns[i].Name = ""
	return columns
}

func (l *Layout) endsByFlag(columns []Column) (found ends, err error) {
	found.label = -1
	if found.source, err = l.find(columns, "SourceCol", l.SourceCol); err != nil {
		return found, err
	}
	if l.LabelCol != "" {
		if found.label, err = l.find(columns, "LabelCol", l.LabelCol); err != nil {
			return found, err
		}
	}
	found.target, err = l.find(columns, "TargetCol", l.TargetCol)
	return found, err
}

// findEnds goes by the flags, then by the names, then by the number of columns.
func (l *Layout) findEnds(columns []Column) (ends, error) {
	if l.SourceCol != "" && l.Content == Edges {
		return l.endsByFlag(columns)
	}
	if l.LabelCol != "" && l.Content == Edges {
		return ends{}, fail.Option("LabelCol", "{LabelCol} needs {SourceCol} and {TargetCol}")
	}
	names := namesOf(columns)
	found, ok := l.endsByName(names)
	switch {
	case ok && found.label < 0 && len(names) > 2 && l.Content == Edges && l.Roles.Direction == nil:
		l.Doubt("the edges have no labels; {SourceCol}, {LabelCol} and {TargetCol} would take them from a column")
		return found, nil
	case ok:
		return found, nil
	case l.Content == Nodes && len(names) == 1:
		return ends{0, -1, -1}, nil
	case l.Content == Nodes && len(names) == 2:
		return ends{0, 1, -1}, nil
	case l.Content == Nodes:
		return found, errors.New("a table of nodes has a node and a label. " + list(columns))
	case len(names) == 2:
		return ends{0, -1, 1}, nil
	case len(names) == 3:
		return ends{0, 1, 2}, nil
	}
	problem := message.Of("it is not clear where the edges are; give {SourceCol}, {TargetCol} and perhaps {LabelCol}. %s", list(columns))
	if len(names) < 2 {
		return found, unclear(problem)
	}
	return found, unclear(problem, way("the first two columns", "{SourceCol=%s TargetCol=%s}", ref(columns, 0), ref(columns, 1)))
}

func (l *Layout) chooseGraphColumns(columns []Column) error {
	columns = l.useDirection(columns)
	found, err := l.findEnds(columns)
	if err == nil {
		l.SourcePrefix = groupOf(columns[found.source])
	}
	if err == nil && found.target >= 0 {
		l.TargetPrefix += groupOf(columns[found.target])
	}
	if err == nil && found.label < 0 && l.WantsLabels {
		l.Doubt("it has no column of labels; {Delimiter} does not apply to it, so it needs tabs, commas or spaces between a node and its label")
	}
	use := func(i int, role string) []int {
		if i < 0 || err != nil {
			return nil
		}
		if c := columns[i]; c.IsList || c.Unsupported != "" {
			c.Unsupported = cmp.Or(c.Unsupported, "a list")
			err = unsupported(c)
		}
		l.Describe(role + " from the column " + ref(columns, i))
		return l.Roles.use(columns[i])
	}
	first := "sources"
	if l.Content == Nodes {
		first = "nodes"
	}
	l.Roles.Source = use(found.source, first)
	l.Roles.Label = use(found.label, "labels")
	l.Roles.Target = use(found.target, "targets")
	if err == nil && l.WantsAttributes {
		l.useAttributes(columns, found)
	}
	return err
}

// useAttributes uses each other column that has a name, and one value a row.
func (l *Layout) useAttributes(columns []Column, found ends) {
	for i, c := range columns {
		switch {
		case i == found.source || i == found.label || i == found.target || c.Name == "" || fieldsOf(columns, c) != nil:
		case c.IsList || c.Unsupported != "":
			l.Doubt("the column %s is no attribute, as it does not have one text or integer a row", ref(columns, i))
		default:
			l.Roles.Attributes = append(l.Roles.Attributes, l.Roles.use(c)...)
		}
	}
}

func areNumbers(cells []string) bool { return len(cells) > 0 && all(cells, cell.IsNumber) }

// startsWithGraphHeader reports whether there is evidence that the first record names columns.
func (l *Layout) startsWithGraphHeader(s sample) bool {
	first := s[0].Filled()
	_, byName := l.endsByName(first)
	return byName || len(s) > 1 && areNumbers(s[1].Filled()) && !slices.ContainsFunc(first, cell.IsNumber)
}

var errThreeColumns = unclear(message.Of("three columns that start with two numbers can be read in more than one way:"),
	way("source, label, target", "{SourceCol=1 LabelCol=2 TargetCol=3}"),
	way("source, target, label", "{SourceCol=1 TargetCol=2 LabelCol=3}"),
	way("source, target, weight or time", "{SourceCol=1 TargetCol=2}"))

// chooseGraphTable settles the columns of delimited text from the rows below any header.
func (l *Layout) chooseGraphTable(s sample, top csv.Record) error {
	first := l.Text.Names
	if first == nil {
		first = top.Filled()
	}
	if l.Content == Edges && l.Text.Names == nil {
		if err := l.weighCountLine(s, l.Text.Whole); err != nil {
			return err
		}
	}
	if len(first) == 1 && l.Content == Edges {
		err := fail.Errorf("%s is not an edge; if it is a title, use {SkipLines=%d}", message.Excerpt(first[0]), l.Text.Lines+top.Line)
		return fail.AtLine(l.Text.Lines+top.Line, err)
	}
	l.Text.Width = len(first)
	if l.Content == Nodes && len(first) == 1 && slices.ContainsFunc(s, func(r csv.Record) bool { return len(r.Filled()) == 2 }) {
		l.Text.Width = 2 // the first node has no label
		if len(s) > 1 && s[1].Line > s[0].LastLine+1 {
			return errors.New("its first line looks like a title, but no header follows; remove it, or start it with #")
		}
	}
	isNumbered := l.Content == Edges && len(first) == 3 && areNumbers(first[:2]) && l.SourceCol == ""
	promisesTable := l.IsNamed && l.Format != EdgeList // and so the order of its columns
	if isNumbered && (!promisesTable || strings.Trim(first[2], "0123456789") != "") {
		return errThreeColumns
	}
	if err := l.chooseGraphColumns(l.columns(s)); err != nil {
		return err
	}
	l.Text.Least = l.Text.Width
	if l.Content == Nodes && l.Roles.Used[0].Number == 0 {
		l.Text.Least = 1 // a node need not have a label
	}
	if l.Text.IsKONECT || l.Text.IsSheet {
		l.Text.Least = 0
	}
	if l.Text.IsKONECT {
		l.Text.Width = 4 // with a weight and a time, which some lines may lack
	}
	_, hasRoles := l.endsByName(l.Text.Names)
	if !hasRoles && l.Content == Edges && len(first) == 3 && l.SourceCol == "" && !isNumbered {
		l.weighThreeColumns(s)
	}
	switch {
	case l.Text.Names != nil || l.Text.IsKONECT:
	case isNumbered:
		l.Doubt("read as source, label and target; if the third column is a weight or a time, use {SourceCol=1 TargetCol=2}")
	case l.NoHeader || !l.mayStartWithGraphHeader(s):
	case l.Content == Nodes:
		l.Doubt("the first row is read as data; if it names the columns, use {NodeHeader=true}")
	default:
		l.Doubt("the first row is read as data; if it names the columns, use {Header=true}")
	}
	return nil
}

var plainName = regexp.MustCompile(`^\pL[\pL _.-]+[0-9]?$`)

// mayStartWithGraphHeader reports whether the first row has a usual name of a column, or
// else only words that its columns do not have again.
func (l *Layout) mayStartWithGraphHeader(s sample) bool {
	first := s[0].Filled()
	if named(first, slices.Concat(sourceNames, labelNames, targetNames, nodeNames)) >= 0 {
		return true
	}
	for i, name := range first {
		below := s[1:].elements()
		if l.Content == Nodes { // where a label may well be what the nodes are
			below = s[1:].cells(i)
		}
		if !plainName.MatchString(name) || anyContains(below, name) {
			return false
		}
	}
	return len(s) > 1 && len(s[1].Filled()) > 1
}
