package k2tree

import (
	"iter"

	"github.com/scjoin/scjoin/graph/internal/k2"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// A Tree is a square bit matrix as a K²-tree. It never changes. Nothing outside the matrix is set.
type Tree struct{ forest *k2.Forest }

// NewTree returns the matrix of some side in which these cells, each a row and a column, are set. Of
// the options, it uses Plain and Memory.
func NewTree(side int, cells iter.Seq2[int, int], opts Options) (*Tree, error) {
	if cells == nil || side < 0 || side > rel.MaxRows {
		return nil, fail.Argument("a tree needs cells, and a side from 0 to %d", rel.MaxRows)
	}
	var all []k2.Cell
	for row, column := range cells {
		if min(row, column) < 0 || max(row, column) >= side {
			return nil, fail.Argument("a matrix of side %d has no cell %d, %d", side, row, column)
		}
		all = append(all, k2.Cell{Row: uint32(row), Column: uint32(column)})
	}
	const vocabularyShare = 4
	memory := sys.BudgetOrFree(opts.Memory) / vocabularyShare
	spec := k2.Spec{Rows: uint32(side), Columns: uint32(side), Layers: 1, IsPlain: opts.Plain, Memory: memory}
	return &Tree{k2.New(spec, all)}, nil
}

// Side returns the number of rows, and of columns.
func (t *Tree) Side() int { return int(t.forest.Rows) }

// Bits returns the length of the thesis's bitmaps T and L together, and the bits of the whole tree in
// memory, with rank and any coded leaves.
func (t *Tree) Bits() (bitmaps, whole int64) {
	for _, level := range t.forest.Levels() {
		bitmaps += int64(level.Len())
	}
	return bitmaps, t.forest.Size()
}

func (t *Tree) visit(top, bottom, left, right int, visit k2.Visitor) bool {
	last := t.Side() - 1
	if max(top, left) > last || min(bottom, right) < 0 {
		return true
	}
	within := k2.Window{
		Top: uint32(max(top, 0)), Bottom: uint32(min(bottom, last)),
		Left: uint32(max(left, 0)), Right: uint32(min(right, last)),
	}
	return t.forest.Window(0, within, visit)
}

// Cell reports whether a cell is set.
func (t *Tree) Cell(row, column int) bool {
	return !t.visit(row, row, column, column, func(_, _, _ uint32) bool { return false })
}

// Row yields the columns that are set in a row, in order: a node's direct neighbours.
func (t *Tree) Row(row int) iter.Seq[int] {
	return func(yield func(int) bool) {
		t.visit(row, row, 0, t.Side(), func(_, _, column uint32) bool { return yield(int(column)) })
	}
}

// Column yields the rows that are set in a column, in order: a node's reverse neighbours.
func (t *Tree) Column(column int) iter.Seq[int] {
	return func(yield func(int) bool) {
		t.visit(0, t.Side(), column, column, func(row, _, _ uint32) bool { return yield(int(row)) })
	}
}

// Window yields the row and column of each cell that is set, from one row and column to another,
// both included.
func (t *Tree) Window(top, bottom, left, right int) iter.Seq2[int, int] {
	return func(yield func(row, column int) bool) {
		t.visit(top, bottom, left, right, func(row, _, column uint32) bool { return yield(int(row), int(column)) })
	}
}
