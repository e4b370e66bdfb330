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
	}
	return "(" + strings.Join(parts, string(e.op)) + ")"
}
