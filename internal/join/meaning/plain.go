package meaning

import (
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
		if m.graph.hasChoices() {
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

// yieldJoins yields those of a group. The contained sets lose what the group meets, so their sizes no
// longer tell their slack. There is a join for each slack.
func (m *Meeting) yieldJoins(g *Group, slack func(size int) int, yield func(Plain) bool) bool {
	asked, bySlack := m.Asked[0], map[int]*variants{}
	for row := range uint32(asked.Len()) {
		allowed := slack(asked.Size(row))
		if bySlack[allowed] == nil {
			bySlack[allowed] = &variants{Meeting: m, group: g, slack: allowed}
		}
		bySlack[allowed].add(row)
	}
	containers := m.containersOf(g)
	for _, allowed := range slices.Sorted(maps.Keys(bySlack)) {
		v := bySlack[allowed]
		join := Plain{
			Containers:    containers,
			ContainerRows: g.Rows,
			Contained:     &v.sets.Flat,
			ContainedRows: v.rows,
			Missing:       allowed,
		}
		if v.hasChoices {
			join.Keeps = v.keeps
		}
		if !yield(join) {
			return false
		}
	}
	return true
}

// variants are contained sets without alternatives. A set has one for each way to choose among those of
// its first few choices. The other choices are left out, and checked for each pair.
type variants struct {
	*Meeting
	group *Group
	slack int

	sets       rel.Builder
	rows       []uint32
	picks      []uint32 // by variant: which alternative it has of each choice, as the digits of a number
	hasChoices bool

	plain, choices, set []uint32
}

// mostVariants bounds those of one set, unless its first choice alone has more.
const mostVariants = 16

// branches returns how many ways there are to choose once a further choice is taken, or 0 if it is not.
func (v *variants) branches(ways int, choice uint32) int {
	if more := ways * len(v.graph.alternativesOf(choice)); ways == 1 || more <= mostVariants {
		return more
	}
	return 0
}

func (v *variants) add(row uint32) {
	v.plain, v.choices = v.plain[:0], v.choices[:0]
	ways := 1
	for _, target := range v.Asked[0].Row(row) {
		switch {
		case v.group.has(target):
		case v.graph.alternativesOf(target) == nil:
			v.plain = append(v.plain, target)
		default:
			v.hasChoices = true
			if more := v.branches(ways, target); more > 0 {
				ways, v.choices = more, append(v.choices, target)
			}
		}
	}
	for pick := range ways {
		v.set = append(v.set[:0], v.plain...)
		for i, digits := 0, pick; i < len(v.choices); i++ {
			alternatives := v.graph.alternativesOf(v.choices[i])
			v.set, digits = append(v.set, alternatives[digits%len(alternatives)]), digits/len(alternatives)
		}
		v.sets.AddSet(v.set)
		v.rows, v.picks = append(v.rows, row), append(v.picks, uint32(pick))
	}
}

// keeps lets a pair pass only with the variant that has the first alternatives which are met.
func (v *variants) keeps(container, variant uint32) bool {
	if v.group.Rows != nil {
		container = v.group.Rows[container]
	}
	asked, digits, ways := v.Asked[0].Row(v.rows[variant]), int(v.picks[variant]), 1
	isSettled := v.slack == 0 // the join has found that all is met
	for _, target := range asked {
		alternatives := v.graph.alternativesOf(target)
		if alternatives == nil || v.group.has(target) {
			continue
		}
		more := v.branches(ways, target)
		if more == 0 {
			isSettled = false
			continue
		}
		picked := digits % len(alternatives)
		isMet := func(alternative uint32) bool { return v.meets(container, alternative) }
		if picked > 0 && (slices.ContainsFunc(alternatives[:picked], isMet) || !isSettled && !isMet(alternatives[picked])) {
			return false
		}
		if picked == 0 && v.slack > 0 && !isMet(alternatives[0]) && slices.ContainsFunc(alternatives[1:], isMet) {
			return false
		}
		ways, digits = more, digits/len(alternatives)
	}
	return isSettled || len(asked)-v.Met(container, asked) <= v.slack
}
