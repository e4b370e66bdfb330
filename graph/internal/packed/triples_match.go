package packed

import (
	"slices"

	"github.com/scjoin/scjoin/graph/internal/k2"
	"github.com/scjoin/scjoin/internal/rel"
)

// side returns where the cells of a pattern lie. It has no layers if there can be none.
func (t *Triples) side(pattern Triple, layers []uint32) k2.Side {
	s := k2.Side{Window: k2.All}
	if row := pattern[0]; row != Free {
		s.Window.Top, s.Window.Bottom = row, row
	}
	if column := pattern[2]; column != Free {
		if column >= t.starts[objects] {
			column -= t.starts[objects] - t.starts[subjects]
		} else if column >= t.starts[subjects] {
			return s
		}
		s.Window.Left, s.Window.Right = column, column
	}
	if pattern[1] != Free {
		if layer, isPredicate := t.terms().layers[pattern[1]]; isPredicate {
			layers = append(layers, layer)
			s.Layers = layers
		}
		return s
	}
	switch {
	case t.lists == nil || pattern[0] == Free && pattern[2] == Free:
		s.Layers = rel.Sequence(int(t.Forest.Layers))
	case pattern[2] == Free:
		s.Layers = t.lists[0].appendTo(layers, s.Window.Top)
	case pattern[0] == Free:
		s.Layers = t.lists[1].appendTo(layers, s.Window.Left)
	default:
		ofObject := t.lists[1].appendTo(make([]uint32, 0, 32), s.Window.Left)
		s.Layers = slices.DeleteFunc(t.lists[0].appendTo(layers, s.Window.Top), func(layer uint32) bool {
			_, isShared := slices.BinarySearch(ofObject, layer)
			return !isShared
		})
	}
	s.Layers = slices.DeleteFunc(s.Layers, func(layer uint32) bool { return layer >= t.Forest.Layers })
	return s
}

func (l *predicateLists) appendTo(dst []uint32, of uint32) []uint32 {
	if uint64(of) >= l.ranks.Len() {
		return dst
	}
	list := l.ranks.At(uint64(of))
	for i, end := l.ends.At(list-1), min(l.ends.At(list), l.items.Len()); i < end; i++ {
		dst = append(dst, uint32(l.items.At(i)))
	}
	return dst
}

func (t *Triples) tripleOf(c k2.Cell, predicates []uint32) Triple {
	if c.Column >= t.starts[subjects] {
		c.Column += t.starts[objects] - t.starts[subjects]
	}
	return Triple{c.Row, predicates[c.Layer], c.Column}
}

// Match implements Store.
func (t *Triples) Match(pattern Triple, visit func(Triple) bool) bool {
	if t.Shards != nil {
		return t.matchIn(t.Shards, pattern, nil, visit)
	}
	side := t.side(pattern, make([]uint32, 0, 16))
	predicates := t.terms().byLayer
	visitCell := func(row, layer, column uint32) bool {
		return visit(t.tripleOf(k2.Cell{Row: row, Layer: layer, Column: column}, predicates))
	}
	if t.Forest.IsInterleaved && len(side.Layers) > 1 {
		if t.Eager || side.Window == k2.All {
			return t.Forest.Eager(side.Window, visitCell)
		}
		return t.Forest.Lazy(side.Window, visitCell)
	}
	for _, layer := range side.Layers {
		if !t.Forest.Window(layer, side.Window, visitCell) {
			return false
		}
	}
	return true
}

// MatchEdges implements Store.
func (t *Triples) MatchEdges(pattern Triple, visit func(Triple) bool) bool {
	return t.Match(pattern, visit)
}

// Join is the interactive join of two patterns. Each has the variable at a position, 0 or 2.
func (t *Triples) Join(patterns [2]Triple, positions [2]int, visit func(first, second Triple) bool) bool {
	var sides [2]k2.Side
	for i, pattern := range patterns {
		sides[i] = t.side(pattern, nil)
		sides[i].ByColumn = positions[i] == 2
	}
	bound, predicates := uint32(Free), t.terms().byLayer
	if positions[0] != positions[1] { // only the shared terms have one number as a row and as a column
		bound = t.starts[subjects]
	}
	return t.Forest.Interactive(sides, bound, func(firsts, seconds []k2.Cell) bool {
		for _, first := range firsts {
			for _, second := range seconds {
				if !visit(t.tripleOf(first, predicates), t.tripleOf(second, predicates)) {
					return false
				}
			}
		}
		return true
	})
}
