package k2

// A Side is one of two patterns that share a variable.
type Side struct {
	Layers   []uint32
	Window   Window
	ByColumn bool // the variable is the column, and not the row
}

// A Cell is in some layer.
type Cell struct{ Row, Layer, Column uint32 }

// Interactive is the interactive join. It descends the trees of both sides together, and drops each
// range of the variable that either lacks. For each value below a bound that both have, it calls
// visit with their cells.
func (f *Forest) Interactive(sides [2]Side, bound uint32, visit func(first, second []Cell) bool) bool {
	j := &interaction{Forest: f, sides: sides, visit: visit, frontiers: make([][2][]layered, len(f.levels)+1)}
	for i := range j.sides {
		side := &j.sides[i]
		_, last := side.ends()
		*last = min(*last, bound-1)
		if bound == 0 || !f.clip(&side.Window) {
			return true
		}
		for _, layer := range side.Layers {
			j.frontiers[0][i] = append(j.frontiers[0][i], layered{f.root(layer), layer})
		}
	}
	return j.descend(0, 0)
}

// ends returns the ends of the window's range of the variable.
func (s *Side) ends() (first, last *uint32) {
	if s.ByColumn {
		return &s.Window.Left, &s.Window.Right
	}
	return &s.Window.Top, &s.Window.Bottom
}

// narrowed returns the window for so many values of the variable from one on, if it has any.
func (s Side) narrowed(from, count uint32) (w Window, hasAny bool) {
	first, last := s.ends()
	*first = max(*first, from)
	*last = min(*last, from+count-1)
	return s.Window, *first <= *last
}

type layered struct {
	node
	layer uint32
}

type interaction struct {
	*Forest
	sides     [2]Side
	visit     func(first, second []Cell) bool
	frontiers [][2][]layered // by depth and side: the nodes that have the current range
	cells     [2][]Cell
	children  [16]node
}

func (j *interaction) descend(depth int, from uint32) bool {
	if depth == len(j.levels) {
		return j.meet(from)
	}
	l := &j.levels[depth]
	for strip := range uint32(1) << l.shift {
		start := from + strip<<l.below
		if j.advance(depth, 0, start) && j.advance(depth, 1, start) && !j.descend(depth+1, start) {
			return false
		}
	}
	return true
}

// advance finds a side's nodes one level down for the range from some start, and reports whether it has any.
func (j *interaction) advance(depth, side int, start uint32) bool {
	l, next := &j.levels[depth], j.frontiers[depth+1][side][:0]
	w, hasAny := j.sides[side].narrowed(start, 1<<l.below)
	if !hasAny {
		return false
	}
	for i := range j.frontiers[depth][side] {
		n := &j.frontiers[depth][side][i]
		for _, child := range j.children[:l.children(&n.node, &w, &j.children)] {
			next = append(next, layered{child, n.layer})
		}
	}
	j.frontiers[depth+1][side] = next
	return len(next) > 0
}

// meet goes through the values of a range of leaves.
func (j *interaction) meet(from uint32) bool {
	for value := from; value < from+1<<j.leafShift; value++ {
		if j.gather(0, value) && j.gather(1, value) && !j.visit(j.cells[0], j.cells[1]) {
			return false
		}
	}
	return true
}

func (j *interaction) gather(side int, value uint32) bool {
	w, hasAny := j.sides[side].narrowed(value, 1)
	cells, leaves := j.cells[side][:0], j.frontiers[len(j.levels)][side]
	for i := 0; i < len(leaves) && hasAny; i++ {
		j.eachCell(&leaves[i].node, &w, leaves[i].layer, func(row, layer, column uint32) bool {
			cells = append(cells, Cell{row, layer, column})
			return true
		})
	}
	j.cells[side] = cells
	return len(cells) > 0
}
