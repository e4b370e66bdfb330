package bsp

import (
	"math"
	"sync"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/diskgraph"
	"github.com/scjoin/scjoin/internal/superstep"
	"github.com/scjoin/scjoin/internal/sys/fail"
	"github.com/scjoin/scjoin/internal/sys/mem"
	"github.com/scjoin/scjoin/internal/sys/scratch"
)

// A chunkFile has the chunks of all parts, as they came.
type chunkFile struct {
	pieces *scratch.Pieces
	mu     sync.Mutex
	size   int64
	places [][]place // by part
}

type place struct {
	at, size int64
	checksum uint32
	kind     superstep.Kind
}

func newChunkFile(dir *scratch.Dir, parts uint32) (*chunkFile, error) {
	pieces, err := dir.CreatePieces("chunks-*")
	if err != nil {
		return nil, err
	}
	return &chunkFile{pieces: pieces, places: make([][]place, parts)}, nil
}

func (f *chunkFile) reset() {
	f.size = 0
	for part := range f.places {
		f.places[part] = f.places[part][:0]
	}
}

func (f *chunkFile) add(part uint32, c superstep.Chunk) error {
	own := place{size: int64(len(c.Data)), checksum: scratch.Checksum(c.Data), kind: c.Kind}
	f.mu.Lock()
	own.at = f.size
	f.size += own.size
	f.places[part] = append(f.places[part], own)
	f.mu.Unlock()
	return f.pieces.Put(c.Data, own.at)
}

func (f *chunkFile) read(buffer []byte, p place) ([]byte, error) {
	buffer = mem.Resize(buffer, int(p.size))
	if err := f.pieces.Fill(buffer, p.at); err != nil {
		return nil, err
	}
	if scratch.Checksum(buffer) != p.checksum {
		return nil, f.pieces.Damaged()
	}
	return buffer, nil
}

// sortedRows returns each node's label and edges, as: the node, 0 and its label; the node, a label plus one and a target.
func sortedRows(g *diskgraph.Graph, direction graph.Direction) (diskgraph.Rows, error) {
	sorter := g.NewRowSorter(3, 2)
	var node uint32
	err := g.NodeLabels(func(label diskgraph.Row) error {
		node++
		return sorter.Add(diskgraph.Row{node - 1, 0, label[0]})
	})
	if err != nil {
		return nil, err
	}
	return sorter.Each, g.Edges(func(e diskgraph.Row) error {
		source, label, target := e[0], e[1], e[2]
		switch direction {
		case graph.Backward:
			source, target = target, source
		case graph.Both:
			label *= 2
			if err := sorter.Add(diskgraph.Row{target, label + 2, source}); err != nil {
				return err
			}
		}
		return sorter.Add(diskgraph.Row{source, label + 1, target})
	})
}

// writeEdges writes chunks of whole nodes. A node is a word with its label and degree, and then its edges.
func (d *onDisk) writeEdges(g *diskgraph.Graph, direction graph.Direction) error {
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
		defer func() { words = words[:0] }()
		return d.edges.add(part, superstep.Chunk{Data: mem.Cast[byte](words)})
	}
	mostEdges := min(max(d.memory/share/wordSize, chunkWords), math.MaxUint32)
	err = rows(func(row diskgraph.Row) error {
		if row[1] > 0 {
			words = append(words, uint64(row[1]-1)<<32|uint64(row[2]))
			words[head]++
			if int64(len(words)-head) > mostEdges {
				return fail.Limit("one node has more than %d edges, which do not fit in memory; raise --memory", mostEdges)
			}
			return nil
		}
		next, _ := d.layout.Place(row[0])
		if next != part || len(words) >= chunkWords {
			if err := flush(); err != nil {
				return err
			}
		}
		part, head, words = next, len(words), append(words, uint64(row[2])<<32)
		return nil
	})
	if err != nil {
		return err
	}
	return flush()
}
