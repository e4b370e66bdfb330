package extract

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/graph/internal/xml"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/folder"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
)

// A run takes each new node apart at once, while its value is at hand, and gives the output what it finds.
// It remembers only the nodes that a graph rule may find again, or that a relation rule needs.
type run struct {
	*Rules
	ctx context.Context
	out output

	kept    kept
	byValue []map[string]uint32 // by type: its kept nodes
	made    []int               // by type: the nodes that go by number
	found   []int               // by rule
	names   []byte              // of the nodes that are being taken apart
	depth   int
	failure error // of the output
}

// A node is one that is being visited.
type node struct {
	name []byte
	kept uint32 // its number, if it is kept
}

func (r *Rules) run(ctx context.Context, out output) error {
	if err := r.check(ctx); err != nil {
		return err
	}
	x := &run{Rules: r, ctx: ctx, out: out, made: make([]int, len(r.types)), found: make([]int, len(r.all()))}
	for range r.types {
		x.byValue = append(x.byValue, map[string]uint32{})
	}
	for _, rule := range r.loads {
		if err := x.load(rule); err != nil {
			return err
		}
	}
	for _, rule := range r.relations {
		if err := x.relate(rule); err != nil {
			return err
		}
	}
	for _, rule := range r.all() {
		if x.found[rule.number] == 0 && r.Note != nil {
			r.Note(fault.Note{Path: r.path, Text: message.Of("line %d: the rule found nothing", rule.line)})
		}
	}
	return nil
}

func (x *run) load(rule *rule) error {
	parts, err := folder.Parts(x.ctx, rule.file)
	if err != nil {
		return fail.InFile(x.path, errorAt(rule.line, "%s: %w", rule.file, fail.WithoutPath(err)))
	}
	for _, part := range parts {
		var err error
		if rule.kind == rows {
			err = x.inTable(rule, part.Path, x.visitor(rule, nil))
		} else if err = x.loadFile(rule, part.Path); err != nil {
			err = fail.InFile(part.Path, err)
		}
		if x.failure != nil { // which is not the file's
			return x.failure
		}
		if err != nil {
			return inRuleTerms{err}
		}
	}
	return nil
}

// inRuleTerms words a reader's advice in the terms of rules.
type inRuleTerms struct{ error }

func (e inRuleTerms) Unwrap() error { return e.error }

func (e inRuleTerms) Error() string { return e.Message().String() }

func (e inRuleTerms) Message() message.Text {
	text := slices.Clone(message.OfError(e.error))
	for i, part := range text {
		if len(part.Advice) == 1 && slices.Contains([]string{"Encoding", "Delimiter"}, part.Advice[0].Field) {
			text[i] = message.Part{Words: "the rule's key " + strings.ToLower(part.Advice[0].Field)}
		}
	}
	return text
}

func (x *run) loadFile(rule *rule, path string) error {

	in, err := input.Open(x.ctx, path, x.limits.History)
	if err != nil {
		return err
	}
	defer in.Close()
	visit := x.visitor(rule, nil)
	if head, _, _ := in.Head(); format.Tables.ByMagic(head) != nil { // Decode reports a failure
		return errors.New("it is a table, so its rule needs rows: true")
	}
	if err := in.Decode(rule.encoding); err != nil {
		return err
	}
	limit := x.limits.Record
	switch rule.kind {
	case tag, attribute:
		return rule.inStream(xml.NewScanner(in, limit), limit, visit)
	case field:
		return rule.inJSON(in, visit)
	}
	return rule.inTextFile(in, x.limits, visit)
}

// checkEvery is how many things a rule finds between looks at the context.
const checkEvery = 1 << 10

// visitor returns what makes a rule's nodes, with an edge from their source if they have one.
func (x *run) visitor(rule *rule, source *node) visitor {
	weight := 1
	return func(v value) error {
		if rule.isGraph && len(v.text) == 0 { // an empty element is no value to share
			return nil
		}
		x.found[rule.number]++
		if x.found[rule.number]%checkEvery == 0 && x.ctx.Err() != nil {
			return x.ctx.Err()
		}
		top := len(x.names)
		target, isNew := x.nodeFor(rule, &v)
		if source != nil && x.failure == nil {
			x.link(rule, source, &target, weight)
		}
		if rule.isOrdered {
			weight++
		}
		err := x.failure
		if isNew && err == nil && rule.to.derivations != nil {
			err = x.derive(rule.to, target, v)
		}
		x.names = x.names[:top]
		return err
	}
}

// nodeFor returns a value's node. A new one is given to the output.
func (x *run) nodeFor(rule *rule, v *value) (n node, isNew bool) {
	t := rule.to
	isKnown := false
	if t.isByValue {
		n.kept, isKnown = x.byValue[t.number][string(v.text)]
	}
	if isKnown && rule.isGraph {
		return node{x.kept.name(n.kept), n.kept}, false
	}
	isNamedByValue := t.isByValue && !isKnown && len(v.text) > 0
	n.name = x.pushName(t, v.text, isNamedByValue)
	if isNamedByValue || t.isRelated {
		n.kept = x.kept.add(t, n.name)
		if n.kept > rel.MaxRows {
			x.failure = fail.Limit("there are more than %d nodes", rel.MaxRows)
		}
	}
	if isNamedByValue {
		x.byValue[t.number][string(v.text)] = n.kept
	}
	shown := v.text
	if v.isRecord && t.derivations != nil {
		shown = nil
	}
	if !t.isDropped && x.failure == nil {
		x.failure = x.out.node(n.name, t.name, shown)
	}
	return n, true
}

// pushName adds a new node's name to x.names, and returns it.
func (x *run) pushName(t *nodeType, text []byte, isNamedByValue bool) []byte {
	top := len(x.names)
	x.names = append(x.names, t.name...)
	if isNamedByValue {
		x.names = append(append(x.names, ':'), text...)
	} else {
		x.made[t.number]++
		x.names = strconv.AppendInt(append(x.names, '#'), int64(x.made[t.number]), 10)
	}
	return x.names[top:]
}

func (x *run) link(rule *rule, source, target *node, weight int) {
	if rule.from.isRelated && rule.to.isRelated {
		x.kept.link(source.kept, rule, target.kept)
	}
	if !rule.isDropped {
		x.failure = x.out.edge(source.name, rule.edge, target.name, weight)
	}
}

// A ruleError is one in taking a node apart.
type ruleError struct{ error }

func (e ruleError) Unwrap() error { return e.error }

func (x *run) derive(t *nodeType, source node, v value) error {
	if x.depth == xml.MostDepth {
		return fail.Limit("the rules derive more than %d deep", xml.MostDepth)
	}
	x.depth++
	for _, rule := range t.derivations {
		err := rule.parts(&v, x.visitor(rule, &source))
		if _, isPlaced := errors.AsType[ruleError](err); isPlaced {
			return err
		}
		if err != nil {
			return ruleError{fail.Errorf("in %s, for the rule at line %d of %s: %w",
				message.Excerpt(source.name), rule.line, x.path, err)}
		}
	}
	x.depth--
	return nil
}
