package column

import (
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/rel"
)

// A Shape is the kind of a Node.
type Shape uint8

// The shapes.
const (
	Scalar Shape = iota
	Struct
	List // has one child, its item
	Map  // a List whose item is a Struct of a key and a value
)

// HoldingOf returns what is said by the form that values are read into.
func HoldingOf(form Form, width int, unsigned bool) rel.Holding {
	switch {
	case form == Texts || unsigned && width == 8:
		return rel.Text
	case form == Ints || unsigned && width == 4:
		return rel.Int64
	}
	return rel.Int32
}

// A Node is a part of a schema, in a form that all formats share.
type Node struct {
	Name     string
	Shape    Shape
	Children []*Node
	// Unsupported names, in the plural, the values of a Scalar that cannot be read: "dates".
	Unsupported string
	Holds       rel.Holding
	Type        rel.Type
	// Leaf is the format's own number for a Scalar.
	Leaf int
}

func (n *Node) isList() bool { return n.Shape == List || n.Shape == Map }

func (n *Node) plural() string {
	return [...]string{Scalar: n.Unsupported, Struct: "structs", List: "lists", Map: "maps"}[n.Shape]
}

// A Field is a column that flags can name: one of the table's own, or a path into one.
type Field struct {
	Name   string
	Keys   []string // the names along the path
	Route  []int    // the numbers of the children along the path, and on to a list's item
	Node   *Node    // at the end of the route
	Depth  int      // the number of lists along the route
	IsList bool     // it has any number of values in a row
	IsMap  bool
	// Unsupported, unless it is empty, says what the field is: "a list of lists".
	Unsupported string

	// Above has the struct that each key but the last leads to.
	Above []Step
	// Grouped, unless it is 0, asks a reader for the Starts of the structs that so many keys lead to.
	Grouped int
}

// A Step is a place along a Field's route.
type Step struct {
	Route int // the length of the route so far
	Depth int // the lists so far
}

// IsInList reports whether a list lies between the table and the field's last key.
func (f Field) IsInList() bool { return len(f.Above) > 0 && f.Above[len(f.Above)-1].Depth > 0 }

// IsNested reports whether f is a path into another field.
func (f Field) IsNested() bool { return len(f.Keys) > 1 }

// Fields lists a table's own columns, and after them the paths into those.
func Fields(columns []*Node) (fields []Field) {
	for i, n := range columns {
		fields = append(fields, Field{}.child(i, n))
	}
	for i := 0; i < len(fields); i++ {
		parent := fields[i]
		for parent.Node.isList() {
			parent = parent.item()
		}
		for k, n := range parent.Node.Children {
			fields = append(fields, parent.child(k, n))
		}
	}
	return fields
}

func (f Field) item() Field {
	f.Route = slices.Concat(f.Route, []int{0})
	f.Node = f.Node.Children[0]
	f.IsList = true
	f.Depth++
	return f
}

func (f Field) child(i int, n *Node) Field {
	child := Field{
		Keys: slices.Concat(f.Keys, []string{n.Name}), Route: slices.Concat(f.Route, []int{i}),
		Node: n, Depth: f.Depth, IsList: f.IsList, IsMap: n.Shape == Map,
	}
	child.Name = strings.Join(child.Keys, ".")
	if f.Keys != nil {
		child.Above = slices.Concat(f.Above, []Step{{len(f.Route), f.Depth}})
	}
	what := "a column of "
	if n.Shape == List {
		child, what = child.item(), "a list of "
	}
	if plural := child.Node.plural(); plural != "" {
		child.Unsupported = what + plural
	}
	return child
}
