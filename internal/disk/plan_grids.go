package disk

// MostGridPartitions is the limit on a cluster's partitions.
const MostGridPartitions = 1 << 16

// A Grid is R × S partitions, numbered from First. A container goes to all of one row of
// them and a contained set to all of one column, so the two meet in exactly one.
type Grid struct{ First, R, S int }

func (g Grid) size() int { return g.R * g.S }

// Grids is the plan for a cluster, whose partitions must be about equal work. It gives each slot that
// has pivots a grid. A contained set goes to its pivot's grid, and a container to that of each of its
// elements. Most grids are one partition that many slots share. A hot slot has a larger one to itself.
type Grids struct {
	Rarity Rarity
	GridOf []int32 // by slot: an index into All, plus 1; or 0 for none
	All    []Grid
}

// NewGrids plans about so many partitions, or more if each is to weigh at most so much. It takes
// the tallies of the containers and of the contained sets.
func NewGrids(rule Rule, holders, pivots Tally, partitions int, mostWeight int64) Grids {
	p := newPlanner(holders, pivots)
	if rule.Slack > 0 {
		return p.everywhere(pivots, partitions, mostWeight)
	}
	return p.best(partitions, mostWeight)
}

// Partitions returns their number.
func (p *Grids) Partitions() int {
	if len(p.All) == 0 {
		return 0
	}
	last := p.All[len(p.All)-1]
	return last.First + last.size()
}

func (p *Grids) addGrid(g Grid) int32 {
	g.First = p.Partitions()
	p.All = append(p.All, g)
	return int32(len(p.All))
}

// OfContainer appends the partitions for a set of hashes. Some may repeat. The spread is any number
// that is the same whenever the row is routed, and chooses its row of each grid.
func (p *Grids) OfContainer(dst []int, set []uint32, spread uint32) []int {
	var last int32
	add := func(slot int) {
		if number := p.GridOf[slot]; number != 0 && number != last {
			g := p.All[number-1]
			for column := range g.S {
				dst = append(dst, g.First+int(spread%uint32(g.R))*g.S+column)
			}
			last = number
		}
	}
	add(emptySlot)
	for _, hash := range set {
		add(slotOf(hash))
	}
	return dst
}

// OfContained is OfContainer for a contained set.
func (p *Grids) OfContained(dst []int, set []uint32, spread uint32) []int {
	if number := p.GridOf[p.Rarity.pivotSlot(set)]; number != 0 {
		g := p.All[number-1]
		for row := range g.R {
			dst = append(dst, g.First+row*g.S+int(spread%uint32(g.S)))
		}
	}
	return dst
}
