package disk

import (
	"encoding/binary"
	"strconv"

	"github.com/scjoin/scjoin/internal/rel"
)

// A key is a name as it sorts: a tag, and then a number's four bytes or a text's own.
// Nodes sort as in package graph.
const (
	numberTag = 'a'
	textTag   = 'b'
	labelTag  = 'c'
)

// AppendKey appends the key of a node's name.
func AppendKey(dst, name []byte) []byte {
	if n, ok := rel.Number(name); ok {
		return binary.BigEndian.AppendUint32(append(dst, numberTag), n)
	}
	return append(append(dst, textTag), name...)
}

// NumberOf returns the number that has a key, if it is a number's.
func NumberOf(key []byte) (number uint32, isNumber bool) {
	const size = 5
	if len(key) != size || key[0] != numberTag {
		return 0, false
	}
	return binary.BigEndian.Uint32(key[1:]), true
}

// AppendName appends the name that has a key.
func AppendName(dst, key []byte) []byte {
	if number, isNumber := NumberOf(key); isNumber {
		return strconv.AppendUint(dst, uint64(number), 10)
	}
	return append(dst, key[min(1, len(key)):]...)
}
