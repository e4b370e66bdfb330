package rel

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/sys/mem"
)

// A row's key, and each repeat of an element in a multiset, is one more element of its set.
// So it goes wherever the set goes, and plain containment respects it. Such an element starts
// with a mark, which is one of the characters that Unicode keeps for a program's own use.
const (
	keyMark    = "\uFDD0" // before the key
	repeatMark = "\uFDD1" // before "2:text" for the second of a text
)

// MarkStart is the bytes with which both marks start.
const MarkStart = "\xef\xb7"

// UseMarks makes d's elements that start with a mark stand for keys and repeats.
func (d *Dict) UseMarks() { d.hasMarks.Store(true) }

// HasMarks reports whether UseMarks has been called.
func (d *Dict) HasMarks() bool { return d != nil && d.hasMarks.Load() }

// IsMarked reports whether a text would be taken for a key or a repeat.
func IsMarked(text []byte) bool {
	text = bytes.TrimSpace(text)
	return bytes.HasPrefix(text, []byte(keyMark)) || bytes.HasPrefix(text, []byte(repeatMark))
}

// AppendKey appends the element that stands for a key.
func AppendKey(dst, key []byte) []byte {
	return append(append(dst, keyMark...), bytes.TrimSpace(key)...)
}

// AppendRepeat appends the element that stands for the nth of a text, from the second on.
func AppendRepeat(dst []byte, n int, text []byte) []byte {
	dst = strconv.AppendInt(append(dst, repeatMark...), int64(n), 10)
	return append(append(dst, ':'), bytes.TrimSpace(text)...)
}

// IsKey reports whether a code of a dictionary with marks stands for a key.
func (t Texts) IsKey(code uint32) bool {
	return code >= FirstText && code < NullElement && strings.HasPrefix(t[code-FirstText], keyMark)
}

// Plain returns the elements of a set from a dictionary with marks, as people know them:
// without its key and its NULL, with each repeat, and in the order of Compare.
func (t Texts) Plain(set []uint32) []string {
	elements := make([]string, 0, len(set))
	for _, code := range WithoutNulls(set) {
		if t.IsKey(code) {
			continue
		}
		text := t.Text(code)
		if strings.HasPrefix(text, repeatMark) {
			_, text, _ = strings.Cut(text, ":")
		}
		elements = append(elements, text)
	}
	slices.SortFunc(elements, CompareTexts)
	return elements
}

// CompareTexts orders elements as Texts.Compare orders their codes.
func CompareTexts(a, b string) int {
	if order := cmp.Compare(numberOrLast(a), numberOrLast(b)); order != 0 {
		return order
	}
	return strings.Compare(a, b)
}

func numberOrLast(text string) uint32 {
	if n, isNumber := Number(text); isNumber {
		return n
	}
	return FirstText
}

// ErrSeveralKeys is the error for a long table whose rows of one ID differ in their keys.
var ErrSeveralKeys = errors.New("a set has several keys; add the column of `On` to `IDCol`, so that each key's rows make a set of their own")

// Keys returns the code of each row's key, which is zero for a NULL set. It returns nil if
// no row has a key.
func (r *Relation) Keys() ([]uint32, error) {
	if !r.dict.HasMarks() {
		return nil, nil
	}
	texts := r.dict.Texts()
	isKey := make([]bool, len(texts))
	for i := range isKey {
		isKey[i] = texts.IsKey(FirstText + uint32(i))
	}
	keys, hasAny := mem.Make[uint32](r.flat.Len()), false
	for row := range keys {
		for _, code := range slices.Backward(WithoutNulls(r.flat.Row(uint32(row)))) {
			if code < FirstText {
				break
			}
			if !isKey[code-FirstText] {
				continue
			}
			if keys[row] != 0 {
				return nil, ErrSeveralKeys
			}
			keys[row], hasAny = code, true
		}
	}
	if !hasAny {
		return nil, nil
	}
	return keys, nil
}

// WithoutKeys returns the sets without the keys that Keys has found.
func (r *Relation) WithoutKeys(keys []uint32) *Relation {
	if keys == nil {
		return r
	}
	plain := *r
	plain.flat = Flat{mem.Make[int](len(keys) + 1)[:1], mem.Make[uint32](len(r.flat.Elems))[:0]}
	for row, key := range keys {
		for _, code := range r.flat.Row(uint32(row)) {
			if code != key {
				plain.flat.Elems = append(plain.flat.Elems, code)
			}
		}
		plain.flat.EndRow()
	}
	return &plain
}
