package store

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/graph/internal/disk"
	"github.com/scjoin/scjoin/graph/internal/rdf"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
)

// A sink is the graph.Sink of one step of a change.
type sink struct {
	edge        func(source, label, target []byte) error
	node        func(name, label []byte) error
	typeOf      func(node, name []byte) error
	filesBefore int
}

func (s sink) Edge(source, label, target []byte) error { return s.edge(source, label, target) }

func (s sink) Node(name, label []byte) error { return s.node(name, label) }

// Type implements digraph.Typed.
func (s sink) Type(node, name []byte) error { return s.typeOf(node, name) }

// FilesBefore implements digraph.Continued.
func (s sink) FilesBefore() int { return s.filesBefore }

var errEdgeAmongNodes = fail.Option("RemoveNodes", "the nodes to remove have an edge among them")

// apply makes a change to the graph.
func (e *editor) apply(c Change) error {
	ignoreNode := func(_, _ []byte) error { return nil }
	refuseEdge := func(_, _, _ []byte) error { return errEdgeAmongNodes }
	files := e.lastAnonymousFile()
	for _, step := range []struct {
		stream graph.Stream
		sink   sink
	}{
		{c.Remove, sink{e.removeNamedEdge, ignoreNode, e.removeType, files}},
		{c.RemoveNodes, sink{refuseEdge, e.removeNode, e.removeNode, files}},
		{c.Add, sink{e.addEdge, e.addNode, e.addType, files}},
	} {
		if step.stream == nil {
			continue
		}
		if err := e.Limit(step.stream).Scan(e.Ctx, step.sink); err != nil {
			return cmp.Or(e.Err(), err)
		}
	}
	return e.failure()
}

// lastAnonymousFile returns the highest number of a file that the name of an anonymous node has.
func (e *editor) lastAnonymousFile() (last int) {
	prefix := disk.AppendKey(nil, []byte(rdf.Anonymous))
	for from := prefix; ; {
		var name []byte
		for name = range e.Table(namesTable).From(from) {
			break
		}
		rest, isAnonymous := bytes.CutPrefix(name, prefix)
		if !isAnonymous {
			return last
		}
		digits, _, hasNode := bytes.Cut(rest, []byte("-"))
		if file, err := strconv.ParseUint(string(digits), 10, 31); err == nil && hasNode {
			last = max(last, int(file))
			from = slices.Concat(prefix, digits, []byte{'-' + 1}) // past that file's other nodes
		} else {
			from = slices.Concat(name, []byte{0})
		}
	}
}

// typesOf returns the types that make a node's label.
func (e *editor) typesOf(node uint32) []string {
	return digraph.TypesOf(string(e.Table(labelTextsTable).Get(key(e.history(node).at(0)))))
}

func (e *editor) setTypes(node uint32, types []string) error {
	label, err := e.label([]byte(digraph.LabelOf(types)))
	e.setClass(node, 0, label)
	return cmp.Or(err, e.failure())
}

// checkType refuses a type with a space that is also a label as it is, as in the stores of earlier releases.
func (e *editor) checkType(name []byte) error {
	if !bytes.Contains(name, []byte(" ")) || e.Table(labelsTable).Get(name) == nil {
		return nil
	}
	return fail.Argument("it has the label %s, which may be one type or several; make it again from its graph",
		message.Excerpt(name))
}

func (e *editor) addType(nodeName, name []byte) error {
	node, err := e.node(nodeName)
	if err := cmp.Or(err, e.checkType(name)); err != nil {
		return err
	}
	return e.setTypes(node, append(e.typesOf(node), digraph.SpellType(name)))
}

func (e *editor) removeType(nodeName, name []byte) error {
	if err := e.checkType(name); err != nil {
		return err
	}
	if found := e.find(nodeName); found != nil {
		node := number(found)
		types := e.typesOf(node)
		if i := slices.Index(types, digraph.SpellType(name)); i >= 0 {
			return e.setTypes(node, slices.Delete(types, i, i+1))
		}
	}
	e.Absent++
	return e.failure()
}
