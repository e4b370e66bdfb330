package column

import (
	"slices"
	"strings"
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

// A Node is a part of a schema, in a form that all formats share.
type Node struct {
	Name     string
	Shape    Shape
	Children []*Node
	// Unsupported names, in the plural, the values of a Scalar that cannot be read: "dates".
	Unsupported string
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
}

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
	what := "a column of "
	if n.Shape == List {
		child, what = child.item(), "a list of "
	}
	if plural := child.Node.plural(); plural != "" {
		child.Unsupported = what + plural
	}
	return child
}
