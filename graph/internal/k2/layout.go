package k2

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// This file shares the cells of a matrix among processors, in the ways of chapter 6 of Álvarez
// García's thesis. Every way gives tiles: small matrices, each with an owner and with a map of its rows
// and its columns. So what reads them need not know the way.

// A Tile has its cells in its own coordinates.
type Tile struct {
	Owner         uint32
	Rows, Columns Axis
	Cells         []Cell
}

// A Matrix is what is shared. It is square, and its cells are distinct.
type Matrix struct {
	Side   uint32
	Cells  []Cell
	Owners uint32
	// Bits returns the size of a tile's tree.
	Bits func(*Tile) int64
}

// A Way is a layout. It may reorder the cells.
type Way struct {
	Name        string
	NeedsSquare bool // a square number of owners
	Split       func(Matrix) []Tile
}

// Ways are the thesis's ten, and then the forms of two by column.
var Ways = []Way{
	{"block", false, block},
	{"adaptive-block", false, adaptiveBlock},
	{"cyclic", false, cyclic},
	{"adaptive-cyclic", false, adaptiveCyclic},
	{"grid", true, func(m Matrix) []Tile { return grid(m, 1) }},
	{"multilevel-grid", true, func(m Matrix) []Tile { return grid(m, gridLevels) }},
	{"adaptive-grid", false, adaptiveGrid},
	{"edge-balanced", false, edgeBalanced},
	{"space-balanced", false, spaceBalanced},
	{"latin-square", false, latinSquare},
	{"column-block", false, byColumn(block)},
	{"column-cyclic", false, byColumn(cyclic)},
}

// gridLevels is the L that did best in the thesis.
const gridLevels = 8

// Root returns the square root of a number, rounded down.
func Root(n uint32) uint32 { return uint32(math.Sqrt(float64(n))) }

// share returns what each of some parts gets at most, and at least 1.
func share(total, parts uint32) uint32 {
	return uint32(max(1, (uint64(total)+uint64(parts)-1)/uint64(parts)))
}

func (t *Tile) add(c Cell) {
	c.Row, _ = t.Rows.Local(c.Row)
	c.Column, _ = t.Columns.Local(c.Column)
	t.Cells = append(t.Cells, c)
}

// byRow returns a tile of whole rows for each owner.
func (m Matrix) byRow(rowsOf func(owner uint32) Axis, ownerOf func(row uint32) uint32) []Tile {
	tiles := make([]Tile, m.Owners)
	for owner := range m.Owners {
		tiles[owner] = Tile{Owner: owner, Rows: rowsOf(owner), Columns: interval(0, m.Side)}
	}
	for _, c := range m.Cells {
		tiles[ownerOf(c.Row)].add(c)
	}
	return tiles
}

func byColumn(split func(Matrix) []Tile) func(Matrix) []Tile {
	transpose := func(cells []Cell) []Cell {
		for i, c := range cells {
			cells[i].Row, cells[i].Column = c.Column, c.Row
		}
		return cells
	}
	return func(m Matrix) []Tile {
		m.Cells = transpose(slices.Clone(m.Cells))
		tiles := split(m)
		for i, t := range tiles {
			tiles[i] = Tile{t.Owner, t.Columns, t.Rows, transpose(t.Cells)}
		}
		return tiles
	}
}

// strip returns the i-th interval of some length.
func (m Matrix) strip(i, length uint32) Axis { return interval(i*length, min((i+1)*length, m.Side)) }

func block(m Matrix) []Tile {
	height := share(m.Side, m.Owners)
	return m.byRow(func(owner uint32) Axis { return m.strip(owner, height) }, func(row uint32) uint32 { return row / height })
}

func cyclic(m Matrix) []Tile {
	rowsOf := func(owner uint32) Axis { return strided(owner, 1, m.Owners, m.Side) }
	return m.byRow(rowsOf, func(row uint32) uint32 { return row % m.Owners })
}

// adaptively deals the rows in turn to the first so many owners that are not yet over their share of the cells.
func (m Matrix) adaptively(atOnce int) []Tile {
	sizes, owners := make([]int, m.Side), make([]uint32, m.Side)
	for _, c := range m.Cells {
		sizes[c.Row]++
	}
	var open []uint32
	for owner := range m.Owners {
		open = append(open, owner)
	}
	axes := make([]Axis, m.Owners)
	loads := make([]int, m.Owners)
	turn := 0
	for row := range m.Side {
		turn %= min(atOnce, len(open))
		owner := open[turn]
		owners[row], axes[owner] = owner, axes[owner].with(row)
		loads[owner] += sizes[row]
		if loads[owner] > len(m.Cells)/int(m.Owners) && len(open) > 1 {
			open = slices.Delete(open, turn, turn+1)
		} else {
			turn++
		}
	}
	return m.byRow(func(owner uint32) Axis { return axes[owner] }, func(row uint32) uint32 { return owners[row] })
}

