package disk

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"github.com/zeebo/xxh3"

	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/spill"
)

// A signature is a list of items: the node's own class, under the label 0, and then
// each edge's label plus one with its target's class, in ascending order.
//
// A node may have millions of edges, and signatures must be compared exactly. So a long
// one is cut into chunks, each distinct chunk gets a number, and the node's own class with those
// numbers takes the signature's place one depth further on, until it is one chunk.
//
// A chunk's key is its depth, its XXH3 hash, 1 if it is a whole list or else 0, the
// length of its bytes as a uvarint, and each item's two halves as uvarints.

// AppendChunkKey appends a chunk's key.
func AppendChunkKey(dst []byte, depth int, whole bool, items []digraph.Edge) []byte {
	size := 0
	for _, item := range items {
		size += (bits.Len32(item.Label()|1)+6)/7 + (bits.Len32(item.Target()|1)+6)/7
	}
	start := len(dst)
	dst = append(dst, byte(depth), 0, 0, 0, 0, 0, 0, 0, 0, 0)
	if whole {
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
	sorter           *spill.Sorter // of: a chunk's key, its node, its position in the list
	depth, mostItems int

	node, position uint32
	items          []digraph.Edge
	record         []byte
}

func newChunker(e Env, depth int) *chunker {
	return &chunker{sorter: spill.NewSorter(e.Ctx, e.Dir, e.Memory/3), depth: depth, mostItems: e.ChunkItems}
}

func (c *chunker) add(node uint32, item digraph.Edge) (err error) {
	if node != c.node {
		err, c.node = c.end(), node
	} else if len(c.items) == c.mostItems {
		err = c.emit(false)
	}
	c.items = append(c.items, item)
	return err
}

func (c *chunker) emit(whole bool) error {
	c.record = binary.BigEndian.AppendUint64(AppendChunkKey(c.record[:0], c.depth, whole, c.items),
		uint64(c.node)<<32|uint64(c.position))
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

// Depth returns how often the list that a chunk is from had been cut before.
func Depth(chunk []byte) int { return int(chunk[0]) }

const wholeAt = 9 // in a chunk's key

// Items returns the part of a chunk's key that tells it from the others of its depth.
func Items(chunk []byte) []byte { return chunk[wholeAt+1:] }

// ownClass returns the class with which a list's first chunk starts.
func ownClass(chunk []byte) uint32 {
	_, lengthSize := binary.Uvarint(Items(chunk))
	class, _ := binary.Uvarint(Items(chunk)[lengthSize+1:])
	return uint32(class)
}

// A grouping is told of the nodes whose lists are equal, one group after another.
type grouping interface {
	// part takes the number of a chunk that is not a whole list.
	part(chunk []byte, number uint32) error
	// member takes a node. The first of a group is its least.
	member(node uint32, isFirst bool) error
	// end takes the list of the group whose nodes have come.
	end(list []byte) error
}

// classify finds the nodes whose lists are equal, and returns the number of groups.
func classify(e Env, c *chunker, into grouping) (groups int64, err error) {
	const placeSize = 8
	for parts, hasLong := uint32(0), true; hasLong; {
		hasLong = false
		var key []byte
		numbered := e.NewRowSorter(3, 8) // of: a node, a position in its next list, the number there
		endKey := func() error {
			if key == nil || key[wholeAt] == 0 {
				return nil
			}
			groups++
			return into.end(key)
		}
		if err := c.end(); err != nil {
			return 0, err
		}
		err := c.sorter.Each(func(record []byte) error {
			chunk, place := record[:len(record)-placeSize], binary.BigEndian.Uint64(record[len(record)-placeSize:])
			node, position := uint32(place>>32), uint32(place)
			isNew := !bytes.Equal(key, chunk)
			if isNew {
				if err := endKey(); err != nil {
					return err
				}
				key = append(key[:0], chunk...)
			}
			if chunk[wholeAt] == 1 {
				return into.member(node, isNew)
			}
			if isNew {
				parts, hasLong = parts+1, true
				if err := into.part(chunk, parts-1); err != nil {
					return err
				}
			}
			if position == 0 {
				if err := numbered.Add(Row{node, 0, ownClass(chunk)}); err != nil {
					return err
				}
			}
			return numbered.Add(Row{node, position + 1, parts - 1})
		})
		if err == nil {
			err = endKey()
		}
		c = newChunker(e, c.depth+1)
		if err == nil {
			err = numbered.Each(func(row Row) error { return c.add(row[0], digraph.NewEdge(0, row[2])) })
		}
		if err != nil {
			return 0, err
		}
	}
	return groups, nil
}
