package rel

import (
	"bytes"
	"encoding/binary"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Keyer appends the bytes by which a value sorts, and reports whether it has any. No key is the
// start of another.
type Keyer func(dst []byte, value string) (key []byte, ok bool)

// AppendText is the Keyer of any text.
func AppendText(dst []byte, value string) ([]byte, bool) {
	return append(append(dst, strings.ReplaceAll(value, "\x00", "\x00\xff")...), 0, 0), true
}

var decimal = regexp.MustCompile(`^([+-]?)([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]{1,9}))?$`)

// AppendNumber is the Keyer of decimal numbers, with all of their digits.
func AppendNumber(dst []byte, value string) ([]byte, bool) {
	const negative, zero, positive = 0, 1, 2
	parts := decimal.FindStringSubmatch(value)
	if parts == nil || parts[2]+parts[3] == "" {
		return dst, false
	}
	digits := strings.TrimLeft(parts[2]+parts[3], "0")
	if digits == "" {
		return append(dst, zero), true
	}
	exponent, _ := strconv.ParseInt(parts[4], 10, 64) // 0 if there is none
	exponent += int64(len(digits) - len(parts[3]))
	start := len(dst)
	dst = binary.BigEndian.AppendUint64(append(dst, positive), uint64(exponent)^1<<63)
	dst = append(append(dst, strings.TrimRight(digits, "0")...), 0)
	if parts[1] == "-" {
		invert(dst[start:])
		dst[start] = negative
	}
	return dst, true
}

func invert(key []byte) {
	for i := range key {
		key[i] = ^key[i]
	}
}

// AppendRank appends the key by which a row's value is ranked: numbers, then texts, then NULL.
func (v Values) AppendRank(dst []byte, row uint32, isLargerFirst bool) []byte {
	const null = 2
	value, isThere := v.At(row)
	if !isThere {
		return append(dst, null)
	}
	key, _ := RankKeyer(isLargerFirst)(dst, value)
	return key
}

// RankKeyer returns the Keyer that puts numbers before texts.
func RankKeyer(isLargerFirst bool) Keyer {
	const number, text = 0, 1
	return func(dst []byte, value string) ([]byte, bool) {
		key, isNumber := AppendNumber(append(dst, number), value)
		if !isNumber {
			key, _ = AppendText(append(dst, text), value)
		}
		if isLargerFirst {
			invert(key[len(dst)+1:])
		}
		return key, true
	}
}

// Places returns for each row of some columns its value's place among all of theirs, from 1. Equal
// keys share one. It is 0 for NULL, and for a value without a key.
func Places(keyOf Keyer, columns ...Values) [][]uint32 {
	type distinct struct {
		key    []byte
		column int
		code   uint32
	}
	var all []distinct
	placeOf := make([][]uint32, len(columns)) // by column, and then by code from FirstText
	for i, v := range columns {
		placeOf[i] = make([]uint32, len(v.texts))
		isSeen := make([]bool, len(v.texts))
		for row, code := range v.codes {
			if code == 0 || isSeen[code-FirstText] {
				continue
			}
			isSeen[code-FirstText] = true
			value, _ := v.At(uint32(row))
			if key, ok := keyOf(nil, value); ok {
				all = append(all, distinct{key, i, code})
			}
		}
	}
	slices.SortFunc(all, func(a, b distinct) int { return bytes.Compare(a.key, b.key) })
	place := uint32(0)
	for i, d := range all {
		if i == 0 || !bytes.Equal(d.key, all[i-1].key) {
			place++
		}
		placeOf[d.column][d.code-FirstText] = place
	}
	places := make([][]uint32, len(columns))
	for i, v := range columns {
		places[i] = make([]uint32, len(v.codes))
		for row, code := range v.codes {
			if code != 0 {
				places[i][row] = placeOf[i][code-FirstText]
			}
		}
	}
	return places
}
