package cell

import (
	"bytes"
	"regexp"

	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
)

// A wrapper is what stands around the items of a printed list. Several make a set of them.
type wrapper uint8

const (
	none wrapper = 1 << iota
	brackets
	braces
	parentheses
	angles
	numPyArray
	rVector
	scalaList
)

// calls are the functions whose parentheses hold the items.
var calls = map[string]wrapper{
	"c": rVector, "list": rVector,
	"WrappedArray": scalaList, "ArraySeq": scalaList, "ArrayBuffer": scalaList, "List": scalaList,
	"Vector": scalaList, "Set": scalaList,
}

var (
	emptyVector = regexp.MustCompile(`^(character|integer|numeric|logical)\(0\)$`)
	arrayBounds = regexp.MustCompile(`^\[-?\d+:-?\d+\]=\{`)
	arrayTail   = regexp.MustCompile(`^\](,\s*(dtype=[\w.'"<>|]+|shape=\(\d+,\)))*\)$`)
)

// unwrap returns a trimmed cell's wrapper, and what lies inside that.
func unwrap(cell []byte) (w wrapper, inner column.Span) {
	whole := column.Span{To: uint32(len(cell))}
	if len(cell) < 2 {
		return none, whole
	}
	inner = column.Span{From: 1, To: whole.To - 1}
	switch first, last := cell[0], cell[len(cell)-1]; {
	case first == '[' && last == ']':
		w = brackets
	case first == '{' && last == '}':
		w = braces
	case first == '(' && last == ')':
		w = parentheses
	case first == '<' && last == '>':
		w = angles
	case first == '[' && last == '}' && arrayBounds.Match(cell):
		w, inner.From = braces, uint32(bytes.IndexByte(cell, '{')+1)
	case last == ')':
		w, inner = unwrapCall(cell)
	default:
		return none, whole
	}
	return w, input.TrimSpan(cell, inner)
}

func unwrapCall(cell []byte) (w wrapper, inner column.Span) {
	whole := column.Span{To: uint32(len(cell))}
	name, _, found := bytes.Cut(cell, []byte("("))
	if !found {
		return none, whole
	}
	inner = column.Span{From: uint32(len(name) + 1), To: whole.To - 1}
	arguments := inner.Of(cell)
	switch string(name) {
	case "set", "frozenset", "list":
		if len(arguments) == 0 && string(name) != "list" {
			return braces, inner
		}
		if len(arguments) >= 2 && (arguments[0] == '{' || arguments[0] == '[') {
			w, _ = unwrap(arguments)
			if w != none {
				return w, column.Span{From: inner.From + 1, To: inner.To - 1}
			}
		}
	case "array":
		end := bytes.LastIndexByte(cell, ']')
		if bytes.HasPrefix(arguments, []byte("[")) && end > 0 && arrayTail.Match(cell[end:]) {
			return numPyArray, column.Span{From: inner.From + 1, To: uint32(end)}
		}
	}
	w = calls[string(name)]
	if w != 0 {
		return w, inner
	}
	if emptyVector.Match(cell) {
		return rVector, column.Span{}
	}
	return none, whole
}

// IsList reports whether a trimmed cell, on its own, looks like a printed list.
func IsList(cell []byte) bool {
	w, span := unwrap(cell)
	inner := span.Of(cell)
	startsAsValue := len(inner) > 0 && bytes.IndexByte([]byte(`'"-0123456789`), inner[0]) >= 0
	switch w {
	case parentheses: // a tuple, unlike a remark, has quotes or numbers and a comma
		return len(inner) == 0 || startsAsValue && bytes.IndexByte(inner, ',') > 0
	case rVector: // unlike c(x), which is mathematics
		return len(inner) == 0 || startsAsValue || bytes.IndexByte(inner, '"') > 0 || bytes.HasPrefix(inner, []byte("NA"))
	case scalaList: // unlike Set(2), which is a name
		return len(inner) == 0 || bytes.Contains(inner, []byte(", ")) || bytes.Contains(cell[:span.From], []byte("Array"))
	case angles: // unlike <b>bold</b>
		return bytes.Contains(inner, []byte("><")) && areTags(inner)
	}
	return w != none
}

// areTags reports whether each < of a text follows a > at once, and none closes an element.
func areTags(inner []byte) bool {
	joints := bytes.Count(inner, []byte("><"))
	return bytes.Count(inner, []byte("<")) == joints && bytes.Count(inner, []byte(">")) == joints &&
		!bytes.Contains(inner, []byte("</"))
}
