package store

import (
	"bytes"
	"maps"
	"slices"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/graph/internal/disk"
)

// The costs are in units of what one entry takes in a build, where keys come in order.
const readCost, writeCost = 5, 3

func (d *database) buildCost() int64 { return d.SetupCost + 2*d.Edges + 2*d.Nodes*int64(d.Levels+1) }

// propagate brings the levels up to date (Algorithm 17). At each, a signature can have
// changed only if its node's edges did, or if the class of that node or of one that it
// points to changed at the level before. It gives up, and sets Rebuilt, once a build is
// likely to be cheaper.
func (e *editor) propagate() error {
	for level := 1; level <= e.Levels && !e.Rebuilt; level++ {
		affected := maps.Clone(e.rewired)
		for _, node := range slices.Sorted(maps.Keys(e.changed)) {
			affected[node] = true
			e.links(node, e.Direction != graph.Forward, e.Direction != graph.Backward, func(link disk.Row) {
				if link[2] == node {
					e.note(affected, link[0])
				}
			})
		}
		// A node takes a few reads and writes, and a read for each edge, at each level that is left.
		perNode := 4*readCost + 2*writeCost + readCost*e.Edges/max(e.Nodes, 1)
		if likely := int64(len(affected)) * perNode * int64(e.Levels-level+1); likely > e.buildCost() {
			e.Rebuilt = true
		}
		clear(e.changed)
		for _, node := range slices.Sorted(maps.Keys(affected)) {
			e.Rebuilt = e.Rebuilt || e.cost > e.buildCost()
			if e.Rebuilt {
				break
			}
			e.reclassify(level, node)
			if err := e.failure(); err != nil {
				return err
			}
		}
	}
	return e.failure()
}

// links calls yield with what disk.Link makes of the edges out of a node, or into it.
func (e *editor) links(node uint32, out, in bool, yield func(disk.Row)) {
	for table, isWanted := range map[string]bool{outTable: out, inTable: in} {
		if !isWanted {
			continue
		}
		e.cost += readCost
		for k := range e.Table(table).From(key(node)) {
			edge := edgeOf(k)
			if edge[0] != node || e.Rebuilt {
				break
			}
			if table == inTable {
				edge = reversed(edge)
			}
			e.cost++
			_ = disk.Link(e.Direction, edge, func(link disk.Row) error {
				yield(link)
				return nil
			})
		}
	}
}

func (e *editor) reclassify(level int, node uint32) {
	const perItem, leastMemory = 32, 1 << 20
	class := e.history(node).at(level - 1)
	items := []digraph.Edge{digraph.NewEdge(0, class)}
	e.links(node, e.Direction != graph.Backward, e.Direction != graph.Forward, func(link disk.Row) {
		if link[0] == node {
			items = append(items, digraph.NewEdge(link[1], e.history(link[2]).at(level-1)))
		}
		e.Rebuilt = e.Rebuilt || perItem*int64(len(items)) > max(e.Memory, leastMemory)
	})
	if !e.Rebuilt {
		e.Signatures++
		e.setClass(node, level, e.classOf(level, class, digraph.Tidy(items)))
	}
}

// classOf returns the class that a signature leads to, cut into chunks as a build would.
func (e *editor) classOf(level int, class uint32, items []digraph.Edge) uint32 {
	depth := 0
	for ; len(items) > e.ChunkItems; depth++ {
		numbers := []digraph.Edge{digraph.NewEdge(0, class)}
		for chunk := range slices.Chunk(items, e.ChunkItems) {
			numbers = append(numbers, digraph.NewEdge(0, e.numberOf(level, disk.AppendChunkKey(nil, depth, false, chunk))))
		}
		items = numbers
	}
	list := disk.AppendChunkKey(nil, depth, true, items)
	if e.keeps(level, class, keptList(nil, level, list)) {
		return class
	}
	return e.numberOf(level, list)
}

// keeps reports whether a list keeps a node in its class. In a new class, the first one does.
func (e *editor) keeps(level int, class uint32, list []byte) bool {
	e.cost += readCost
	from := key(class, ^uint32(level))
	for k, kept := range e.Table(keptTable).From(from) {
		if number(k) == class {
			return bytes.Equal(kept, list)
		}
		break
	}
	e.cost += writeCost
	e.Table(keptTable).Put(from, list)
	return true
}

// numberOf is the thesis's S.insert.
func (e *editor) numberOf(level int, chunk []byte) uint32 {
	e.cost += readCost
	k := append(key(uint32(level)), chunk...)
	if value := e.Table(splitsTable).Get(k); value != nil {
		return number(value)
	}
	e.cost += writeCost
	e.Table(splitsTable).Put(k, key(e.Next))
	e.Next++
	e.Rebuilt = e.Rebuilt || e.Next >= disk.Settled
	return e.Next - 1
}
