package parquet

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/parquet-go/bitpack"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
)

var le = binary.LittleEndian

// toPlain rewrites the values of a page, of which there are at most so many, in the plain
// encoding. A cursor then needs to know only that, and dictionaries.
func (l *leaf) toPlain(data []byte, encoding int64, most int, limits column.Limits) []byte {
	switch {
	case len(data) == 0: // all are null
		return nil
	case l.physical == typeBoolean && (encoding == plain || encoding == runLength):
		return unpackBooleans(data, encoding, most, limits)
	case encoding == plain:
		return data
	case encoding == byteStreamSplit && l.width > 1:
		return interleave(data, l.width)
	case encoding == deltaPacked && l.isInteger():
		values, _ := decodeDeltas(data, most, limits)
		out := make([]byte, 0, l.width*len(values)+8)
		for _, n := range values {
			out = le.AppendUint64(out, uint64(n))[:len(out)+l.width]
		}
		return out
	case encoding == deltaLengthBytes && l.isBytes():
		out, _ := l.joinBytes(nil, nil, data, most, limits)
		return out
	}
	column.Must(fail.Errorf("not supported: Parquet's encoding number %d; the file is damaged, or newer than this reader",
		encoding))
	return nil
}

// unpackBooleans returns a byte for each value.
func unpackBooleans(data []byte, encoding int64, most int, limits column.Limits) (out []byte) {
	limits.Allow("a decoded Parquet page", int64(most))
	if encoding == plain {
		for i := range min(most, 8*len(data)) {
			out = append(out, data[i/8]>>(i%8)&1)
		}
		return out
	}
	runs, _ := takeSized(data)
	var value [1]uint32
	for h := newHybrid(runs, 1); len(out) < most && len(h.data)+h.repeats+h.spares > 0; {
		h.read(value[:])
		out = append(out, byte(value[0]))
	}
	return out
}

// interleave undoes BYTE_STREAM_SPLIT, which has all first bytes, then all second bytes.
func interleave(data []byte, width int) []byte {
	column.Need(len(data)%width == 0, "the streams of a page differ in length")
	out, n := make([]byte, len(data)), len(data)/width
	for k := range width {
		for i, c := range data[k*n:][:n] {
			out[i*width+k] = c
		}
	}
	return out
}

// decodeDeltas reads DELTA_BINARY_PACKED: a header with the first value, and then blocks.
// Each has its least difference, and in miniblocks what each difference adds to that.
func decodeDeltas(data []byte, most int, limits column.Limits) (values []int64, rest []byte) {
	blockSize, rest := uvarint(data)
	miniblocks, rest := uvarint(rest)
	count, rest := uvarint(rest)
	last, rest := varint(rest)
	column.Need(count <= uint64(most), "a page has values to spare")
	column.Need(miniblocks > 0 && miniblocks <= blockSize && blockSize < 1<<32 && blockSize%(groupOf*miniblocks) == 0,
		"a block of differences has an odd size")
	limits.Allow("a decoded Parquet page", 8*int64(count))
	values = make([]int64, count)
	todo, perMiniblock := values[copy(values, []int64{last}):], int(blockSize/miniblocks)
	for len(todo) > 0 {
		var (
			least  int64
			widths []byte
		)
		least, rest = varint(rest)
		widths, rest = take(rest, int64(miniblocks))
		for i := 0; i < len(widths) && len(todo) > 0; i++ {
			width, part := int(widths[i]), todo[:min(len(todo), perMiniblock)]
			used := (len(part)*width + 7) / 8
			column.Need(width <= 64 && used <= len(rest), "a block of differences is incomplete")
			if width > 0 {
				bitpack.Unpack(part, rest[:used+bitpack.PaddingInt64], uint(width))
			}
			for k := range part {
				last += least + part[k]
				part[k] = last
			}
			todo, rest = todo[len(part):], rest[min(len(rest), perMiniblock*width/8):]
		}
	}
	return values, rest
}

