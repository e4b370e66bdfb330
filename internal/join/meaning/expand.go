package meaning

import (
	"math"
	"math/bits"
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// An expansion replaces the elements of some containers by the targets that those meet. An element that meets too many
// for that is broad. A container then has a token in its place, or is in a group.
type expansion struct {
	*Meeting
	*reach
	sets      *rel.Flat
	widest    int // the size of the longest list
	broadSize int // the number of targets from which an element is broad
}

// chooseBroadSize takes the largest with which the containers grow to no more than some size.
func (x *expansion) chooseBroadSize(most int) {
	for list := range uint32(x.lists.Len()) {
		x.widest = max(x.widest, x.lists.Size(list))
	}
	x.broadSize = math.MaxInt
	if x.widest*len(x.sets.Elems) <= most {
		return
	}
	var written [bits.UintSize]int // by the binary length of a list's size
	for _, code := range x.sets.Elems {
		if code >= rel.NullElement {
			continue
		}
		if size := x.lists.Size(*x.listOf.at(code) - 1); !x.isEverything(size) {
			written[bits.Len(uint(size))] += size
		}
	}
	for length, total := 2, written[1]; length < len(written); length++ {
		if total += written[length]; total > most && written[length] > 0 {
			x.broadSize = 1 << (length - 1)
			return
		}
	}
}

// broadOf returns the lists of a set's broad elements. One that meets everything stands for all.
func (x *expansion) broadOf(dst, set []uint32) []uint32 {
	for _, code := range rel.WithoutNulls(set) {
		list := *x.listOf.at(code) - 1
		if size := x.lists.Size(list); x.isEverything(size) && x.graph.entries.Role(code) != rel.Key {
			return append(dst[:0], list)
		} else if size >= x.broadSize {
			dst = append(dst, list)
		}
	}
	return dst
}

func (x *expansion) isEverything(size int) bool {
	return size > 1 && size == int(x.graph.singles)
}

// findGroups keeps those that are large, as their pairs then come in large blocks, and the one that meets everything.
func (x *expansion) findGroups() {
	const mostGroups = 16
	if x.widest < x.broadSize && !x.isEverything(x.widest) {
		return
	}
	var candidates []*Group
	var broad []uint32
	byLists := map[string]*Group{}
	for row := range uint32(x.sets.Len()) {
		broad = x.broadOf(broad[:0], x.sets.Row(row))
		if len(broad) == 0 {
			continue
		}
		g := byLists[string(sys.Bytes(broad))]
		if g == nil {
			g = &Group{broad: slices.Clone(broad)}
			for _, list := range broad {
				g.size += x.lists.Size(list)
			}
			candidates, byLists[string(sys.Bytes(broad))] = append(candidates, g), g
		}
		g.Rows = append(g.Rows, row)
	}
	ownJoin := x.Asked[0].Len() + len(x.Asked[0].Elems)
	for _, g := range candidates {
		isLarge := mostGroups*len(g.Rows) > x.sets.Len() && len(g.Rows)*g.size > ownJoin
		g.meetsAll = len(g.broad) == 1 && x.isEverything(g.size)
		if isLarge || g.meetsAll {
			x.addGroup(g)
		}
	}
}

func (x *expansion) addGroup(g *Group) {
	if x.groupOf == nil {
		x.groupOf = make([]*Group, x.sets.Len())
	}
	g.meets = make([]uint64, x.graph.targets/64+1)
	for _, list := range g.broad {
		for _, target := range x.lists.Row(list) {
			g.meets[target/64] |= 1 << (target % 64)
		}
	}
	for target, alternatives := range x.graph.among {
		if slices.ContainsFunc(alternatives, g.has) {
			g.meets[target/64] |= 1 << (target % 64)
		}
	}
	for _, row := range g.Rows {
		x.groupOf[row] = g
	}
	x.groups = append(x.groups, g)
}

func (x *expansion) expand(threads int) *rel.Flat {
	parts := make([]rel.Builder, threads)
	sys.Parallel(threads, func(part int) {
		var targets []uint32
		from, to := x.sets.Span(threads, part)
		if from < to {
			parts[part].Elems = sys.Unset[uint32](x.sets.Offsets[to] - x.sets.Offsets[from])[:0]
		}
		for row := from; row < to; row++ {
			targets = x.appendTargets(targets[:0], row)
			parts[part].Elems = sys.Grow(parts[part].Elems, len(targets))
			parts[part].AddSet(targets)
		}
	})
	all := &parts[0].Flat
	for i := range parts[1:] {
		all.Extend(&parts[i+1].Flat)
	}
	return all
}

// appendTargets appends what a row meets beyond its group, in any order.
func (x *expansion) appendTargets(targets []uint32, row uint32) []uint32 {
	g := x.groupOfRow(row)
	for _, code := range x.sets.Row(row) {
		if code >= rel.NullElement {
			targets = append(targets, code)
			continue
		}
		list := *x.listOf.at(code) - 1
		switch met := x.lists.Row(list); {
		case g == nil && len(met) >= x.broadSize:
			targets = append(targets, x.graph.targets+list)
		case g == nil:
			targets = append(targets, met...)
		case len(met) < x.broadSize && !x.isEverything(len(met)): // a group has all that its rows' broad elements meet
			for _, target := range met {
				if !g.has(target) {
					targets = append(targets, target)
				}
			}
		}
	}
	return targets
}

// findProviders lists the codes by which a container meets each target. Only choices and tokens need that.
func (x *expansion) findProviders() {
	g := x.graph
	if !g.hasChoices() && x.broadSize == math.MaxInt {
		return
	}
	x.holders = make([]uint32, int(g.targets)+x.lists.Len())
	for _, code := range x.Containers.Elems {
		if code < rel.NullElement {
			x.holders[code]++
		}
	}
	var byToken rel.Flat
	for list := range uint32(x.lists.Len()) {
		if x.holders[g.targets+list] > 0 {
			byToken.Elems = append(byToken.Elems, x.lists.Row(list)...)
		}
		byToken.EndRow()
	}
	tokens := byToken.Invert(int(g.targets))
	var providers rel.Builder
	for target := range g.targets {
		singles := g.alternativesOf(target)
		if singles == nil {
			singles = []uint32{target}
		}
		for _, single := range singles {
			if x.holders[single] > 0 {
				providers.Elems = append(providers.Elems, single)
			}
			for _, list := range tokens.Row(single) {
				providers.Elems = append(providers.Elems, g.targets+list)
			}
		}
		providers.EndSet()
	}
	x.providers = &providers.Flat
}
