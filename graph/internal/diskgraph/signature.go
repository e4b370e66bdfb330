package diskgraph

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math/bits"

	"github.com/zeebo/xxh3"

	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/sys/extsort"
)

// A signature is a list of items: the node's own class, under the label 0, and then
// each edge's label plus one with its target's class, in ascending order.
//
// A node may have millions of edges, and signatures must be compared exactly. So a long
// one is cut into chunks, each distinct chunk gets a number, and the list of those
// numbers takes the signature's place one depth further on, until it is one chunk.
//
// A chunk's key is its depth, its XXH3 hash, 1 if it is a whole list or else 0, the
// length of its bytes as a uvarint, and each item's two halves as uvarints.

// ChunkItems is the most items in a chunk. It is a part of the store's format; only tests change it.
var ChunkItems = 256

// AppendChunkKey appends a chunk's key.
func AppendChunkKey(dst []byte, depth int, whole bool, items []digraph.Edge) []byte {
	size := 0
	for _, item := range items {
		size += (bits.Len32(item.Label()|1)+6)/7 + (bits.Len32(item.Target()|1)+6)/7
	}
	start := len(dst)
	if dst = append(dst, byte(depth), 0, 0, 0, 0, 0, 0, 0, 0, 0); whole {
		dst[len(dst)-1] = 1
	}
	dst = binary.AppendUvarint(dst, uint64(size))
	for _, item := range items {
		dst = binary.AppendUvarint(binary.AppendUvarint(dst, uint64(item.Label())), uint64(item.Target()))
	}
	binary.BigEndian.PutUint64(dst[start+1:], xxh3.Hash(dst[len(dst)-size:]))
	return dst
}

// A chunker takes the items of one node after another, and sorts their chunks.
type chunker struct {
	sorter *extsort.Sorter // of: a chunk's key, its node, its position in the list
	depth  int

	node, position uint32
	items          []digraph.Edge
	record         []byte
}

func (e Env) newChunker(depth int) *chunker {
	return &chunker{sorter: extsort.New(e.Ctx, e.Dir, e.Memory/3), depth: depth}
}

func (c *chunker) add(node uint32, item digraph.Edge) (err error) {
	if node != c.node {
		err, c.node = c.end(), node
	} else if len(c.items) == ChunkItems {
		err = c.emit(false)
	}
	c.items = append(c.items, item)
	return err
}

func (c *chunker) emit(whole bool) error {
	c.record = binary.BigEndian.AppendUint64(AppendChunkKey(c.record[:0], c.depth, whole, c.items), uint64(c.node)<<32|uint64(c.position))
	c.items, c.position = c.items[:0], c.position+1
	return c.sorter.Add(c.record)
}

// end ends the current node's list.
func (c *chunker) end() (err error) {
	if len(c.items) > 0 {
		err = c.emit(c.position == 0)
	}
	c.position = 0
	return err
}

// A Keeper is told the number of each distinct chunk, in the order of their keys. A whole
// list's number is its class.
type Keeper func(key []byte, number uint32) error

// classify finds the nodes whose lists are equal, and names each class after its first
// node. It gives assign each node, its class, and whether it is alone in that.
func (e Env) classify(c *chunker, keep Keeper, assign func(node, class uint32, alone bool) error) (classes int64, err error) {
	for chunks, more := uint32(0), true; more; {
		more = false
		var (
			key     []byte
			number  uint32
			waiting bool // the class's first node, until it is known whether it is alone
		)
		numbered := e.NewRowSorter(3, 8)
		release := func(alone bool) error {
			if !waiting {
				return nil
			}
			waiting = false
			return assign(number, number, alone)
		}
		err := cmp.Or(c.end(), c.sorter.Each(func(record []byte) (err error) {
			place, isWhole := binary.BigEndian.Uint64(record[len(record)-8:]), record[9] == 1
			node, isNew := uint32(place>>32), !bytes.Equal(key, record[:len(record)-8])
			if err = release(isNew); isNew && err == nil {
				if key, number, waiting = append(key[:0], record[:len(record)-8]...), node, isWhole; isWhole {
					classes++
				} else {
					number, chunks, more = chunks, chunks+1, true
				}
				if keep != nil {
					err = keep(key, number)
				}
			}
			switch {
			case err != nil || waiting:
				return err
			case isWhole:
				return assign(node, number, false)
			}
			return numbered.Add(Row{node, uint32(place), number})
		}), release(true))
		if c = e.newChunker(c.depth + 1); err == nil {
			err = numbered.Each(func(row Row) error { return c.add(row[0], digraph.NewEdge(0, row[2])) })
		}
		if err != nil {
			return 0, err
		}
	}
	return classes, nil
}
