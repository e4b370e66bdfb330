package digraph

import (
	"slices"
	"strings"
)

// A graph.Sink may have any of the methods below, and a stream then uses it.

// A System takes the name of the node at which a transition system starts.
type System interface{ SetInitial(name string) }

// A Typed takes each of a node's types on its own, where they would be joined into its label.
type Typed interface{ Type(node, name []byte) error }

// A Continued has a graph already, which came from so many files. The anonymous nodes of further
// files must differ from theirs.
type Continued interface{ FilesBefore() int }

// TypesOf returns the types that make a label.
func TypesOf(label string) []string {
	return strings.FieldsFunc(label, func(c rune) bool { return c == ' ' })
}

// SpellType returns a type as it is in a label.
func SpellType(name []byte) string { return strings.ReplaceAll(string(name), " ", `\u0020`) }

// TypeName undoes SpellType.
func TypeName(spelled string) string { return strings.ReplaceAll(spelled, `\u0020`, " ") }

// LabelOf returns the label of a node with some types, which it may reorder.
func LabelOf(types []string) string {
	slices.Sort(types)
	return strings.Join(slices.Compact(types), " ")
}
