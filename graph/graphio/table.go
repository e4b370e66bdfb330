package graphio

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/scjoin/scjoin/internal/file/columns"
	"github.com/scjoin/scjoin/internal/file/csvio"
	"github.com/scjoin/scjoin/internal/file/literal"
	"github.com/scjoin/scjoin/internal/file/textio"
)

// roles are the columns in use; -1 is none. In a table of nodes, the node is the source.
type roles struct{ source, label, target int }

// The names by which a header tells the roles.
var (
	sourceNames = []string{"source", "src", "from", "subject", "head", "fromnodeid", "sourceid", "start", "node1"}
	labelNames  = []string{"label", "predicate", "relation", "relationship", "type", "edgelabel", "property", "action"}
	targetNames = []string{"target", "dst", "dest", "destination", "to", "object", "tail", "tonodeid", "targetid", "end", "node2"}
	nodeNames   = []string{"node", "id", "name", "nodeid", "vertex"}
)

func named(names, vocabulary []string) int {
	return slices.IndexFunc(names, func(name string) bool {
		return slices.ContainsFunc(vocabulary, func(word string) bool { return columns.SameName(name, word) })
	})
}

// rolesByName returns the roles that names give, if they give the needed ones.
func (r *reader) rolesByName(names []string) (roles, bool) {
	if r.Nodes {
		found := roles{named(names, nodeNames), named(names, append(labelNames, "class", "category", "kind")), -1}
		return found, found.source >= 0 && (found.label >= 0 || len(names) == 1)
	}
	if strings.EqualFold(strings.Join(names, " "), "s p o") {
		return roles{0, 1, 2}, true
	}
	found := roles{named(names, sourceNames), named(names, labelNames), named(names, targetNames)}
	return found, found.source >= 0 && found.target >= 0
}

// chooseRoles goes by the flags, then by the names, then by the number of columns.
func (r *reader) chooseRoles(names []string) (found roles, err error) {
	if r.SourceCol != "" && !r.Nodes {
		find := func(flag, ref string) int {
			if ref == "" || err != nil {
				return -1
			}
			var i int
			i, err = columns.Find(names, flag, ref)
			return i
		}
		found = roles{find("--source-col", r.SourceCol), find("--label-col", r.LabelCol), find("--target-col", r.TargetCol)}
		return found, err
	}
	if found, ok := r.rolesByName(names); ok {
		if found.label < 0 && len(names) > 2 {
			r.note("the edges have no labels; --source-col, --label-col and --target-col would take them from a column")
		}
		return found, nil
	}
	switch {
	case r.Nodes && len(names) <= 2:
		return roles{0, 2*len(names) - 3, -1}, nil
	case r.Nodes:
		return found, errors.New("a table of nodes has a node and a label. " + columns.List(names))
	case len(names) == 2:
		return roles{0, -1, 1}, nil
	case len(names) == 3:
		return roles{0, 1, 2}, nil
	}
	return found, errors.New("it is not clear where the edges are; give --source-col, --target-col and perhaps --label-col. " + columns.List(names))
}

// add gives the sink one row.
func (r *reader) add(use roles, fields [][]byte) error {
	field := func(i int) []byte {
		if i < 0 {
			return nil
		}
		for _, c := range fields[i] {
			if c >= utf8.RuneSelf && fields[i][0] != '<' && fields[i][0] != '"' { // RDF's terms are exact
				return norm.NFC.Bytes(fields[i])
			}
		}
		return fields[i]
	}
	switch source, label, target := field(use.source), field(use.label), field(use.target); {
	case len(source) == 0 || len(target) == 0 && !r.Nodes:
		return errors.New("a node has no name")
	case r.Nodes:
		return r.sink.Node(source, label)
	default:
		return r.sink.Edge(source, label, target)
	}
}

// A tableReader takes rows of text. It holds back the first two, to tell if the first is a header.
type tableReader struct {
	*reader
	spaced bool   // the name does not promise a table, and so not the order of its columns
	head   []byte // of the file
	first  []string
	use    roles
	width  int
}

func (t *tableReader) row(fields [][]byte) error {
	for len(fields) > max(t.width, len(t.first)) && len(fields[len(fields)-1]) == 0 { // padding
		fields = fields[:len(fields)-1]
	}
	if !slices.ContainsFunc(fields, func(f []byte) bool { return len(f) > 0 }) {
		return nil
	}
	if t.width == 0 {
		texts := make([]string, len(fields))
		for i, f := range fields {
			texts[i] = string(f)
		}
		if t.first == nil {
			if len(texts) == 1 && !t.Nodes {
				return fmt.Errorf("%s is not an edge; a title or a comment must start with #", textio.Excerpt(texts[0]))
			}
			t.first = texts
			return nil
		}
		if err := t.begin(texts); err != nil {
			return err
		}
	}
	if t.Nodes && len(fields) == 1 && t.use.source == 0 { // a node without a label
		return t.add(roles{0, -1, -1}, fields)
	}
	if len(fields) != t.width {
		return fmt.Errorf("it has %s, but the table has %d", textio.Count(len(fields), "field"), t.width)
	}
	return t.add(t.use, fields)
}

