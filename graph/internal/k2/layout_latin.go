package k2

import (
	"cmp"
	"slices"
)

// latinSquare cuts the matrix into Owners × Owners tiles. Each row of tiles, the costliest first, is
// dealt out by the unused row of the square (i + j) mod Owners that leaves the heaviest owner lightest.
// So each owner has one tile of each row and of each column.
func latinSquare(m Matrix) []Tile {
	n, length := int(m.Owners), share(m.Side, m.Owners)
	tiles := make([]Tile, n*n)
	for i := range tiles {
		tiles[i] = Tile{Rows: m.strip(uint32(i/n), length), Columns: m.strip(uint32(i%n), length)}
	}
	for _, c := range m.Cells {
		tiles[c.Row/length*m.Owners+c.Column/length].add(c)
	}
	costs, totals := make([]int64, len(tiles)), make([]int64, n)
	for i := range tiles {
		costs[i] = m.Bits(&tiles[i])
		totals[i/n] += costs[i]
	}
	var rows, unused []int
	for i := range n {
		rows = append(rows, i)
		unused = append(unused, i)
	}
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(totals[b], totals[a]) })
	loads := make([]int64, n)
	for _, row := range rows {
		heaviest := func(shift int) (most int64) {
			for column := range n {
				most = max(most, loads[(shift+column)%n]+costs[row*n+column])
			}
			return most
		}
		best := slices.MinFunc(unused, func(a, b int) int { return cmp.Compare(heaviest(a), heaviest(b)) })
		unused = slices.DeleteFunc(unused, func(shift int) bool { return shift == best })
		for column := range n {
			owner := (best + column) % n
			tiles[row*n+column].Owner = uint32(owner)
			loads[owner] += costs[row*n+column]
		}
	}
	return tiles
}
