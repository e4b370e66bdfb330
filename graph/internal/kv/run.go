package kv

import (
	"cmp"
	"encoding/binary"
	"math"
)

// A run is sorted entries in a tree of blocks. An entry is three uvarints, the rest of its key,
// and its value. The numbers are how many bytes the key shares with the one before it in the
// block, how many more it has, and the value's length plus one, or 0 if the key is deleted.
//
// Above the leaves, an entry is the last key of a block below, and a pointer to that.
type run struct {
	Root    pointer `json:"root"`
	Height  int     `json:"height"` // 0 if the root is a leaf
	Entries int64   `json:"entries"`
}

type pointer struct {
	At   int64  `json:"at"`
	Size uint32 `json:"size"`
	Sum  uint32 `json:"crc32c"`
}

const pointerSize = 16

func (p pointer) appendTo(dst []byte) []byte {
	dst = binary.BigEndian.AppendUint64(dst, uint64(p.At))
	dst = binary.BigEndian.AppendUint32(dst, p.Size)
	return binary.BigEndian.AppendUint32(dst, p.Sum)
}

func pointerFrom(b []byte) pointer {
	return pointer{int64(binary.BigEndian.Uint64(b)), binary.BigEndian.Uint32(b[8:]), binary.BigEndian.Uint32(b[12:])}
}

// usualBlockSize is when a leaf is full, and times branchFactor any other block. A search reads half
// of a leaf, but bisects the others.
const usualBlockSize = 384

const branchFactor = 8

// A runWriter takes entries in order.
type runWriter struct {
	file    *File
	open    []openBlock // by height
	entries int64
}

type openBlock struct {
	data, lastKey []byte
	entries       int
}

// add adds an entry. A nil value deletes the key.
func (w *runWriter) add(key, value []byte) {
	w.entries++
	w.addAt(0, key, value)
}

func (w *runWriter) addAt(height int, key, value []byte) {
	if height == len(w.open) {
		w.open = append(w.open, openBlock{})
	}
	full := cmp.Or(w.file.blockSize, usualBlockSize)
	if height > 0 {
		full *= branchFactor
	}
	if b := &w.open[height]; len(b.data) >= full && b.entries > 1 {
		w.endBlock(height)
	}
	b := &w.open[height]
	shared, valueSize := 0, 0
	if b.entries > 0 {
		shared = commonPrefix(key, b.lastKey)
	}
	if value != nil {
		valueSize = len(value) + 1
	}
	b.data = binary.AppendUvarint(b.data, uint64(shared))
	b.data = binary.AppendUvarint(b.data, uint64(len(key)-shared))
	b.data = binary.AppendUvarint(b.data, uint64(valueSize))
	b.data = append(append(b.data, key[shared:]...), value...)
	b.lastKey = append(b.lastKey[:shared], key[shared:]...)
	b.entries++
}

func (w *runWriter) endBlock(height int) {
	b := &w.open[height]
	p := w.file.append(b.data)
	b.data, b.entries = b.data[:0], 0
	w.addAt(height+1, b.lastKey, p.appendTo(nil))
}

// finish returns the run, which must have an entry.
func (w *runWriter) finish() run {
	height := 0
	for ; height < len(w.open)-1; height++ {
		w.endBlock(height)
	}
	return run{w.file.append(w.open[height].data), height, w.entries}
}

// A blockReader is at one entry of a block.
type blockReader struct {
	rest, key, value []byte
	shared           int // bytes, with the key before
}

// next moves to the next entry, and reports whether there is one.
func (b *blockReader) next(f *File) bool {
	if len(b.rest) == 0 {
		return false
	}
	var sizes [3]uint64
	for i := range sizes {
		n := 1
		if len(b.rest) > 0 && b.rest[0] < 0x80 {
			sizes[i] = uint64(b.rest[0])
		} else {
			sizes[i], n = binary.Uvarint(b.rest)
		}
		if n <= 0 {
			return b.fail(f)
		}
		b.rest = b.rest[n:]
	}
	shared, suffix, value := sizes[0], sizes[1], max(sizes[2], 1)-1
	left := uint64(len(b.rest))
	if shared > uint64(len(b.key)) || suffix > left || value > left-suffix {
		return b.fail(f)
	}
	b.shared = int(shared)
	b.key = append(b.key[:shared], b.rest[:suffix]...)
	b.value, b.rest = b.rest[suffix:suffix+value:suffix+value], b.rest[suffix+value:]
	if sizes[2] == 0 {
		b.value = nil
	}
	return true
}

// reach moves on to the first entry from a key on, and reports whether there is one.
func (b *blockReader) reach(f *File, key []byte) bool {
	// A key that shares more with the one before than that did with the goal is still too low.
	for matched := math.MaxInt; b.next(f); {
		if b.shared > matched {
			continue
		}
		matched = commonPrefix(b.key, key)
		if matched == len(key) || matched < len(b.key) && b.key[matched] > key[matched] {
			return true
		}
	}
	return false
}

func commonPrefix(a, b []byte) (n int) {
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}

func (b *blockReader) fail(f *File) bool {
	f.Damaged("a block is malformed")
	b.rest = nil
	return false
}
