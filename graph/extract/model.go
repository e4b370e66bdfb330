package extract

import (
	"bufio"
	"fmt"
	"io"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
)

// The model graph has a node for each type, and an edge for each rule.

// below returns the types that some rules, of which it takes one or more, derive from others.
func below(types []*nodeType, takes func(*rule) bool) (reached []*nodeType) {
	for left := slices.Clone(types); len(left) > 0; left = left[1:] {
		for _, rule := range left[0].derivations {
			if takes(rule) && !slices.Contains(reached, rule.to) {
				reached = append(reached, rule.to)
				left = append(left, rule.to)
			}
		}
	}
	return reached
}

func (t *nodeType) derives(other *nodeType) bool {
	return slices.Contains(below([]*nodeType{t}, anyRule), other)
}

func anyRule(*rule) bool { return true }

// mayRepeat reports whether a rule can make a new node with the very value that it was given.
func mayRepeat(rule *rule) bool { return !rule.isGraph && !rule.shrinks() }

func (r *Rules) checkModel() error {
	if err := r.checkReached(); err != nil {
		return err
	}
	for _, rule := range r.derivations {
		if err := r.checkDerivation(rule); err != nil {
			return err
		}
	}
	for _, rule := range r.relations {
		if err := r.markRelated(rule); err != nil {
			return err
		}
	}
	return nil
}

// checkReached reports a type that is neither loaded nor derived from one that is.
func (r *Rules) checkReached() error {
	var made []*nodeType
	for _, rule := range r.loads {
		made = append(made, rule.to)
	}
	made = append(made, below(made, anyRule)...)
	for _, rule := range r.all() {
		for _, t := range []*nodeType{rule.from, rule.to, rule.ancestor} {
			if t != nil && !slices.Contains(made, t) {
				return errorAt(rule.line, "nothing that is loaded leads to the type %s%s",
					t.name, message.Suggest(string(t.name), namesOf(made)))
			}
		}
	}
	return nil
}

func (r *Rules) checkDerivation(own *rule) error {
	if mayRepeat(own) && slices.Contains(below([]*nodeType{own.to}, mayRepeat), own.from) {
		return errorAt(own.line, "the rule would never end, as it can make a new %s of the same value again and again; "+
			"give it shape: graph", own.from.name)
	}
	isOfOthers := func(other *rule) bool { return other.to == own.from && other.kind != rows }
	if own.kind == column && slices.ContainsFunc(slices.Concat(r.loads, r.derivations), isOfOthers) {
		return errorAt(own.line, "a column is taken from a row, so the type %s must be loaded with rows: true", own.from.name)
	}
	return nil
}

func namesOf(types []*nodeType) (names []string) {
	for _, t := range types {
		names = append(names, string(t.name))
	}
	return names
}

// markRelated marks the types on the ways from a relation's ancestor to its ends.
func (r *Rules) markRelated(rule *rule) error {
	rule.ancestor.isRelated = true
	for _, end := range []*nodeType{rule.from, rule.to} {
		if !rule.ancestor.derives(end) {
			return errorAt(rule.line, "no rules derive %s from %s, so that is no ancestor", end.name, rule.ancestor.name)
		}
		for _, t := range below([]*nodeType{rule.ancestor}, anyRule) {
			t.isRelated = t.isRelated || t == end || t.derives(end)
		}
	}
	return nil
}

// WriteModel draws the types and the rules in Graphviz's DOT. What is loaded is a box, a relation is
// dashed, and what is dropped is grey.
func (r *Rules) WriteModel(out io.Writer) error {
	if r == nil || out == nil {
		return fail.Nil("writer, or the value of the rules,")
	}
	when := func(is bool, text string) string {
		if is {
			return text
		}
		return ""
	}
	const grey = ", color=grey, fontcolor=grey"
	w := bufio.NewWriter(out) // keeps its first error for Flush
	fmt.Fprintln(w, "digraph model {")
	for _, t := range r.types {
		isLoaded := slices.ContainsFunc(r.loads, func(rule *rule) bool { return rule.to == t })
		fmt.Fprintf(w, "  %d [label=\"%s\"%s%s];\n", t.number, t.name, when(isLoaded, ", shape=box"), when(t.isDropped, grey))
	}
	for _, rule := range slices.Concat(r.derivations, r.relations) {
		detail := when(rule.isGraph, `\ngraph`) + when(rule.isOrdered, `\nordered`)
		if rule.ancestor != nil {
			detail = `\nby ` + string(rule.ancestor.name)
		}
		style := when(rule.ancestor != nil, ", style=dashed") + when(rule.isDropped, grey)
		fmt.Fprintf(w, "  %d -> %d [label=\"%s%s\"%s];\n", rule.from.number, rule.to.number, rule.edge, detail, style)
	}
	fmt.Fprintln(w, "}")
	return w.Flush()
}
