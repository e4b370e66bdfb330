package rel

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"
)

// Values are a column, and the way to read it.
type Values struct {
	Column
	Keyer Keyer
}

// Constant returns the values of one row, which is never NULL.
func Constant(text string, keyer Keyer) Values {
	cells := new(IDs)
	cells.AppendText(asBytes(text))
	key, _ := keyer(nil, asBytes(text))
	return Values{Column{cells: cells}, func(dst, _ []byte) ([]byte, bool) { return append(dst, key...), true }}
}

// AppendRank appends bytes by which a row's value sorts, with NULL last.
func (v Values) AppendRank(dst []byte, row uint32, isLargerFirst bool) []byte {
	const value, null = 0, 1
	key, isThere := v.Keyer(append(dst, value), v.Cell(int(row)))
	if !isThere {
		return append(dst, null)
	}
	if isLargerFirst {
		invert(key[len(dst)+1:])
	}
	return key
}

// A sortedKey has the start of a key as numbers, which settle most comparisons.
type sortedKey struct {
	high, low uint64
	from, to  int // in the bytes of all keys
	place     *uint32
}

// Places returns for each row of some columns its value's place among all of theirs, from 1. Equal
// values share one, and NULL has 0.
func Places(columns ...Values) [][]uint32 {
	var (
		keys   []sortedKey
		text   []byte
		places = make([][]uint32, len(columns))
		byCell = make([][]uint32, len(columns))
	)
	for i, v := range columns {
		var firsts []uint32
		firsts, places[i] = v.distinct()
		byCell[i], keys = make([]uint32, len(firsts)), slices.Grow(keys, len(firsts))
		for k, first := range firsts {
			longer, isThere := v.Keyer(text, v.Cell(int(first)))
			if !isThere {
				continue
			}
			var start [16]byte
			copy(start[:], longer[len(text):])
			high, low := binary.BigEndian.Uint64(start[:]), binary.BigEndian.Uint64(start[8:])
			keys, text = append(keys, sortedKey{high, low, len(text), len(longer), &byCell[i][k]}), longer
		}
	}
	compare := func(a, b sortedKey) int {
		if a.high != b.high {
			return cmp.Compare(a.high, b.high)
		}
		if a.low != b.low {
			return cmp.Compare(a.low, b.low)
		}
		return bytes.Compare(text[a.from:a.to], text[b.from:b.to])
	}
	slices.SortFunc(keys, compare)
	place := uint32(0)
	for i, key := range keys {
		if i == 0 || compare(keys[i-1], key) != 0 {
			place++
		}
		*key.place = place
	}
	for i := range places {
		for row, position := range places[i] {
			places[i][row] = byCell[i][position]
		}
	}
	return places
}
