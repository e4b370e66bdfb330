package bsp

import (
	"math"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bsp/superstep"
	"github.com/scjoin/scjoin/graph/internal/disk"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/sys"
)

// sortedRows returns each node's label and edges, as: the node, 0 and its label; the node, a label plus one and a target.
func sortedRows(g *disk.Graph, direction graph.Direction) (disk.Rows, error) {
	sorter := g.NewRowSorter(3, 2)
	var node uint32
	err := g.NodeLabels(func(label disk.Row) error {
		node++
		return sorter.Add(disk.Row{node - 1, 0, label[0]})
	})
	if err != nil {
		return nil, err
	}
	return sorter.Each, g.Edges(func(e disk.Row) error {
		source, label, target := e[0], e[1], e[2]
		switch direction {
		case graph.Backward:
			source, target = target, source
		case graph.Both:
			label *= 2
			if err := sorter.Add(disk.Row{target, label + 2, source}); err != nil {
				return err
			}
		}
		return sorter.Add(disk.Row{source, label + 1, target})
	})
}

// writeEdges writes chunks of whole nodes. A node is a word with its label and degree, and then its edges.
func (d *onDisk) writeEdges(g *disk.Graph, direction graph.Direction) error {
	const chunkWords, wordSize, share = 32 << 10, 8, 4
	rows, err := sortedRows(g, direction)
	if err != nil {
		return err
	}
	var (
		words []uint64
		head  int // of the current node
		part  uint32
	)
	flush := func() error {
		err := d.edges.add(part, superstep.Chunk{Data: sys.Cast[byte](words)})
		words = words[:0]
		return err
	}
	mostEdges := min(max(d.memory/share/wordSize, chunkWords), math.MaxUint32)
	err = rows(func(row disk.Row) error {
		if row[1] > 0 {
			words = append(words, uint64(row[1]-1)<<32|uint64(row[2]))
			words[head]++
			if int64(len(words)-head) > mostEdges {
				return fail.Limit("one node has more than %d edges, which do not fit in memory; raise {Memory}", mostEdges)
			}
			return nil
		}
		next, _ := d.layout.Place(row[0])
		if next != part || len(words) >= chunkWords {
			if err := flush(); err != nil {
				return err
			}
		}
		part = next
		head = len(words)
		words = append(words, uint64(row[2])<<32)
		return nil
	})
	if err != nil {
		return err
	}
	return flush()
}
