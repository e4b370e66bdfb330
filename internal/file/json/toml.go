package json

import (
	"bytes"
	"cmp"
	"errors"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
	yaml "go.yaml.in/yaml/v4"

	"github.com/scjoin/scjoin/internal/fail"
)

// LooksLikeTOML reports whether a text starts with TOML that gives some key a value.
func LooksLikeTOML(head []byte, isWhole bool) bool {
	const enough = 10 // expressions
	var parser unstable.Parser
	parser.Reset(head)
	hasValue := false
	for range enough {
		if !parser.NextExpression() {
			return hasValue && (parser.Error() == nil || !isWhole)
		}
		hasValue = hasValue || parser.Expression().Kind == unstable.KeyValue
	}
	return hasValue
}

// FromTOML translates a document. The library's decoder would lose the order of keys and the
// spelling of numbers, so that only checks the text, and the tree is made of what its parser gives.
func FromTOML(text []byte, limit int) (Converted, error) {
	tree := tomlTree{text: text, line: 1, members: map[tomlKey]*yaml.Node{}}
	root := &yaml.Node{Kind: yaml.MappingNode}
	var parser unstable.Parser
	parser.Reset(text)
	for table := root; parser.NextExpression(); {
		switch e := parser.Expression(); e.Kind {
		case unstable.Table:
			table = tree.at(root, e.Key())
		case unstable.ArrayTable:
			array := tree.at(root, e.Key())
			table = &yaml.Node{Kind: yaml.MappingNode, Line: tree.line}
			array.Kind, array.Content = yaml.SequenceNode, append(array.Content, table)
		default:
			tree.set(table, e)
		}
	}
	if tree.widest > mostKeys {
		return Converted{}, fail.Limit("a table has more than %d keys; convert the file to JSON", mostKeys)
	}
	if err := toml.Unmarshal(text, new(struct{})); err != nil {
		invalid := errors.New("invalid TOML: " + strings.TrimPrefix(err.Error(), "toml: "))
		if placed, ok := errors.AsType[*toml.DecodeError](err); ok {
			line, _ := placed.Position()
			return Converted{}, fail.AtLine(int64(line), invalid)
		}
		return Converted{}, invalid
	}
	w := newWriter(limit)
	err := cmp.Or(parser.Error(), w.add(root))
	return w.Converted, err
}

// mostKeys limits those of one table. The library takes time for each two of them.
const mostKeys = 20_000

// A tomlTree is a document so far.
type tomlTree struct {
	members map[tomlKey]*yaml.Node
	widest  int // the most keys in a table

	text         []byte
	line, offset int // of the last key
}

type tomlKey struct {
	table *yaml.Node
	name  string
}

// at returns the value of a dotted key, which is an empty table if it is new.
func (t *tomlTree) at(n *yaml.Node, keys unstable.Iterator) *yaml.Node {
	for keys.Next() {
		if offset := int(keys.Node().Raw.Offset); offset > t.offset {
			t.line, t.offset = t.line+bytes.Count(t.text[t.offset:offset], []byte("\n")), offset
		}
		if n.Kind == yaml.SequenceNode && len(n.Content) > 0 { // of tables, and the last is meant
			n = n.Content[len(n.Content)-1]
		}
		key := tomlKey{n, string(keys.Node().Data)}
		if t.members[key] == nil {
			t.members[key] = &yaml.Node{Kind: yaml.MappingNode, Line: t.line}
			n.Content = append(n.Content, &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: key.name, Line: t.line},
				t.members[key])
			t.widest = max(t.widest, len(n.Content)/2)
		}
		n = t.members[key]
	}
	return n
}

func (t *tomlTree) set(table *yaml.Node, keyValue *unstable.Node) {
	t.fill(t.at(table, keyValue.Key()), keyValue.Value())
}

func (t *tomlTree) fill(n *yaml.Node, value *unstable.Node) {
	switch value.Kind {
	case unstable.InlineTable:
		n.Kind = yaml.MappingNode
		for members := value.Children(); members.Next(); {
			t.set(n, members.Node())
		}
	case unstable.Array:
		n.Kind = yaml.SequenceNode
		for items := value.Children(); items.Next(); {
			item := new(yaml.Node)
			t.fill(item, items.Node())
			n.Content = append(n.Content, item)
		}
	case unstable.String:
		n.Kind, n.Tag, n.Value = yaml.ScalarNode, "!!str", string(value.Data)
	default: // it is written as a number or a boolean if JSON spells one so, and otherwise as text
		n.Kind, n.Tag, n.Value = yaml.ScalarNode, "!!float", string(value.Data)
	}
}
