package meaning

import (
	"context"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// An expansion replaces the elements of some containers by the targets that those meet.
type expansion struct {
	*Meeting
	sets   *rel.Flat
	met    rel.Flat // for each distinct element
	listOf codeMap  // its position there, plus one
	widest int      // of those lists
}

// broadSize is the number of targets from which an element may be worth a group.
const broadSize = 64

func (x *expansion) findMet(ctx context.Context) error {
	g, limit := x.graph, x.graph.steps
	for _, code := range x.sets.Elems {
		if code >= rel.NullElement || *x.listOf.at(code) != 0 {
			continue
		}
		x.met.Elems = g.appendMet(x.met.Elems, code)
		x.widest = max(x.widest, len(x.met.Pending()))
		x.met.EndRow()
		*x.listOf.at(code) = uint32(x.met.Len())
		if g.steps < 0 {
			return fail.Limit("following {Implies} and {Wildcards} takes more than %d steps, which is the limit for this input",
				limit)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// broadOf returns the lists of a set's broad elements. One that meets everything stands for all.
func (x *expansion) broadOf(dst, set []uint32) []uint32 {
	for _, code := range rel.WithoutNulls(set) {
		list := *x.listOf.at(code) - 1
		if size := x.met.Size(list); x.isEverything(size) && x.graph.entries.Role(code) != rel.Key {
			return append(dst[:0], list)
		} else if size >= broadSize {
			dst = append(dst, list)
		}
	}
	return dst
}

func (x *expansion) isEverything(size int) bool {
	return size > 1 && size == int(x.graph.singles)
}

// findGroups keeps those for which a join of their own costs less than listing what each row meets.
func (x *expansion) findGroups() {
	if x.widest < broadSize && !x.isEverything(x.widest) {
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
				g.size += x.met.Size(list)
			}
			candidates, byLists[string(sys.Bytes(broad))] = append(candidates, g), g
		}
		g.Rows = append(g.Rows, row)
	}
	ownJoin := x.Asked[0].Len() + len(x.Asked[0].Elems)
	for _, g := range candidates {
		if len(g.Rows)*g.size > ownJoin || len(g.broad) == 1 && x.isEverything(g.size) {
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
		for _, target := range x.met.Row(list) {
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
		met := x.met.Row(*x.listOf.at(code) - 1)
		if g == nil {
			targets = append(targets, met...)
			continue
		}
		for i := 0; i < len(met) && len(met) < broadSize; i++ { // a group has all that its rows' broad elements meet
			if !g.has(met[i]) {
				targets = append(targets, met[i])
			}
		}
	}
	return targets
}
