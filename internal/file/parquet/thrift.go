package parquet

import (
	"encoding/binary"
	"iter"

	"github.com/scjoin/scjoin/internal/file/column"
)

// Parquet's metadata is in Thrift's compact protocol. Fields go by their numbers in
// parquet.thrift. They are read where they lie, so no count in a file sizes any memory.

// The types of the protocol.
const (
	thriftTrue = 1 + iota
	thriftFalse
	thriftByte
	thriftI16
	thriftI32
	thriftI64
	thriftDouble
	thriftBinary
	thriftList
	thriftSet
	thriftMap
	thriftStruct
	thriftUUID
)

// A thrift is a value that starts its bytes. The zero value is a field that is absent.
type thrift struct {
	kind  byte
	bytes []byte
	depth int
}

// mostDepth is far beyond the nesting of Parquet's structs.
const mostDepth = 32

func (t thrift) isSet() bool { return t.kind != 0 }

func (t thrift) inner(kind byte, bytes []byte) thrift {
	column.Need(t.depth < mostDepth, "the metadata has no end")
	return thrift{kind, bytes, t.depth + 1}
}

func uvarint(b []byte) (n uint64, rest []byte) {
	n, size := binary.Uvarint(b)
	column.Need(size > 0, "a number has no end")
	return n, b[size:]
}

func varint(b []byte) (n int64, rest []byte) {
	zigzag, rest := uvarint(b)
	return int64(zigzag>>1) ^ -int64(zigzag&1), rest
}

// take cuts n bytes off b.
func take(b []byte, n int64) (taken, rest []byte) {
	column.Need(n >= 0 && n <= int64(len(b)), "a value lies outside its page or footer")
	return b[:n], b[n:]
}

// takeByte cuts one byte off b.
func takeByte(b []byte) (taken byte, rest []byte) {
	first, rest := take(b, 1)
	return first[0], rest
}

// takeSized cuts off b the bytes that follow their number, which has 32 bits.
func takeSized(b []byte) (taken, rest []byte) {
	size, rest := take(b, 4)
	return take(rest, int64(le.Uint32(size)))
}

// int returns an integer, or 0 if it is absent.
func (t thrift) int() int64 {
	if !t.isSet() {
		return 0
	}
	column.Need(t.kind == thriftI32 || t.kind == thriftI64, "a number in the metadata is something else")
	n, _ := varint(t.bytes)
	return n
}

func (t thrift) text() string {
	if t.kind != thriftBinary {
		return ""
	}
	n, rest := uvarint(t.bytes)
	text, _ := take(rest, int64(n))
	return string(text)
}

// walk calls visit with the fields of a struct until it returns false. It returns what
// follows the struct, if it got there.
func (t thrift) walk(visit func(number int64, value thrift) bool) (rest []byte) {
	var number int64
	for rest = t.bytes; ; {
		var header byte
		header, rest = takeByte(rest)
		if header == 0 {
			return rest
		}
		kind, step := header&15, int64(header>>4)
		number += step
		if step == 0 {
			number, rest = varint(rest)
		}
		value := t.inner(kind, rest)
		if !visit(number, value) {
			return nil
		}
		rest = value.end()
	}
}

// field returns a field of a struct.
func (t thrift) field(wanted int64) (found thrift) {
	if t.kind == thriftStruct {
		t.walk(func(number int64, value thrift) bool {
			if number == wanted {
				found = value
			}
			return !found.isSet()
		})
	}
	return found
}

// member returns the number and the value of a union's one field, or zeros.
func (t thrift) member() (number int64, value thrift) {
	if t.kind == thriftStruct {
		t.walk(func(n int64, v thrift) bool {
			number, value = n, v
			return false
		})
	}
	return number, value
}

// item returns an item of a list or a map. Unlike in a struct, a boolean takes a byte there.
func (t thrift) item(kind byte, bytes []byte) thrift {
	return t.inner(max(kind, thriftByte), bytes)
}

