package parquet

import (
	"encoding/binary"
	"slices"

	"github.com/parquet-go/bitpack"

	"github.com/scjoin/scjoin/internal/file/column"
)

// Levels and dictionary indexes are in a hybrid encoding: runs of one value, and groups
// of eight values of a fixed number of bits. The low bit of a count says which follows.

// padding is the capacity that follows every page, as unpacking reads past its input.
const padding = 64

const groupOf = 8

// A hybrid decodes a stream of values.
type hybrid struct {
	data  []byte
	width int

	repeats int // of value, left in a run
	value   uint32
	groups  int // left of those that are packed
	spare   [groupOf]uint32
	spares  int // values at the end of spare that are yet to be read
}

func newHybrid(data []byte, width int) hybrid {
	column.Need(width <= 32, "indexes are too wide")
	return hybrid{data: data, width: width}
}

// advance starts the next run, if none is under way.
func (h *hybrid) advance() {
	const mostCount = 1 << 31
	for h.repeats == 0 && h.groups == 0 && h.spares == 0 {
		column.Need(len(h.data) > 0, "a page has too few values")
		var header uint64
		header, h.data = uvarint(h.data)
		count := int(min(header>>1, mostCount))
		switch {
		case header&1 == 0:
			var value [4]byte
			stored, rest := take(h.data, int64(h.width+7)/8)
			copy(value[:], stored)
			h.repeats, h.value = count, binary.LittleEndian.Uint32(value[:])
			h.data = rest
		case h.width == 0:
			h.repeats, h.value = groupOf*count, 0
		default: // a writer may leave off the last group's unused bytes
			h.groups = min(count, (len(h.data)+h.width-1)/h.width)
		}
	}
}

// skipRun passes over n values if a run of the given value has that many.
func (h *hybrid) skipRun(value uint32, n int) bool {
	h.advance()
	if h.repeats < n || h.value != value {
		return false
	}
	h.repeats -= n
	return true
}

// read fills dst with the next values.
func (h *hybrid) read(dst []uint32) {
	for len(dst) > 0 {
		h.advance()
		var n int
		switch {
		case h.repeats > 0:
			n = min(h.repeats, len(dst))
			fill(dst[:n], h.value)
			h.repeats -= n
		case h.spares > 0:
			n = copy(dst, h.spare[groupOf-h.spares:])
			h.spares -= n
		case len(dst) < groupOf:
			h.unpack(h.spare[:])
			h.spares = groupOf
		default:
			n = groupOf * min(h.groups, len(dst)/groupOf)
			h.unpack(dst[:n])
		}
		dst = dst[n:]
	}
}

func fill(dst []uint32, value uint32) {
	for ; len(dst) >= groupOf; dst = dst[groupOf:] {
		*(*[groupOf]uint32)(dst) = [groupOf]uint32{value, value, value, value, value, value, value, value}
	}
	for i := range dst {
		dst[i] = value
	}
}

func (h *hybrid) unpack(dst []uint32) {
	groups := len(dst) / groupOf
	size := groups * h.width
	bitpack.Unpack(dst, h.data[:size+bitpack.PaddingInt32], uint(h.width))
	h.groups -= groups
	h.data = h.data[min(size, len(h.data)):]
}

// leastRun is the length from which a run is worth the headers that it costs.
const leastRun = 2 * groupOf

// appendHybrid encodes values of so many bits, which is at least one.
func appendHybrid(dst []byte, values []uint32, width int) []byte {
	start := 0 // of the values that wait to be packed; they are whole groups
	for at := 0; at+leastRun <= len(values); {
		end := at + 1
		if values[at] == values[at+leastRun-1] {
			for end < len(values) && values[end] == values[at] {
				end++
			}
		}
		if end-at < leastRun {
			at += groupOf
			continue
		}
		dst = appendPacked(dst, values[start:at], width)
		dst = binary.AppendUvarint(dst, uint64(end-at)<<1)
		dst = binary.LittleEndian.AppendUint32(dst, values[at])[:len(dst)+(width+7)/8]
		start, at = end, end
	}
	return appendPacked(dst, values[start:], width)
}

func appendPacked(dst []byte, values []uint32, width int) []byte {
	if len(values) == 0 {
		return dst
	}
	groups := (len(values) + groupOf - 1) / groupOf
	dst = binary.AppendUvarint(dst, uint64(groups)<<1|1)
	from, size := len(dst), groups*width
	dst = slices.Grow(dst, size+padding)[:from+size]
	clear(dst[from:])
	bitpack.Pack(dst[from:cap(dst)], values, uint(width))
	return dst
}
