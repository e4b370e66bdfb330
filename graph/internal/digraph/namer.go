package digraph

import (
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
)

// A field is one field of many links.
type field struct {
	links [][]Link
	of    func(*Link) *uint32
}

// replace passes each code through f.
func replace(fields []field, f func(code uint32) uint32) {
	for _, c := range fields {
		for _, links := range c.links {
			for i := range links {
				code := c.of(&links[i])
				*code = f(*code)
			}
		}
	}
}

// eachNumber calls f with each code that is a number.
func eachNumber(fields []field, f func(number uint32)) {
	for _, c := range fields {
		for _, links := range c.links {
			for i := range links {
				if code := *c.of(&links[i]); code < rel.FirstText {
					f(code)
				}
			}
		}
	}
}

// number replaces the codes in some fields by their names' positions in order.
func number(dict *rel.Dict, fields ...field) (names Names) {
	var position func(number uint32) uint32
	names.Numbers, position = orderNumbers(fields)
	texts := dict.Texts()
	order, positions := rel.Sequence(len(texts)), make([]uint32, len(texts))
	slices.SortFunc(order, func(a, b uint32) int { return strings.Compare(texts[a], texts[b]) })
	for i, text := range order {
		names.Texts = append(names.Texts, texts[text])
		positions[text] = uint32(len(names.Numbers) + i)
	}
	replace(fields, func(code uint32) uint32 {
		if code < rel.FirstText {
			return position(code)
		}
		return positions[code-rel.FirstText]
	})
	return names
}

// sparse is how many values for each use make a directory larger than a list of the uses.
const sparse = 64

// orderNumbers returns the distinct numbers in order, and what gives a number's position.
func orderNumbers(fields []field) (numbers []uint32, position func(uint32) uint32) {
	var bound, uses int64
	eachNumber(fields, func(n uint32) { bound, uses = max(bound, int64(n)+1), uses+1 })
	if uses == 0 || bound > sparse*uses {
		eachNumber(fields, func(n uint32) { numbers = append(numbers, n) })
		numbers = slices.Clone(new(simd.Sorter).Set(numbers))
		return numbers, func(n uint32) uint32 {
			i, _ := slices.BinarySearch(numbers, n)
			return uint32(i)
		}
	}
	directory := rel.NewDirectory(int(bound))
	eachNumber(fields, directory.Mark)
	numbers = slices.AppendSeq(make([]uint32, 0, directory.Number()), directory.All())
	return numbers, func(n uint32) uint32 {
		i, _ := directory.Find(n)
		return i
	}
}
