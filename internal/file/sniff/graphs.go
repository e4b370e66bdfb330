package sniff

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/delimited"
	"github.com/scjoin/scjoin/internal/file/message"
)

// ends are the numbers of a graph's columns; -1 is none. In a table of nodes, the node is the source.
type ends struct{ source, label, target int }

// The names by which a header tells the roles.
var (
	sourceNames    = []string{"source", "src", "from", "subject", "head", "fromnodeid", "sourceid", "start", "node1"}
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
	if l.Content == Nodes {
		found := ends{named(names, nodeNames), named(names, nodeLabelNames), -1}
		return found, found.source >= 0 && (found.label >= 0 || len(names) == 1)
	}
	if strings.EqualFold(strings.Join(names, " "), "s p o") {
		return ends{0, 1, 2}, true
	}
	found := ends{named(names, sourceNames), named(names, labelNames), named(names, targetNames)}
	return found, found.source >= 0 && found.target >= 0
}

func (l *Layout) endsByFlag(columns []Column) (found ends, err error) {
	found.label = -1
	if found.source, err = find(columns, "--source-col", l.SourceCol); err != nil {
		return found, err
	}
	if l.LabelCol != "" {
		if found.label, err = find(columns, "--label-col", l.LabelCol); err != nil {
			return found, err
		}
	}
	found.target, err = find(columns, "--target-col", l.TargetCol)
	return found, err
}

// findEnds goes by the flags, then by the names, then by the number of columns.
func (l *Layout) findEnds(columns []Column) (ends, error) {
	if l.SourceCol != "" && l.Content == Edges {
		return l.endsByFlag(columns)
	}
	names := namesOf(columns)
	found, ok := l.endsByName(names)
	switch {
	case ok && found.label < 0 && len(names) > 2:
		l.Doubt("the edges have no labels; --source-col, --label-col and --target-col would take them from a column")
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
	return found, errors.New("it is not clear where the edges are; give --source-col, --target-col and perhaps --label-col. " + list(columns))
}

func (l *Layout) chooseGraphColumns(columns []Column) error {
	found, err := l.findEnds(columns)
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
	return err
}

func areNumbers(cells []string) bool { return len(cells) > 0 && all(cells, cell.IsNumber) }

// startsWithGraphHeader reports whether there is evidence that the first record names columns.
func (l *Layout) startsWithGraphHeader(s sample) bool {
	first := s[0].Filled()
	_, byName := l.endsByName(first)
	return byName || len(s) > 1 && areNumbers(s[1].Filled()) && !slices.ContainsFunc(first, cell.IsNumber)
}

var errThreeColumns = errors.New("three columns that start with two numbers can be read in more than one way:\n" +
	"source, label, target:           --source-col 1 --label-col 2 --target-col 3\n" +
	"source, target, label:           --source-col 1 --target-col 2 --label-col 3\n" +
	"source, target, weight or time:  --source-col 1 --target-col 2")

// chooseGraphTable settles the columns of delimited text from the rows below any header.
func (l *Layout) chooseGraphTable(s sample, top delimited.Record) error {
	first := l.Text.Names
	if first == nil {
		first = top.Filled()
	}
	if len(first) == 1 && l.Content == Edges {
		err := fmt.Errorf("%s is not an edge; a title or a comment must start with #", message.Excerpt(first[0]))
		return message.AtLine(l.Text.Lines+top.Line, err)
	}
	l.Text.Width = len(first)
	if l.Content == Nodes && len(first) == 1 && slices.ContainsFunc(s, func(r delimited.Record) bool { return len(r.Filled()) == 2 }) {
		l.Text.Width = 2 // the first node has no label
	}
	isNumbered := l.Content == Edges && len(first) == 3 && areNumbers(first[:2]) && l.SourceCol == ""
	promisesTable := l.IsNamed && l.Format != EdgeList // and so the order of its columns
	if isNumbered && (!promisesTable || strings.Trim(first[2], "0123456789") != "") {
		return errThreeColumns
	}
	if err := l.chooseGraphColumns(l.columns(s)); err != nil {
		return err
	}
	if l.Text.Least = l.Text.Width; l.Content == Nodes && l.Roles.Used[0].Number == 0 {
		l.Text.Least = 1 // a node need not have a label
	}
	switch {
	case l.Text.Names != nil:
	case isNumbered:
		l.Doubt("read as source, label and target; if the third column is a weight or a time, use --source-col 1 --target-col 2")
	case l.NoHeader || !s.mayStartWithGraphHeader():
	case l.Content == Nodes:
		l.Doubt("the first row is read as data; if it names the columns, use --node-header")
	default:
		l.Doubt("the first row is read as data; if it names the columns, use --header")
	}
	return nil
}

var plainName = regexp.MustCompile(`^\pL[\pL _.-]+[0-9]?$`)

// mayStartWithGraphHeader reports whether the first row has a usual name of a column, or
// else only words that its columns do not have again.
func (s sample) mayStartWithGraphHeader() bool {
	first := s[0].Filled()
	if named(first, slices.Concat(sourceNames, labelNames, targetNames, nodeNames)) >= 0 {
		return true
	}
	return len(s) > 1 && len(s[1].Filled()) > 1 && all(first, func(name string) bool {
		return plainName.MatchString(name) && !slices.ContainsFunc(s[1:], func(r delimited.Record) bool { return anyContains(r.Fields, name) })
	})
}
