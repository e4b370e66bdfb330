package kv

import (
	"bytes"
	"slices"
)

// A branch is a block above the leaves, unpacked so that it can be bisected.
type branch struct {
	keys     [][]byte
	pointers []pointer
}

func (f *File) branch(p pointer) *branch {
	const perEntry = 64 // bytes, besides its key
	if b := f.branches[p.At]; b != nil {
		return b
	}
	b, size := new(branch), 0
	var keys []byte
	for entries := (blockReader{rest: f.read(p)}); entries.next(f); {
		if len(entries.value) != pointerSize {
			entries.fail(f)
			break
		}
		keys = append(keys, entries.key...)
		b.keys = append(b.keys, keys[len(keys)-len(entries.key):])
		b.pointers = append(b.pointers, pointerFrom(entries.value))
		size += perEntry + 2*len(entries.key)
	}
	f.makeRoom(size)
	f.branches[p.At] = b
	return b
}

// A runCursor is at one entry of a run.
type runCursor struct {
	file   *File
	height int
	later  [][]pointer // from the root down: the blocks that are still to come
	leaf   blockReader
}

// seek moves to the first entry from a key on, and reports whether there is one.
func (c *runCursor) seek(r run, key []byte) bool {
	const mostHeight = 64 // every block but the last has two entries
	if r.Height < 0 || r.Height > mostHeight {
		c.file.Damaged("its manifest is wrong")
		return false
	}
	c.height, c.later = r.Height, c.later[:0]
	return c.descend(r.Root, key)
}

// descend goes from the next block on the path down to a key.
func (c *runCursor) descend(p pointer, key []byte) bool {
	for len(c.later) < c.height {
		b := c.file.branch(p)
		i, _ := slices.BinarySearchFunc(b.keys, key, bytes.Compare)
		if i == len(b.keys) {
			return false
		}
		p, c.later = b.pointers[i], append(c.later, b.pointers[i+1:])
	}
	c.leaf.rest, c.leaf.key = c.file.read(p), c.leaf.key[:0]
	return c.leaf.reach(c.file, key)
}

func (c *runCursor) next() bool {
	if len(c.leaf.rest) > 0 {
		return c.leaf.next(c.file)
	}
	for depth, blocks := range slices.Backward(c.later) {
		if len(blocks) > 0 {
			c.later = append(c.later[:depth], blocks[1:])
			return c.descend(blocks[0], nil)
		}
	}
	return false
}

func (c *runCursor) entry() (key, value []byte) { return c.leaf.key, c.leaf.value }
