package json

import (
	"encoding/json"
	"regexp"

	yaml "go.yaml.in/yaml/v4"

	"github.com/scjoin/scjoin/internal/fail"
)

// This file turns YAML and TOML into JSON. A scalar keeps its spelling, and as far as the
// order allows a value keeps its line, so that what is said of the JSON holds for the file.

// Converted is the values of some documents, each of which starts a line.
type Converted struct {
	Text      []byte
	Documents int
}

// Aliases may make the values so many times as long, but add at least the one size and at most the other.
const mostGrowth, leastAdded, mostAdded = 100, 16 << 20, 64 << 20

const mostDocumentDepth = 1000

// A writer makes JSON of YAML's nodes.
type writer struct {
	Converted
	line  int // that the text has reached
	limit int // of bytes and merged nodes
	size  int // of the documents so far, without their aliases
	spent int // merged nodes
}

func newWriter(limit int) *writer { return &writer{line: 1, limit: limit} }

// sizeOf returns about how long a value is as JSON, without what its aliases stand for.
func sizeOf(n *yaml.Node) int {
	const punctuation = 4
	size := len(n.Value) + punctuation
	for _, part := range n.Content {
		size += sizeOf(part)
	}
	return size
}

// add writes a document. The lines since the last one go inside that, where they are not blank rows.
func (w *writer) add(root *yaml.Node) error {
	if w.Documents > 0 {
		last := len(w.Text) - 1
		closer := w.Text[last]
		w.Text = w.Text[:last]
		w.reach(root.Line - 1)
		w.Text = append(w.Text, closer, '\n')
		w.line++
	}
	w.Documents, w.size = w.Documents+1, w.size+sizeOf(root)
	return w.value(root, 0)
}

func (w *writer) reach(line int) {
	for ; w.line < line; w.line++ {
		w.Text = append(w.Text, '\n')
	}
}

func (w *writer) check(n *yaml.Node, depth int) error {
	const mostEscaped = 6 // times as long as a text
	written := len(w.Text) - w.line + w.spent
	switch most := mostEscaped*w.size + min(max(mostGrowth*w.size, leastAdded), mostAdded); {
	case depth > mostDocumentDepth:
		return fail.AtLine(int64(n.Line), fail.Limit("values lie more than %d deep, or an alias is within its own anchor",
			mostDocumentDepth))
	case written > min(most, w.limit):
		return fail.AtLine(int64(n.Line),
			fail.Limit("with its aliases written out, it is over the limit of %d bytes", min(most, w.limit)))
	}
	return nil
}

func (w *writer) value(n *yaml.Node, depth int) error {
	if err := w.check(n, depth); err != nil {
		return err
	}
	if depth > 0 {
		w.reach(n.Line)
	}
	switch n.Kind {
	case yaml.AliasNode:
		return w.value(n.Alias, depth+1)
	case yaml.MappingNode:
		return w.mapping(n, depth+1)
	case yaml.SequenceNode:
		return w.sequence(n, depth+1)
	}
	w.scalar(n)
	return nil
}

var jsonWord = regexp.MustCompile(`^(true|false|-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?)$`)

func (w *writer) scalar(n *yaml.Node) {
	switch tag := n.ShortTag(); {
	case tag == "!!null":
		w.Text = append(w.Text, "null"...)
	case tag != "!!str" && jsonWord.MatchString(n.Value):
		w.Text = append(w.Text, n.Value...)
	default:
		w.quote(n.Value)
	}
}

func (w *writer) quote(text string) {
	quoted, _ := json.Marshal(text) // any text can be written
	w.Text = append(w.Text, quoted...)
}

func (w *writer) sequence(n *yaml.Node, depth int) error {
	w.Text = append(w.Text, '[')
	for i, item := range n.Content {
		if i > 0 {
			w.Text = append(w.Text, ',')
		}
		if err := w.value(item, depth); err != nil {
			return err
		}
	}
	w.Text = append(w.Text, ']')
	return nil
}

func (w *writer) mapping(n *yaml.Node, depth int) error {
	members, err := w.members(n, depth)
	if err != nil {
		return err
	}
	if n.ShortTag() == "!!set" { // whose members have no values
		keys := &yaml.Node{}
		for _, m := range members {
			keys.Content = append(keys.Content, m.key)
		}
		return w.sequence(keys, depth)
	}
	w.Text = append(w.Text, '{')
	for i, m := range members {
		if i > 0 {
			w.Text = append(w.Text, ',')
		}
		w.reach(m.key.Line)
		w.quote(m.key.Value)
		w.Text = append(w.Text, ':')
		if err := w.value(m.value, depth); err != nil {
			return err
		}
	}
	w.Text = append(w.Text, '}')
	return nil
}
