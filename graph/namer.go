package graph

import (
	"math/bits"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/simd"
)

// A namer gives names provisional codes, and later their numbers.
type namer struct {
	coder   rel.Builder
	numbers uint32 // above every name that is its own code
	uses    int
}

func (n *namer) code(name []byte) uint32 {
	if n.coder.Dict() == nil {
		n.coder.UseDict(rel.NewVerbatimDict())
	}
	code := n.coder.Code(name)
	if n.uses++; code < rel.FirstText {
		n.numbers = max(n.numbers, code+1)
	}
	return code
}

// A column is one field of many links.
type column struct {
	links [][]digraph.Link
	field func(*digraph.Link) *uint32
}

// replace passes each code through f.
func replace(columns []column, f func(code uint32) uint32) {
	for _, c := range columns {
		for _, links := range c.links {
			for i := range links {
				code := c.field(&links[i])
				*code = f(*code)
			}
		}
	}
}

// number replaces the codes in some columns by their names' positions in order.
func (n *namer) number(columns ...column) (names digraph.Names) {
	var position func(number uint32) uint32
	if int64(n.numbers) > 64*int64(n.uses) { // too sparse for a directory
		replace(columns, func(code uint32) uint32 {
			if code < rel.FirstText {
				names.Numbers = append(names.Numbers, code)
			}
			return code
		})
		names.Numbers = slices.Clone(new(simd.Sorter).Set(names.Numbers))
		position = func(number uint32) uint32 { i, _ := slices.BinarySearch(names.Numbers, number); return uint32(i) }
	} else {
		directory := rel.NewDirectory(int(n.numbers))
		if n.numbers > 0 {
			replace(columns, func(code uint32) uint32 {
				if code < rel.FirstText {
					directory.Mark(code)
				}
				return code
			})
		}
		names.Numbers = make([]uint32, 0, directory.Number())
		for i, word := range directory {
			for marks := uint32(word); marks != 0; marks &= marks - 1 {
				names.Numbers = append(names.Numbers, uint32(32*i+bits.TrailingZeros32(marks)))
			}
		}
		position = func(number uint32) uint32 { i, _ := directory.Find(number); return i }
	}

	texts := n.coder.Dict().Texts()
	order, positions := rel.Sequence(len(texts)), make([]uint32, len(texts))
	slices.SortFunc(order, func(a, b uint32) int { return strings.Compare(texts[a], texts[b]) })
	for i, text := range order {
		names.Texts, positions[text] = append(names.Texts, texts[text]), uint32(len(names.Numbers)+i)
	}
	replace(columns, func(code uint32) uint32 {
		if code < rel.FirstText {
			return position(code)
		}
		return positions[code-rel.FirstText]
	})
	return names
}
