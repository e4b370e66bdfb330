package extract

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/message"
)

type nodeType struct {
	name        []byte
	number      int
	derivations []*rule // from it
	isByValue   bool    // a graph rule makes its nodes
	isDropped   bool
	isRelated   bool // a relation rule has it as an ancestor or an end, or goes through it
}

// A rule has the fields that its section allows.
type rule struct {
	line, number       int
	from, to, ancestor *nodeType
	edge               []byte
	isGraph, isOrdered bool
	isDropped          bool // its edges are
	file, encoding     string
	fromEdge, toEdge   string // of a relation: the label of the edge into each end, if it matters
	extractor
}

const (
	extractorKeys = " tag keep-tag attribute between split words field "
	loadKeys      = "type file shape encoding" + extractorKeys + "rows header delimiter"
	deriveKeys    = "from to edge shape ordered" + extractorKeys + "column"
	relateKeys    = "from to ancestor edge"
)

func (r *Rules) parse(text []byte, folder string) error {
	document, err := decode(text)
	if err != nil {
		return err
	}
	top := newFields(document, "the file", "load derive relate drop drop-edges")
	if len(top.list("load")) == 0 {
		top.fail(top.line, "the file needs a rule under load")
	}
	if top.err != nil {
		return top.err
	}
	for _, section := range []struct {
		name, keys string
		rules      *[]*rule
		read       func(*fields, *rule)
	}{
		{"load", loadKeys, &r.loads, func(f *fields, rule *rule) { r.readLoad(f, rule, folder) }},
		{"derive", deriveKeys, &r.derivations, r.readDerivation},
		{"relate", relateKeys + " from-edge to-edge", &r.relations, r.readRelation},
	} {
		for _, node := range top.list(section.name) {
			f := newFields(node, "a rule under "+section.name, section.keys)
			rule := &rule{line: node.Line, number: len(r.all())}
			section.read(f, rule)
			if f.err != nil {
				return f.err
			}
			*section.rules = append(*section.rules, rule)
		}
	}
	r.readDrops(top)
	if top.err != nil {
		return top.err
	}
	return r.checkModel()
}

func (r *Rules) all() []*rule { return slices.Concat(r.loads, r.derivations, r.relations) }

func (r *Rules) typeNamed(name string) *nodeType {
	for _, t := range r.types {
		if string(t.name) == name {
			return t
		}
	}
	r.types = append(r.types, &nodeType{name: []byte(name), number: len(r.types)})
	return r.types[len(r.types)-1]
}

func (rule *rule) readShape(f *fields) {
	shape := cmp.Or(f.text("shape"), "tree")
	if shape != "tree" && shape != "graph" {
		f.fail(f.values["shape"].Line, "shape must be tree or graph")
	}
	rule.isGraph = shape == "graph"
	rule.to.isByValue = rule.to.isByValue || rule.isGraph
}

func (r *Rules) readLoad(f *fields, rule *rule, folder string) {
	f.need("type", "file")
	rule.to = r.typeNamed(f.name("type"))
	rule.file = f.text("file")
	rule.encoding = f.text("encoding")
	if !filepath.IsAbs(rule.file) {
		rule.file = filepath.Join(folder, rule.file)
	}
	if input.CheckEncoding(rule.encoding) != nil {
		f.fail(f.values["encoding"].Line, "unknown encoding %s", message.Excerpt(rule.encoding))
	}
	rule.readShape(f)
	rule.extractor = readExtractor(f)
}

func (r *Rules) readDerivation(f *fields, rule *rule) {
	f.need("from", "to")
	rule.from = r.typeNamed(f.name("from"))
	rule.to = r.typeNamed(f.name("to"))
	rule.edge = []byte(cmp.Or(f.name("edge"), f.name("to")))
	rule.isOrdered = f.flag("ordered")
	rule.readShape(f)
	rule.extractor = readExtractor(f)
	if rule.kind == whole {
		f.fail(f.line, "the rule needs one of tag, attribute, between, split, words, column and field")
	}
	rule.from.derivations = append(rule.from.derivations, rule)
}

func (r *Rules) readRelation(f *fields, rule *rule) {
	f.need(strings.Fields(relateKeys)...)
	rule.from = r.typeNamed(f.name("from"))
	rule.to = r.typeNamed(f.name("to"))
	rule.ancestor = r.typeNamed(f.name("ancestor"))
	rule.edge = []byte(f.name("edge"))
	rule.fromEdge = r.edgeInto(f, "from-edge", rule.from)
	rule.toEdge = r.edgeInto(f, "to-edge", rule.to)
}

// edgeInto reads a key whose value, if it has one, is the label of a derivation of some type.
func (r *Rules) edgeInto(f *fields, key string, t *nodeType) string {
	var known []string
	for _, rule := range r.derivations {
		if rule.to == t {
			known = append(known, string(rule.edge))
		}
	}
	label := f.name(key)
	if label != "" && !slices.Contains(known, label) {
		f.fail(f.values[key].Line, "no rule derives %s by an edge %s%s", t.name, label, message.Suggest(label, known))
	}
	return label
}

func (r *Rules) readDrops(top *fields) {
	var types, edges []string
	for _, t := range r.types {
		types = append(types, string(t.name))
	}
	for _, rule := range slices.Concat(r.derivations, r.relations) {
		edges = append(edges, string(rule.edge))
	}
	dropped := func(key string, known []string) []string {
		names := top.texts(key)
		for i, name := range names {
			if !slices.Contains(known, name) {
				top.fail(top.list(key)[i].Line, "no rule makes %s, which is under %s%s",
					message.Excerpt(name), key, message.Suggest(name, known))
			}
		}
		return names
	}
	droppedTypes := dropped("drop", types)
	droppedEdges := dropped("drop-edges", edges)
	for _, t := range r.types {
		t.isDropped = slices.Contains(droppedTypes, string(t.name))
	}
	for _, rule := range slices.Concat(r.derivations, r.relations) {
		rule.isDropped = rule.from.isDropped || rule.to.isDropped || slices.Contains(droppedEdges, string(rule.edge))
	}
}
