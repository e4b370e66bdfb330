package extract

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v4"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
)

var yamlLine = regexp.MustCompile(`^yaml: line (\d+): (.*)`)

// decode reads the one document of a text.
func decode(text []byte) (*yaml.Node, error) {
	var document, second yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	err := decoder.Decode(&document)
	if err == io.EOF {
		return nil, errors.New("it has no rules")
	}
	if err == nil {
		err = decoder.Decode(&second)
	}
	switch err {
	case io.EOF:
		return document.Content[0], nil
	case nil:
		return nil, errorAt(second.Line, "a second document follows the rules")
	}
	if match := yamlLine.FindStringSubmatch(err.Error()); match != nil {
		line, _ := strconv.Atoi(match[1]) // it is digits
		return nil, errorAt(line, "invalid YAML: %s", match[2])
	}
	return nil, err
}

func errorAt(line int, format string, args ...any) error {
	return fail.AtLine(int64(line), fail.Errorf(format, args...))
}

// fields are a mapping of the file. They keep their first error.
type fields struct {
	line   int
	values map[string]*yaml.Node
	err    error
}

func resolved(node *yaml.Node) *yaml.Node { return cmp.Or(node.Alias, node) }

func newFields(node *yaml.Node, what, keys string) *fields {
	f := &fields{line: node.Line, values: map[string]*yaml.Node{}}
	allowed := strings.Fields(keys)
	node = resolved(node)
	if node.Kind != yaml.MappingNode {
		f.fail(f.line, "%s should have keys and values; its keys are %s", what, strings.Join(allowed, ", "))
		return f
	}
	for pair := range slices.Chunk(node.Content, 2) {
		switch key := pair[0].Value; {
		case !slices.Contains(allowed, key):
			hint := cmp.Or(message.Suggest(key, allowed), "; it has "+strings.Join(allowed, ", "))
			f.fail(pair[0].Line, "%s has no key %s%s", what, message.Excerpt(key), hint)
		case f.has(key):
			f.fail(pair[0].Line, "%s comes twice", key)
		default:
			f.values[key] = resolved(pair[1])
		}
	}
	return f
}

func (f *fields) fail(line int, format string, args ...any) {
	if f.err == nil {
		f.err = errorAt(line, format, args...)
	}
}

func (f *fields) has(key string) bool { return f.values[key] != nil }

func (f *fields) need(keys ...string) {
	for _, key := range keys {
		if !f.has(key) {
			f.fail(f.line, "the rule needs the key %s", key)
		}
	}
}

func (f *fields) textOf(key string, node *yaml.Node) string {
	if node.Kind != yaml.ScalarNode || node.Value == "" {
		f.fail(node.Line, "%s needs some text; put signs such as , # [ and * in quotes", key)
	}
	return node.Value
}

func (f *fields) text(key string) string {
	if !f.has(key) {
		return ""
	}
	return f.textOf(key, f.values[key])
}

// list takes one value for a list of it.
func (f *fields) list(key string) (items []*yaml.Node) {
	switch node := f.values[key]; {
	case node == nil || node.Tag == "!!null":
		return nil
	case node.Kind != yaml.SequenceNode:
		return []*yaml.Node{node}
	}
	for _, item := range f.values[key].Content {
		items = append(items, resolved(item))
	}
	return items
}

func (f *fields) texts(key string) (texts []string) {
	for _, item := range f.list(key) {
		texts = append(texts, f.textOf(key, item))
	}
	return texts
}

func (f *fields) flag(key string) (is bool) {
	if f.has(key) && f.values[key].Decode(&is) != nil {
		f.fail(f.values[key].Line, "%s must be true or false", key)
	}
	return is
}

var goodName = regexp.MustCompile(`^[\pL\pN\pM_.-]+$`)

func (f *fields) name(key string) string {
	name := f.text(key)
	if name != "" && !goodName.MatchString(name) {
		f.fail(f.values[key].Line, "the name %s may have only letters, digits, _, . and -", message.Excerpt(name))
	}
	return name
}