// begin settles the columns from the first row and the second, if there is one.
func (t *tableReader) begin(second []string) (err error) {
	numbers := func(row []string) bool {
		return len(row) > 0 && !slices.ContainsFunc(row, func(f string) bool { return !literal.IsNumber(f) })
	}
	_, header := t.rolesByName(t.first)
	header = header || t.SourceCol != "" && !literal.IsNumber(t.SourceCol) || numbers(second) && !slices.ContainsFunc(t.first, literal.IsNumber)
	header = t.Header || header && !t.NoHeader
	if t.Nodes && len(t.first) == 1 && len(second) == 2 {
		t.first = append(t.first, "")
	}
	names := make([]string, len(t.first))
	if t.width = len(names); header {
		names = t.first
	}
	numbered := t.width == 3 && numbers(t.first[:2]) && t.SourceCol == "" && !t.Nodes
	if numbered && (t.spaced || strings.Trim(t.first[2], "0123456789") != "") {
		return errors.New("three columns that start with two numbers can be read in more than one way:\n" +
			"source, label, target:           --source-col 1 --label-col 2 --target-col 3\n" +
			"source, target, label:           --source-col 1 --target-col 2 --label-col 3\n" +
			"source, target, weight or time:  --source-col 1 --target-col 2")
	}
	if t.use, err = t.chooseRoles(names); err != nil || header {
		return err
	}
	switch {
	case numbered:
		t.note("read as source, label and target; if the third column is a weight or a time, use --source-col 1 --target-col 2")
	case t.NoHeader || !t.mayBeHeader(second):
	case t.Nodes:
		t.note("the first row is read as data; if it names the columns, use --node-header")
	default:
		t.note("the first row is read as data; if it names the columns, use --header")
	}
	fields := make([][]byte, len(t.first))
	for i, f := range t.first {
		fields[i] = []byte(f)
	}
	return t.add(t.use, fields)
}

var plainName = regexp.MustCompile(`^\pL[\pL _.-]+[0-9]?$`)

// mayBeHeader reports whether the first row has a usual name of a column, or else only
// words that the start of the file does not have again.
func (t *tableReader) mayBeHeader(second []string) bool {
	if named(t.first, slices.Concat(sourceNames, labelNames, targetNames, nodeNames)) >= 0 {
		return true
	}
	return len(second) > 1 && !slices.ContainsFunc(t.first, func(name string) bool {
		return !plainName.MatchString(name) || bytes.Count(t.head, []byte(name)) > 1
	})
}

func (r *reader) readTable(format Format, head []byte, whole bool) (err error) {
	t := &tableReader{reader: r, head: bytes.Clone(head), spaced: format == Edges || r.Format == "" && ByExtension(r.Path) == ""}
	if bytes.HasPrefix(head, []byte("%%MatrixMarket")) {
		return errors.New("not supported: this is a Matrix Market file")
	}
	delimiter, declared := csvio.Declared(head)
	data := firstData(head[declared:])
	if format == TSV && !r.Nodes && !bytes.Contains(data, []byte("\t")) && bytes.ContainsAny(data, ",;") {
		format = CSV
	}
	// A tab-separated file is quoted only if its first field is. Otherwise quotes belong to names.
	if declared == 0 && format != CSV && (format == Edges || !bytes.HasPrefix(data, []byte(`"`))) {
		err = t.readPlain(format == Edges || !r.Nodes && !bytes.Contains(data, []byte("\t")))
	} else {
		skipped := int64(bytes.Count(head[:len(head)-len(data)], []byte("\n")))
		if delimiter == 0 {
			delimiter = cmp.Or(csvio.Delimiter(data, whole, []byte("\t;,|")), ',')
		}
		_, _ = r.in.Discard(len(head) - len(data)) // it is buffered
		err = t.readQuoted(delimiter, skipped)
	}
	if err == nil && t.width == 0 && t.first != nil {
		return t.begin(nil)
	}
	return err
}

// readPlain splits lines at tabs, or at any white space. Comments may stand at the
// start, and in a file of numbered nodes anywhere.
func (t *tableReader) readPlain(anySpace bool) error {
	var fields [][]byte
	return t.eachLine(func(line []byte) error {
		if isComment(line) && (t.first == nil || anySpace || literal.IsNumber(t.first[0])) {
			return nil
		}
		fields = fields[:0]
		from := 0
		for i, c := range line {
			if c == 0 {
				return textio.ErrBinary
			}
			if c == '\t' || c == ' ' && anySpace {
				if !anySpace || i > from {
					fields = append(fields, csvio.Trim(line[from:i]))
				}
				from = i + 1
			}
		}
		fields = append(fields, csvio.Trim(line[from:]))
		return t.row(fields)
	})
}

func (t *tableReader) readQuoted(delimiter byte, skipped int64) error {
	records := csvio.NewReader(t.in, delimiter, 256<<10, textio.MaxLine)
	for n := 0; ; n++ {
		fields, err := records.Next()
		switch err {
		case io.EOF:
			return nil
		case nil:
			err = textio.AtLine(records.Line, t.row(fields))
		}
		if placed, ok := errors.AsType[*textio.PlaceError](err); ok {
			placed.Number += skipped
			return err
		}
		if n%(1<<14) == 0 {
			t.report()
		}
	}
}
