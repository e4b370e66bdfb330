package arrow

import (
	"encoding/binary"

	"github.com/scjoin/scjoin/internal/file/column"
)

var le = binary.LittleEndian

// A flatTable is a table in a FlatBuffer, the encoding of Arrow's metadata. Fields
// go by their number in Arrow's Schema.fbs, Message.fbs and File.fbs. The zero
// value has no fields.
type flatTable struct {
	buf []byte
	at  int
}

func flatRoot(buf []byte) flatTable { return flatTable{buf: buf}.follow(0) }

// bytes returns so many of the buffer's, from a position on.
func (t flatTable) bytes(at, size int) []byte {
	column.Need(at >= 0 && size <= len(t.buf)-at, "the metadata points outside itself")
	return t.buf[at:][:size]
}

func (t flatTable) follow(at int) flatTable {
	return flatTable{t.buf, at + int(le.Uint32(t.bytes(at, 4)))}
}

// field returns the position of a field, or 0 if it is absent.
func (t flatTable) field(number int) int {
	if t.buf == nil {
		return 0
	}
	directory, entry := t.at-int(integer(t.bytes(t.at, 4), true)), 4+2*number
	if entry >= int(le.Uint16(t.bytes(directory, 2))) {
		return 0
	}
	if offset := le.Uint16(t.bytes(directory+entry, 2)); offset != 0 {
		return t.at + int(offset)
	}
	return 0
}

// number returns an integer field of so many bytes, or 0 if it is absent.
func (t flatTable) number(number, size int) int64 {
	if at := t.field(number); at != 0 {
		return integer(t.bytes(at, size), true)
	}
	return 0
}

// numberOr is number for a field whose default is not 0.
func (t flatTable) numberOr(number, size int, usual int64) int64 {
	if t.field(number) == 0 {
		return usual
	}
	return t.number(number, size)
}

func (t flatTable) table(number int) flatTable {
	if at := t.field(number); at != 0 {
		return t.follow(at)
	}
	return flatTable{}
}

// vector returns the bytes of a string, or of a vector whose items have this size.
func (t flatTable) vector(number, size int) []byte {
	v := t.table(number)
	if v.buf == nil {
		return nil
	}
	n := int64(le.Uint32(v.bytes(v.at, 4))) * int64(size)
	column.Need(n <= int64(len(v.buf)-v.at-4), "a list in the metadata is too long")
	return v.buf[v.at+4:][:n:n]
}

func (t flatTable) tables(number int) []flatTable {
	tables := make([]flatTable, len(t.vector(number, 4))/4)
	for i := range tables {
		tables[i] = t.follow(t.table(number).at + 4 + 4*i)
	}
	return tables
}

// integer decodes a little-endian integer of 1, 2, 4 or 8 bytes.
func integer(b []byte, signed bool) int64 {
	var n uint64
	switch len(b) {
	case 8:
		return int64(le.Uint64(b))
	case 4:
		n = uint64(le.Uint32(b))
	case 2:
		n = uint64(le.Uint16(b))
	default:
		n = uint64(b[0])
	}
	if unused := 64 - 8*len(b); signed {
		return int64(n<<unused) >> unused
	}
	return int64(n)
}
