package json

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	yaml "go.yaml.in/yaml/v4"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
)

// The library reads YAML 1.2, but takes only the directive of 1.1.
var directiveOf12 = regexp.MustCompile(`(?m)^%YAML[ \t]+1\.2\b`)

// FromYAML translates a stream of documents into at most about so many bytes. It leaves out
// those that are empty.
func FromYAML(text []byte, limit int) (Converted, error) {
	w := newWriter(limit)
	if bytes.Contains(text, []byte("%YAML")) {
		text = directiveOf12.ReplaceAll(text, []byte("%YAML 1.1"))
	}
	for decoder := yaml.NewDecoder(bytes.NewReader(text)); ; {
		var document yaml.Node
		if err := decoder.Decode(&document); err == io.EOF {
			return w.Converted, nil
		} else if err != nil {
			return Converted{}, errors.New("invalid YAML: " + strings.TrimPrefix(err.Error(), "yaml: "))
		}
		switch root := document.Content[0]; {
		case root.ShortTag() == "!!null":
		case root.Kind != yaml.MappingNode && root.Kind != yaml.SequenceNode:
			return Converted{}, fail.AtLine(int64(root.Line), errors.New("the document is neither a mapping nor a sequence"))
		default:
			if err := w.add(root); err != nil {
				return Converted{}, err
			}
		}
	}
}

type member struct{ key, value *yaml.Node }

func resolved(n *yaml.Node) *yaml.Node { return cmp.Or(n.Alias, n) }

// members returns a mapping's own members, and then those that it merges in with "<<".
func (w *writer) members(n *yaml.Node, depth int) (members []member, err error) {
	w.spent += 1 + len(n.Content)
	if err := w.check(n, depth); err != nil {
		return nil, err
	}
	var merged []*yaml.Node
	isTaken := map[string]bool{}
	for pair := range slices.Chunk(n.Content, 2) {
		key, value := resolved(pair[0]), pair[1]
		switch isMerge := key.ShortTag() == "!!merge"; {
		case isMerge && resolved(value).Kind == yaml.SequenceNode:
			merged = append(merged, resolved(value).Content...)
		case isMerge:
			merged = append(merged, value)
		case key.Kind != yaml.ScalarNode:
			return nil, fail.AtLine(int64(key.Line), errors.New("not supported: a key that is a list or a mapping"))
		case isTaken[key.Value]:
			return nil, fail.AtLine(int64(key.Line), fail.Errorf("invalid YAML: the key %s is given twice",
				message.Excerpt(key.Value)))
		default:
			members, isTaken[key.Value] = append(members, member{key, value}), true
		}
	}
	for _, other := range merged {
		if resolved(other).Kind != yaml.MappingNode {
			return nil, fail.AtLine(int64(other.Line), errors.New("invalid YAML: only a mapping can be merged"))
		}
		theirs, err := w.members(resolved(other), depth+1)
		if err != nil {
			return nil, err
		}
		for _, m := range theirs {
			if !isTaken[m.key.Value] {
				members, isTaken[m.key.Value] = append(members, m), true
			}
		}
	}
	return members, nil
}

var yamlLine = regexp.MustCompile(`^(---|- .*|[^,\t]+:( .*)?)$`)

// LooksLikeYAML reports whether some trimmed lines are those of mappings within each other, or
// with lists in them.
func LooksLikeYAML(lines [][]byte) bool {
	opens := false
	for _, line := range lines {
		if line[0] != '#' && !yamlLine.Match(line) {
			return false
		}
		opens = opens || bytes.HasSuffix(line, []byte(":")) || bytes.HasPrefix(line, []byte("-")) ||
			bytes.Contains(line, []byte(": ["))
	}
	return opens && slices.ContainsFunc(lines, func(line []byte) bool { return bytes.Contains(line, []byte(":")) })
}