// sharedToPlain is toPlain for DELTA_BYTE_ARRAY, and also returns the last value. Some
// writers let a page's first value share bytes with the last of the page before.
func (l *leaf) sharedToPlain(previous, data []byte, most int, limits column.Limits) (out, last []byte) {
	shared, rest := decodeDeltas(data, most, limits)
	return l.joinBytes(shared, previous, rest, most, limits)
}

// joinBytes reads lengths and then bytes. If shared is set, each value starts with so
// many bytes of the one before.
func (l *leaf) joinBytes(shared []int64, previous, data []byte, most int, limits column.Limits) (out, last []byte) {
	lengths, data := decodeDeltas(data, most, limits)
	column.Need(shared == nil || len(shared) == len(lengths), "a page has more prefixes than values, or fewer")
	for i, length := range lengths {
		var prefix, suffix []byte
		if shared != nil {
			prefix, _ = take(previous, int64(int32(shared[i])))
		}
		suffix, data = take(data, int64(int32(length)))
		size := len(prefix) + len(suffix)
		limits.Allow("a decoded Parquet page", int64(len(out)+size))
		if l.physical == typeBytes {
			out = le.AppendUint32(out, uint32(size))
		} else {
			column.Need(size == l.width, "a value of a fixed size has another")
		}
		out = append(append(out, prefix...), suffix...)
		previous = out[len(out)-size:]
	}
	return out, previous
}

// cutLevels returns the decoder of the levels, up to highest, with which a version 1
// page of so many entries starts.
func cutLevels(data []byte, encoding int64, highest uint32, entries int) (levels hybrid, rest []byte) {
	width := bits.Len32(highest)
	switch {
	case highest == 0:
		return levels, data
	case encoding == runLength:
		runs, rest := takeSized(data)
		return newHybrid(runs, width), rest
	}
	// The first files packed their levels from each byte's highest bit.
	column.Need(encoding == bitPacked, "the levels of a page have an unknown encoding")
	packed, rest := take(data, (int64(entries)*int64(width)+7)/8)
	values := make([]uint32, entries)
	for bit := range entries * width {
		values[bit/width] = values[bit/width]<<1 | uint32(packed[bit/8]>>(7-bit%8)&1)
	}
	return newHybrid(appendPacked(nil, values, width), width), rest
}

// addPlain adds the first n of some plain values, and returns the others.
func (l *leaf) addPlain(v *column.Vector, data []byte, n int) (rest []byte) {
	switch {
	case l.physical == typeBytes && l.typ.Meaning == column.Plain:
		return addBytes(v, data, n)
	case l.physical == typeBytes:
		return l.addDecimals(v, data, n)
	}
	data, rest = take(data, int64(n)*int64(l.width))
	switch l.form() {
	case column.Smalls:
		for i, small := 0, v.GrowSmall(n); i < n; i++ {
			small[i] = le.Uint32(data[4*i:])
		}
	case column.Ints:
		for i, ints := 0, v.GrowInts(n); i < n; i++ {
			ints[i] = int64(le.Uint64(data[8*i:]))
		}
	default:
		for value := range slices.Chunk(data, l.width) {
			l.addSpelled(v, value)
		}
	}
	return rest
}

// addBytes copies n values in one piece, with the length that stands before each.
func addBytes(v *column.Vector, data []byte, n int) (rest []byte) {
	column.Need(n <= len(data)/4, "a page has too few values")
	base, at := len(v.Data), 0
	spans := v.GrowSpans(n)
	for i := range spans {
		from := at + 4
		column.Need(from <= len(data), "a page has too few values")
		at = from + int(le.Uint32(data[at:]))
		spans[i] = column.Span{From: uint32(base + from), To: uint32(base + at)}
	}
	data, rest = take(data, int64(at))
	v.AddData(data)
	return rest
}

// addDecimals adds n decimals, each of which has its length before it.
func (l *leaf) addDecimals(v *column.Vector, data []byte, n int) (rest []byte) {
	for range n {
		var value []byte
		value, data = takeSized(data)
		column.Need(len(value) <= widestDecimal, "a decimal is too long")
		v.AddBytes(l.typ, value)
	}
	return data
}
