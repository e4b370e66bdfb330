package store

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/scjoin/scjoin/graph/internal/disk"
	"github.com/scjoin/scjoin/internal/fail"
)

// An editor changes the graph, and notes which nodes that affects.
type editor struct {
	*database
	Report

	rewired   map[uint32]bool // the nodes whose edges changed
	changed   map[uint32]bool // the nodes whose class changed at the last level done
	histories map[uint32]history
	cost      int64
}

func newEditor(d *database) *editor {
	return &editor{database: d, rewired: map[uint32]bool{}, changed: map[uint32]bool{}, histories: map[uint32]history{}}
}

// mostNodes returns how many nodes one of the editor's maps may have.
func (e *editor) mostNodes() int {
	const perNode, least = 400, 1 << 12 // bytes in all maps, with their room to grow
	return int(max(e.Memory/perNode, least))
}

// note adds a node to a set, unless they have become so many that the store must be rebuilt.
func (e *editor) note(set map[uint32]bool, node uint32) {
	e.Rebuilt = e.Rebuilt || len(set) >= e.mostNodes()
	if !e.Rebuilt {
		set[node] = true
	}
}

// failure returns what ends the edits, if there is anything.
func (e *editor) failure() error { return cmp.Or(e.Err(), e.Ctx.Err()) }

var errFull = fail.Limit("it has run out of numbers; make it again from its graph")

// intern returns the number of a name. If that is new, it takes the next of a counter.
func (e *editor) intern(name []byte, byName, byNumber string, next *uint32) (n uint32, isNew bool, err error) {
	if value := e.Table(byName).Get(name); value != nil {
		return number(value), false, nil
	}
	n = *next
	if n >= disk.Settled-1 {
		return 0, false, errFull
	}
	*next++
	e.Table(byName).Put(name, key(n))
	e.Table(byNumber).Put(key(n), name)
	return n, true, nil
}

// label returns a label's number. That is also a class at level 0, so no class has it already.
func (e *editor) label(text []byte) (uint32, error) {
	if len(text) == 0 {
		return 0, nil
	}
	n, _, err := e.intern(text, labelsTable, labelTextsTable, &e.Next)
	e.NextLabel = max(e.NextLabel, n+1)
	return n, err
}

func (e *editor) node(name []byte) (uint32, error) {
	node, isNew, err := e.intern(disk.AppendKey(nil, name), namesTable, nodesTable, &e.NextNode)
	if isNew {
		e.Nodes++
		e.NodesAdded++
		e.note(e.rewired, node) // it needs a class at every level
		e.setClass(node, 0, 0)
	}
	return node, err
}

func (e *editor) history(node uint32) history {
	h, isKnown := e.histories[node]
	if !isKnown {
		if len(e.histories) >= e.mostNodes() {
			clear(e.histories)
		}
		h = bytes.Clone(e.Table(historiesTable).Get(key(node)))
		e.histories[node] = h
		e.cost += readCost
	}
	return h
}

func (e *editor) setClass(node uint32, level int, class uint32) {
	h := e.history(node)
	if h.at(level) == class {
		return
	}
	h = h.changed(level, class)
	e.histories[node] = h
	e.Table(historiesTable).Put(key(node), h)
	e.cost += writeCost
	e.note(e.changed, node)
}

func (e *editor) addNode(name, text []byte) error {
	node, err := e.node(name)
	if err != nil || len(text) == 0 {
		return cmp.Or(err, e.failure())
	}
	label, err := e.label(text)
	e.setClass(node, 0, label)
	return cmp.Or(err, e.failure())
}

// rewire notes the nodes whose signatures have an edge.
func (e *editor) rewire(edge disk.Row) {
	_ = disk.Link(e.Direction, edge, func(link disk.Row) error {
		e.note(e.rewired, link[0])
		return nil
	})
}

func (e *editor) addEdge(sourceName, text, targetName []byte) error {
	source, sourceErr := e.node(sourceName)
	label, labelErr := e.label(text)
	target, targetErr := e.node(targetName)
	if e.Table(outTable).Get(key(source, label, target)) == nil {
		e.Edges++
		e.EdgesAdded++
		e.rewire(disk.Row{source, label, target})
		e.Table(outTable).Put(key(source, label, target), nil)
		e.Table(inTable).Put(key(target, label, source), nil)
	}
	return cmp.Or(sourceErr, labelErr, targetErr, e.failure())
}

func (e *editor) removeEdge(edge disk.Row) {
	e.Edges--
	e.EdgesRemoved++
	e.rewire(edge)
	e.Table(outTable).Delete(key(edge[0], edge[1], edge[2]))
	e.Table(inTable).Delete(key(edge[2], edge[1], edge[0]))
}

func (e *editor) find(name []byte) []byte {
	return e.Table(namesTable).Get(disk.AppendKey(nil, name))
}

func (e *editor) removeNamedEdge(source, text, target []byte) error {
	const edgeSize = 12
	label := key(0)
	if len(text) > 0 {
		label = e.Table(labelsTable).Get(text)
	}
	if edge := slices.Concat(e.find(source), label, e.find(target)); len(edge) == edgeSize && e.Table(outTable).Get(edge) != nil {
		e.removeEdge(edgeOf(edge))
	} else {
		e.Absent++
	}
	return e.failure()
}

func (e *editor) removeNode(name, _ []byte) error {
	node := e.find(name)
	if node == nil {
		e.Absent++
		return e.failure()
	}
	e.removeEdgesAt(outTable, number(node))
	e.removeEdgesAt(inTable, number(node))
	e.Table(namesTable).Delete(disk.AppendKey(nil, name))
	e.Table(nodesTable).Delete(node)
	e.Table(historiesTable).Delete(node)
	e.Nodes--
	e.NodesRemoved++
	delete(e.rewired, number(node))
	return e.failure()
}

// removeEdgesAt removes a node's edges of one table, some at a time, since a table must not
// change while it is read.
func (e *editor) removeEdgesAt(table string, node uint32) {
	const batch = 1 << 10
	for from := key(node); e.failure() == nil; {
		var edges []disk.Row
		for k := range e.Table(table).From(from) {
			if number(k) != node || len(edges) == batch {
				break
			}
			edges = append(edges, edgeOf(k))
		}
		if len(edges) == 0 {
			return
		}
		for _, edge := range edges {
			from = key(edge[:]...)
			if table == inTable {
				edge = reversed(edge)
			}
			e.removeEdge(edge)
		}
	}
}
