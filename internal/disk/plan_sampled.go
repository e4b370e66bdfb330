package disk

import (
	"math"
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
)

// A Sample is some sets of hashes, each of which stands for so many rows.
type Sample struct {
	Sets  *rel.Flat
	Scale float64
}

// SampledGrids is NewGrids for a caller that has only samples of the containers and of the contained
// sets. They decide the balance, but every pair still meets exactly once.
func SampledGrids(rule Rule, containers, contained Sample, partitions int, mostWeight int64) Grids {
	holders := containers.tally(Tally.AddContainer)
	rarity := holders.Rarity()
	pivots := contained.tally(func(t Tally, set []uint32) { t.AddContained(set, rarity) })
	for slot := range holders.Slots {
		if pivots.Slots[slot].Rows > 0 && holders.Slots[slot].Rows == 0 { // then some may be outside the sample
			holders.Slots[slot] = loadOf(nil)
		}
	}
	p := NewGrids(rule, holders, pivots, partitions, mostWeight)
	p.coverAll()
	return p
}

func (s Sample) tally(add func(Tally, []uint32)) Tally {
	t := NewTally()
	for row := range uint32(s.Sets.Len()) {
		add(t, s.Sets.Row(row))
	}
	for slot, load := range t.Slots {
		t.Slots[slot] = Load{math.Round(load.Rows * s.Scale), math.Round(load.Weight * s.Scale)}
	}
	return t
}

// coverAll deals out the slots that have no grid among the smallest grids.
func (p *Grids) coverAll() {
	if len(p.All) == 0 {
		p.addGrid(single)
	}
	least := slices.MinFunc(p.All, func(a, b Grid) int { return a.size() - b.size() }).size()
	var smallest []int32
	for i, g := range p.All {
		if g.size() == least {
			smallest = append(smallest, int32(i+1))
		}
	}
	for slot, number := range p.GridOf {
		if number == 0 {
			p.GridOf[slot] = smallest[slot%len(smallest)]
		}
	}
}
