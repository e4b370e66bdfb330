package packed

import (
	"strconv"

	"github.com/scjoin/scjoin/graph/internal/diskgraph"
	"github.com/scjoin/scjoin/graph/internal/succinct"
)

// nodeNames are the names of a section's nodes, in order: the numbers, and then the keys of all others.
type nodeNames struct {
	numbers succinct.Ascending
	keys    succinct.Dict
}

func decodeNames(d *succinct.Decoder, version uint64) (n nodeNames) {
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
	return diskgraph.AppendName(dst[:start], dst[start:])
}

// Find returns the position of the name that has a key.
func (n *nodeNames) Find(key []byte) (i uint64, isFound bool) {
	if number, isNumber := diskgraph.NumberOf(key); isNumber && n.numbers.Len() > 0 {
		return n.numbers.Find(uint64(number))
	}
	i, isFound = n.keys.Find(key)
	return n.numbers.Len() + i, isFound
}

type namesWriter struct {
	numbers *succinct.AscendingWriter
	keys    *succinct.DictWriter
}

func newNamesWriter(e *succinct.Encoder, numbers succinct.Span) *namesWriter {
	return &namesWriter{e.Ascending(numbers), e.Dict()}
}

// Add takes a key that is above all before it.
func (w *namesWriter) Add(key []byte) {
	if number, isNumber := diskgraph.NumberOf(key); isNumber {
		w.numbers.Add(uint64(number))
	} else {
		w.keys.Add(key)
	}
}

func (w *namesWriter) Finish() { w.keys.Finish() }
