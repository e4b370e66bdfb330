package paths

import "strings"

// An Op is how an Expr is made.
type Op string

// The operators.
const (
	Path  Op = "path"
	Union Op = "|" // of paths
	Or    Op = "or"
	And   Op = "and"
	Not   Op = "not"
)

// An Expr is a condition on a node: that a path from it finds something, or a combination of such.
type Expr struct {
	Op         Op
	Parts      []*Expr
	Steps      []Step
	IsAbsolute bool
}

// The names in a step that are no element's.
const (
	AnyElement = "*"
	AnyNode    = "node()" // also the document
)

// A Step goes along an axis, to the nodes that have a name and meet some conditions.
type Step struct {
	Axis       Axis
	Name       string
	Predicates []*Expr
}

// describe writes steps without their predicates.
func describe(steps []Step) string {
	var b strings.Builder
	for _, step := range steps {
		switch step.Axis {
		case Child:
			b.WriteString("/")
		case Descendant:
			b.WriteString("//")
		default:
			b.WriteString("/" + string(step.Axis) + "::")
		}
		b.WriteString(step.Name)
	}
	return b.String()
}