// with returns an axis of single rows with a further one. It starts a section only where the stride changes.
func (a Axis) with(row uint32) Axis {
	if len(a) > 0 {
		last := &a[len(a)-1]
		if last.Count == 1 {
			last.Stride = row - last.Origin
		}
		if row == last.Origin+last.Count*last.Stride {
			last.Count++
			return a
		}
	}
	return append(a, Section{a.Len(), 1, row, 1, 1})
}

func adaptiveBlock(m Matrix) []Tile { return m.adaptively(1) }

func adaptiveCyclic(m Matrix) []Tile { return m.adaptively(int(m.Owners)) }

func grid(m Matrix, levels uint32) []Tile {
	root := Root(m.Owners)
	run := share(m.Side, levels*root)
	tiles := make([]Tile, m.Owners)
	for owner := range m.Owners {
		tiles[owner] = Tile{
			Owner:   owner,
			Rows:    strided(owner/root*run, run, root*run, m.Side),
			Columns: strided(owner%root*run, run, root*run, m.Side),
		}
	}
	for _, c := range m.Cells {
		tiles[c.Row/run%root*root+c.Column/run%root].add(c)
	}
	return tiles
}

func z(c Cell) uint64 { return Z(c.Row, c.Column) }

func (m Matrix) sortByZ() {
	slices.SortFunc(m.Cells, func(a, b Cell) int { return cmp.Or(cmp.Compare(z(a), z(b)), cmp.Compare(a.Layer, b.Layer)) })
}

func (m Matrix) height() int { return bits.Len32(max(m.Side, 2) - 1) }

// adaptiveGrid cuts the matrix as a K²-tree does, until each part is within a limit, and deals out those
// that are not empty. The list of tiles stands for the thesis's top tree and its bitmap.
func adaptiveGrid(m Matrix) (tiles []Tile) {
	const partsOfAShare = 4
	limit := len(m.Cells) / int(partsOfAShare*m.Owners)
	m.sortByZ()
	var cut func(cells []Cell, height int)
	cut = func(cells []Cell, height int) {
		if len(cells) <= max(limit, 1) || height == 0 {
			rows, columns := m.strip(cells[0].Row>>height, 1<<height), m.strip(cells[0].Column>>height, 1<<height)
			tile := Tile{Owner: uint32(len(tiles)) % m.Owners, Rows: rows, Columns: columns}
			for _, c := range cells {
				tile.add(c)
			}
			tiles = append(tiles, tile)
			return
		}
		below := 2 * (height - 1)
		comparePart := func(c Cell, part uint64) int { return cmp.Compare(z(c)>>below, part) }
		for len(cells) > 0 {
			size, _ := slices.BinarySearchFunc(cells, z(cells[0])>>below+1, comparePart)
			cut(cells[:size], height-1)
			cells = cells[size:]
		}
	}
	if len(m.Cells) > 0 {
		cut(m.Cells, m.height())
	}
	return tiles
}

// runs gives each owner a run of cells in Z-order, of equal cost.
func (m Matrix) runs(cost func(c Cell) int) []Tile {
	m.sortByZ()
	costs, total := make([]uint8, len(m.Cells)), 0
	for i, c := range m.Cells {
		costs[i] = uint8(cost(c))
		total += int(costs[i])
	}
	tiles := make([]Tile, m.Owners)
	for owner := range m.Owners {
		tiles[owner] = Tile{Owner: owner, Rows: interval(0, m.Side), Columns: interval(0, m.Side)}
	}
	spent := 0
	for i, c := range m.Cells {
		tiles[min(spent*len(tiles)/total, len(tiles)-1)].add(c)
		spent += int(costs[i])
	}
	return tiles
}

func edgeBalanced(m Matrix) []Tile { return m.runs(func(Cell) int { return 1 }) }

// spaceBalanced counts the nodes that a cell adds to its layer's tree, below those that it shares with the one before.
func spaceBalanced(m Matrix) []Tile {
	last := map[uint32]uint64{}
	return m.runs(func(c Cell) int {
		before, isKnown := last[c.Layer]
		last[c.Layer] = z(c)
		if !isKnown {
			return m.height()
		}
		return (bits.Len64(before^z(c)) - 1) / 2
	})
}
