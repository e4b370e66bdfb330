package query

import "strings"

// An expr is a binary relation on nodes: a property path, or an expression of the algebra.
type expr struct {
	op    op
	term  string // of a label
	parts []*expr
}

// An op is an operator, as it is written.
type op string

const (
	label    op = "label"
	converse op = "^"
	compose  op = "/"
	union    op = "|"
	plus     op = "+"
	star     op = "*"
	optional op = "?"

	// Only the algebra has these.
	asSet        op = "set" // its part, with each pair once
	intersection op = "&"
	difference   op = "-"
	identity     op = "id"
	diversity    op = "di"
	empty        op = "empty"
	sources      op = "p1"
	targets      op = "p2"
	noSources    op = "cp1"
	noTargets    op = "cp2"
)

func unary(op op, part *expr) *expr { return &expr{op: op, parts: []*expr{part}} }

func (e *expr) String() string {
	parts := make([]string, len(e.parts))
	for i, part := range e.parts {
		parts[i] = part.String()
	}
	switch e.op {
	case label:
		return e.term
	case converse:
		return "^" + parts[0]
	case plus, star, optional:
		return parts[0] + string(e.op)
	case asSet:
		return parts[0]
	case identity, diversity, empty:
		return string(e.op)
	case sources, targets, noSources, noTargets:
		return string(e.op) + "(" + parts[0] + ")"
	}
	return "(" + strings.Join(parts, string(e.op)) + ")"
}
