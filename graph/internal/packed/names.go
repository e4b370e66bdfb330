package packed

import (
	"strconv"

	"github.com/scjoin/scjoin/graph/internal/disk"
	"github.com/scjoin/scjoin/graph/internal/k2"
)

// nodeNames are the names of a section's nodes, in order: the numbers, and then the keys of all others.
type nodeNames struct {
	numbers k2.Ascending
	keys    k2.Dict
}

func decodeNames(d *k2.Decoder, version uint64) (n nodeNames) {
	if version > 1 {
		n.numbers = d.Ascending()
	}
	n.keys = d.Dict()
	return n
}

func (n *nodeNames) Len() uint64 { return n.numbers.Len() + n.keys.Len() }

func (n *nodeNames) Size() int64 { return n.numbers.Size() + n.keys.Size() }

// Append appends name i.
func (n *nodeNames) Append(dst []byte, i uint64) []byte {
	if i < n.numbers.Len() {
		return strconv.AppendUint(dst, n.numbers.At(i), 10)
	}
	start := len(dst)
	dst = n.keys.Append(dst, i-n.numbers.Len())
	return disk.AppendName(dst[:start], dst[start:])
}

// Find returns the position of the name that has a key.
func (n *nodeNames) Find(key []byte) (i uint64, isFound bool) {
	if number, isNumber := disk.NumberOf(key); isNumber && n.numbers.Len() > 0 {
		return n.numbers.Find(uint64(number))
	}
	i, isFound = n.keys.Find(key)
	return n.numbers.Len() + i, isFound
}

type namesWriter struct {
	numbers *k2.AscendingWriter
	keys    *k2.DictWriter
}

func newNamesWriter(e *k2.Encoder, numbers k2.Span) *namesWriter {
	return &namesWriter{e.Ascending(numbers), e.Dict()}
}

// Add takes a key that is above all before it.
func (w *namesWriter) Add(key []byte) {
	if number, isNumber := disk.NumberOf(key); isNumber {
		w.numbers.Add(uint64(number))
	} else {
		w.keys.Add(key)
	}
}

func (w *namesWriter) Finish() { w.keys.Finish() }
