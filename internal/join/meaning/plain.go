package meaning

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
)

// A Plain join has some of a Meeting's pairs: those in which the contained set lacks at most so many
// elements, and which pass a test.
type Plain struct {
	Containers, Contained *rel.Flat
	// The rows that those sets stand for, in order, or nil if they are all. A contained one may be there
	// several times, with another choice among its alternatives.
	ContainerRows, ContainedRows []uint32

	Missing int                                    // or -1 for the question's own tolerance
	Keeps   func(container, contained uint32) bool // nil for all; it takes positions in the lists above
}

// Joins yields plain joins that together have each pair once. Slack says how many elements may be
// missing from a set of some size.
func (m *Meeting) Joins(slack func(size int) int) iter.Seq[Plain] {
	return func(yield func(Plain) bool) {
		ungrouped := &Group{Rows: m.ungrouped()}
		if m.providers != nil {
			if !m.yieldJoins(ungrouped, slack, yield) {
				return
			}
		} else {
			join := Plain{
				Containers:    m.containersOf(ungrouped),
				ContainerRows: ungrouped.Rows,
				Contained:     m.Asked[0],
				Missing:       -1,
			}
			if !yield(join) {
				return
			}
		}
		for _, g := range m.groups {
			if !m.yieldJoins(g, slack, yield) {
				return
			}
		}
	}
}

// ungrouped returns the containers that are in no group, or nil if that is all.
func (m *Meeting) ungrouped() []uint32 {
	if m.groups == nil {
		return nil
	}
	return slices.DeleteFunc(rel.Sequence(len(m.groupOf)), func(row uint32) bool { return m.groupOf[row] != nil })
}

func (m *Meeting) containersOf(g *Group) *rel.Flat {
	if g.Rows == nil {
		return m.Containers
	}
	return rel.Bounded(*m.Containers, nil, rel.Bounds{}).Gather(g.Rows).Flat()
}

// yieldJoins yields those of a group. The contained sets lose what the group meets, so their sizes no longer tell
// their slack. There is a join for each slack, and another whenever its sets have grown as large as the input.
func (m *Meeting) yieldJoins(g *Group, slack func(size int) int, yield func(Plain) bool) bool {
	asked, containers := m.Asked[0], m.containersOf(g)
	p := &planner{Meeting: m, group: g, slackOf: slack, batches: map[batchKind]*batch{}}
	yieldBatch := func(kind batchKind) bool {
		b := p.batches[kind]
		delete(p.batches, kind)
		join := Plain{
			Containers:    containers,
			ContainerRows: g.Rows,
			Contained:     &b.sets.Flat,
			ContainedRows: b.rows,
			Missing:       kind.slack,
		}
		if kind.way != settled {
			join.Keeps = b.keeps
		}
		return b.sets.Len() == 0 || yield(join)
	}
	fullSize := len(asked.Elems) + asked.Len() + len(containers.Elems)
	for row := range uint32(asked.Len()) {
		kind := p.add(row)
		if b := p.batches[kind]; len(b.sets.Elems)+b.sets.Len() > fullSize && !yieldBatch(kind) {
			return false
		}
	}
	byKind := func(a, b batchKind) int { return cmp.Or(cmp.Compare(a.way, b.way), cmp.Compare(a.slack, b.slack)) }
	for _, kind := range slices.SortedFunc(maps.Keys(p.batches), byKind) {
		if !yieldBatch(kind) {
			return false
		}
	}
	return true
}
