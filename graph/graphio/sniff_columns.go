package graphio

import (
	"bytes"
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/csv"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
)

// ends are the numbers of a graph's columns; -1 is none. In a table of nodes, the node is the source.
type ends struct{ source, label, target int }

// The names by which a header tells the roles.
var (
	sourceNames = []string{"source", "src", "from", "subject", "head", "fromnodeid", "sourceid", "start", "origin", "node1"}
	labelNames  = []string{"label", "predicate", "relation", "relationship", "type", "edgelabel", "property", "action"}
	targetNames = []string{"target", "dst", "dest", "destination", "to", "object", "tail", "tonodeid",
		"targetid", "end", "node2"}
	nodeNames      = []string{"node", "id", "name", "nodeid", "vertex"}
	nodeLabelNames = append([]string{"class", "category", "kind"}, labelNames...)
)

func named(names, vocabulary []string) int {
	return slices.IndexFunc(names, func(name string) bool {
		return slices.ContainsFunc(vocabulary, func(word string) bool { return sniff.SameName(name, word) })
	})
}

// endsByName returns the roles that names give, if they give the needed ones.
func (g sniffer) endsByName(names []string) (ends, bool) {
	if found, ok := g.neo4jEnds(names); ok {
		return found, true
	}
	if g.isOfNodes {
		found := ends{named(names, nodeNames), named(names, nodeLabelNames), -1}
		return found, found.source >= 0 && (found.label >= 0 || len(names) == 1 || g.wantsAttributes)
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

func (g sniffer) neo4jEnds(names []string) (found ends, ok bool) {
	with := func(role string) int {
		return slices.IndexFunc(names, func(name string) bool {
			match := neo4jRole.FindStringSubmatch(name)
			return match != nil && match[1] == role
		})
	}
	if g.isOfNodes {
		return ends{with("ID"), with("LABEL"), -1}, with("ID") >= 0
	}
	return ends{with("START_ID"), with("TYPE"), with("END_ID")}, with("START_ID") >= 0 && with("END_ID") >= 0
}

// groupOf returns what sets apart the IDs of a Neo4j column that has a group.
func groupOf(c sniff.Column) (prefix string) {
	if match := neo4jRole.FindStringSubmatch(c.Name); match != nil && match[2] != "" {
		return match[2] + ":"
	}
	return ""
}

// saysUndirected reports whether a cell of Gephi's column Type makes its edge go both ways.
func saysUndirected(text string) bool {
	return strings.EqualFold(text, "undirected") || strings.EqualFold(text, "mutual")
}

// useDirection finds Gephi's column Type, and returns the columns with its name taken away.
func (g sniffer) useDirection(columns []sniff.Column) []sniff.Column {
	i := slices.IndexFunc(columns, func(c sniff.Column) bool {
		return sniff.SameName(c.Name, "type") && len(c.Cells) > 0 &&
			sniff.All(c.Cells, func(text string) bool { return saysUndirected(text) || strings.EqualFold(text, "directed") })
	})
	if i < 0 || g.isOfNodes || sniff.SameName(g.LabelCol, "type") {
		return columns
	}
	g.roles.direction = g.Roles.Use(columns[i])
	g.Describe("directions from the column " + sniff.Ref(columns, i))
	columns = slices.Clone(columns)
	columns[i].Name = ""
	return columns
}

func (g sniffer) endsByFlag(columns []sniff.Column) (found ends, err error) {
	found.label = -1
	if found.source, err = g.Find(columns, "SourceCol", g.SourceCol); err != nil {
		return found, err
	}
	if g.LabelCol != "" {
		if found.label, err = g.Find(columns, "LabelCol", g.LabelCol); err != nil {
			return found, err
		}
	}
	found.target, err = g.Find(columns, "TargetCol", g.TargetCol)
	return found, err
}

// findEnds goes by the flags, then by the names, then by the number of columns.
func (g sniffer) findEnds(columns []sniff.Column) (ends, error) {
	if g.SourceCol != "" && !g.isOfNodes {
		return g.endsByFlag(columns)
	}
	if g.LabelCol != "" && !g.isOfNodes {
		return ends{}, fail.Option("LabelCol", "{LabelCol} needs {SourceCol} and {TargetCol}")
	}
	names := sniff.NamesOf(columns)
	found, ok := g.endsByName(names)
	switch {
	case ok && found.label < 0 && len(names) > 2 && !g.isOfNodes && g.roles.direction == nil:
		g.weighOtherColumns(columns, found)
		return found, nil
	case ok:
		return found, nil
	case g.isOfNodes && len(names) == 1:
		return ends{0, -1, -1}, nil
	case g.isOfNodes && len(names) == 2:
		return ends{0, 1, -1}, nil
	case g.isOfNodes:
		return found, errors.New("a table of nodes has a node and a label. " + sniff.List(columns))
	case len(names) == 2:
		return ends{0, -1, 1}, nil
	case len(names) == 3:
		return ends{0, 1, 2}, nil
	}
	problem := message.Of("it is not clear where the edges are; give {SourceCol}, {TargetCol} and perhaps {LabelCol}. %s",
		sniff.List(columns))
	if len(names) < 2 {
		return found, sniff.Unclear(problem)
	}
	return found, sniff.Unclear(problem, sniff.Way("the first two columns", "{SourceCol=%s TargetCol=%s}",
		sniff.Ref(columns, 0), sniff.Ref(columns, 1)))
}

func (g sniffer) chooseGraphColumns(columns []sniff.Column) error {
	columns = g.useDirection(columns)
	found, err := g.findEnds(columns)
	if err == nil {
		g.sourcePrefix = groupOf(columns[found.source])
	}
	if err == nil && found.target >= 0 {
		g.targetPrefix += groupOf(columns[found.target])
	}
	if err == nil && found.label < 0 && g.wantsLabels {
		g.Doubt(message.Of("it has no column of labels; " +
			"{Delimiter} does not apply to it, so it needs tabs, commas or spaces between a node and its label"))
	}
	use := func(i int, role string) []int {
		if i < 0 || err != nil {
			return nil
		}
		if c := columns[i]; c.IsList || c.Unsupported != "" {
			c.Unsupported = cmp.Or(c.Unsupported, "a list")
			err = sniff.Unsupported(c)
		}
		g.Describe(role + " from the column " + sniff.Ref(columns, i))
		return g.Roles.Use(columns[i])
	}
	first := "sources"
	if g.isOfNodes {
		first = "nodes"
	}
	g.roles.source = use(found.source, first)
	g.roles.label = use(found.label, "labels")
	g.roles.target = use(found.target, "targets")
	if err == nil && g.wantsAttributes {
		g.useAttributes(columns, found)
	}
	return err
}

// useAttributes uses each other column that has a name, and one value a row.
func (g sniffer) useAttributes(columns []sniff.Column, found ends) {
	for i, c := range columns {
		switch {
		case i == found.source || i == found.label || i == found.target || c.Name == "" || sniff.FieldsOf(columns, c) != nil:
		case c.IsList || c.Unsupported != "":
			g.Note("the column %s is no attribute, as it does not have one text or integer a row", sniff.Ref(columns, i))
		default:
			g.roles.attributes = append(g.roles.attributes, g.Roles.Use(c)...)
		}
	}
}

func areNumbers(cells []string) bool { return len(cells) > 0 && sniff.All(cells, cell.IsNumber) }

var errThreeColumns = sniff.Unclear(message.Of("three columns that start with two numbers can be read in more than one way:"),
	sniff.Way("source, label, target", "{SourceCol=1 LabelCol=2 TargetCol=3}"),
	sniff.Way("source, target, label", "{SourceCol=1 TargetCol=2 LabelCol=3}"),
	sniff.Way("source, target, weight or time", "{SourceCol=1 TargetCol=2}"))

// chooseGraphTable settles the columns of delimited text from the rows below any header.
func (g sniffer) chooseGraphTable(s sniff.Sample, top csv.Record) error {
	first := g.Text.Names
	if first == nil {
		first = top.Filled()
	}
	if !g.isOfNodes && g.Text.Names == nil {
		if err := g.weighCountLine(s, g.Text.Whole); err != nil {
			return err
		}
	}
	if !g.isOfNodes && len(s) > 1 && sniff.All(s.Cells(0), func(name string) bool { return strings.HasSuffix(name, ":") }) {
		g.Doubt(message.Of("each line starts with a name and a colon, and lists of neighbours are not supported"))
	}
	if len(first) == 1 && !g.isOfNodes {
		err := fail.Errorf("%s is not an edge; if it is a title, use {SkipLines=%d}",
			message.Excerpt(first[0]), g.Text.Lines+top.Line)
		return fail.AtLine(g.Text.Lines+top.Line, err)
	}
	g.Text.Width = len(first)
	if g.isOfNodes && len(first) == 1 && slices.ContainsFunc(s, func(r csv.Record) bool { return len(r.Filled()) == 2 }) {
		g.Text.Width = 2 // the first node has no label
		if len(s) > 1 && s[1].Line > s[0].LastLine+1 {
			return errors.New("its first line looks like a title, but no header follows; remove it, or start it with #")
		}
	}
	isNumbered := !g.isOfNodes && len(first) == 3 && areNumbers(first[:2]) && g.SourceCol == ""
	promisesTable := g.IsNamed && g.Format != Edges // and so the order of its columns
	if isNumbered && (!promisesTable || strings.Trim(first[2], "0123456789") != "" || g.Text.Names == nil && !hasFewLabels(s)) {
		return errThreeColumns
	}
	if err := g.chooseGraphColumns(g.SampleColumns(s)); err != nil {
		return err
	}
	g.Text.Least = g.Text.Width
	if g.isOfNodes && g.Roles.Used[0].Number == 0 {
		g.Text.Least = 1 // a node need not have a label
	}
	if g.isKONECT || g.Text.IsSheet {
		g.Text.Least = 0
	}
	if g.isKONECT {
		g.Text.Width = 4 // with a weight and a time, which some lines may lack
	}
	_, hasRoles := g.endsByName(g.Text.Names)
	if !hasRoles && !g.isOfNodes && len(first) == 3 && g.SourceCol == "" && !isNumbered {
		g.weighThreeColumns(s)
	}
	switch {
	case g.Text.Names != nil || g.isKONECT:
	case isNumbered:
		g.Note("read as source, label and target; if the third column is a weight or a time, use {SourceCol=1 TargetCol=2}")
	case !g.NoHeader:
		g.weighFirstRow(s)
	}
	return nil
}

// mayHaveLabels reports whether a table that should have labels has one of some delimiters
// on most lines.
func (g *subject) mayHaveLabels(h sniff.Head, delimiters string) bool {
	lines := h.Lines()
	return g.wantsLabels &&
		2*sniff.Count(lines, func(line []byte) bool { return bytes.ContainsAny(line, delimiters) }) > len(lines)
}