func (t thrift) listHeader() (n uint64, kind byte, rest []byte) {
	const inNextBytes = 15
	header, rest := takeByte(t.bytes)
	n, kind = uint64(header>>4), header&15
	if n == inNextBytes {
		n, rest = uvarint(rest)
	}
	return n, kind, rest
}

// items yields the items of a list.
func (t thrift) items() iter.Seq[thrift] {
	return func(yield func(thrift) bool) {
		if t.kind != thriftList {
			return
		}
		n, kind, rest := t.listHeader()
		for ; n > 0 && yield(t.item(kind, rest)); n-- {
			rest = t.item(kind, rest).end()
		}
	}
}

// end returns the bytes that follow a value.
func (t thrift) end() (rest []byte) {
	var n uint64
	switch t.kind {
	case thriftTrue, thriftFalse:
		return t.bytes
	case thriftByte:
		_, rest = takeByte(t.bytes)
	case thriftI16, thriftI32, thriftI64:
		_, rest = uvarint(t.bytes)
	case thriftDouble:
		_, rest = take(t.bytes, 8)
	case thriftUUID:
		_, rest = take(t.bytes, 16)
	case thriftBinary:
		n, rest = uvarint(t.bytes)
		_, rest = take(rest, int64(n))
	case thriftList, thriftSet:
		var kind byte
		for n, kind, rest = t.listHeader(); n > 0; n-- {
			rest = t.item(kind, rest).end()
		}
	case thriftMap:
		n, rest = uvarint(t.bytes)
		if n == 0 {
			return rest
		}
		var kinds byte
		for kinds, rest = takeByte(rest); n > 0; n-- {
			rest = t.item(kinds&15, t.item(kinds>>4, rest).end()).end()
		}
	case thriftStruct:
		return t.walk(func(int64, thrift) bool { return true })
	default:
		column.Need(false, "the metadata has a value of no known type")
	}
	return rest
}

// A structWriter writes the fields of a struct, in order and at most 15 apart.
type structWriter struct {
	bytes []byte
	last  int
}

func (w *structWriter) header(number int, kind byte) {
	w.bytes = append(w.bytes, byte(number-w.last)<<4|kind)
	w.last = number
}

func (w *structWriter) i32(number, value int) *structWriter {
	w.header(number, thriftI32)
	w.bytes = binary.AppendVarint(w.bytes, int64(value))
	return w
}

func (w *structWriter) i64(number int, value int64) *structWriter {
	w.header(number, thriftI64)
	w.bytes = binary.AppendVarint(w.bytes, value)
	return w
}

func (w *structWriter) bool(number int, value bool) *structWriter {
	kind := byte(thriftFalse)
	if value {
		kind = thriftTrue
	}
	w.header(number, kind)
	return w
}

func encodeText(text string) []byte {
	return append(binary.AppendUvarint(nil, uint64(len(text))), text...)
}

func (w *structWriter) text(number int, text string) *structWriter {
	w.header(number, thriftBinary)
	w.bytes = append(w.bytes, encodeText(text)...)
	return w
}

func (w *structWriter) nested(number int, value *structWriter) *structWriter {
	w.header(number, thriftStruct)
	w.bytes = append(w.bytes, value.end()...)
	return w
}

// list writes items that are encoded already.
func (w *structWriter) list(number int, kind byte, items [][]byte) *structWriter {
	const inNextBytes = 15
	w.header(number, thriftList)
	w.bytes = append(w.bytes, byte(min(len(items), inNextBytes))<<4|kind)
	if len(items) >= inNextBytes {
		w.bytes = binary.AppendUvarint(w.bytes, uint64(len(items)))
	}
	for _, item := range items {
		w.bytes = append(w.bytes, item...)
	}
	return w
}

func (w *structWriter) end() []byte { return append(w.bytes, 0) }

func newStruct() *structWriter { return new(structWriter) }
