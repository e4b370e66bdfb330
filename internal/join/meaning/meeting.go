package meaning

import (
	"context"
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// A Meeting says, for each container, which of the wanted elements it meets. With wildcards, the
// container {s3:*} meets the wanted elements s3:get and s3:put.
type Meeting struct {
	// Asked has the sets that were given, in the codes of Containers.
	Asked []*rel.Flat
	// Containers has for each the elements that it meets, but for those with alternatives, and those that its group meets.
	Containers *rel.Flat

	groups  []*Group    // the containers that meet too much to list it for each of them
	groupOf []*Group    // by container; nil if there are no groups
	graph   *graph      // nil under the plain meaning
	signs   []signature // by container, if many single elements will be asked for
}

// A Group is containers that have the same broad elements, such as "*".
type Group struct {
	Rows []uint32

	broad []uint32 // positions in the lists of what elements meet
	size  int      // of those lists together
	meets []uint64 // a bitmap of targets
}

func (g *Group) has(target uint32) bool {
	return g != nil && g.meets != nil && target < rel.NullElement && g.meets[target/64]>>(target%64)&1 != 0
}

// Following the rules may take so many steps for each element and each implication, and some more.
const stepsForEach, spareSteps = 64, 1 << 26

// Meet finds what some containers meet. The first of the asked sets are those that they are to contain.
func (r *Rules) Meet(
	ctx context.Context, dict *rel.Dict, threads int, containers *rel.Flat, asked ...*rel.Flat,
) (*Meeting, error) {
	if r == nil {
		m := &Meeting{Asked: asked, Containers: containers}
		m.sign(threads)
		return m, nil
	}
	r.prepare(dict)
	g := &graph{Rules: r, dict: dict, entries: dict.Entries(), choices: map[string]uint32{}, nodes: map[string]*node{}}
	m := &Meeting{graph: g}
	for _, sets := range asked {
		rewritten, err := g.rewrite(sets)
		if err != nil {
			return nil, err
		}
		m.Asked = append(m.Asked, rewritten)
	}
	slices.Sort(g.asked)
	g.steps = spareSteps + stepsForEach*(len(containers.Elems)+len(asked[0].Elems)+len(r.Implies))
	x := &expansion{Meeting: m, sets: containers}
	if err := x.findMet(ctx); err != nil {
		return nil, err
	}
	x.findGroups()
	m.Containers = x.expand(threads)
	m.sign(threads)
	return m, ctx.Err()
}

// A signature has a bit for each element of a container. It answers most questions about one that
// is not there, and unlike the sets it stays in the cache.
type signature [2]uint64

func bitOf(target uint32) (word uint32, bit uint64) {
	hash := target * 0x9e3779b1 >> 25
	return hash / 64, 1 << (hash % 64)
}

// sign makes the signatures, if there are further lists or alternatives to ask for.
func (m *Meeting) sign(threads int) {
	hasLists := slices.ContainsFunc(m.Asked[1:], func(f *rel.Flat) bool { return f.Len() > 1 })
	if !hasLists && !m.graph.hasChoices() {
		return
	}
	m.signs = make([]signature, m.Containers.Len())
	sys.Parallel(threads, func(part int) {
		for row, end := m.Containers.Span(threads, part); row < end; row++ {
			var own signature
			for _, target := range m.Containers.Row(row) {
				word, bit := bitOf(target)
				own[word] |= bit
			}
			m.signs[row] = own
		}
	})
}

// Met returns how many of some asked elements a container meets.
func (m *Meeting) Met(container uint32, asked []uint32) (met int) {
	const few = 8
	if len(asked) > few && m.groupOf == nil && !m.graph.hasChoices() {
		return rel.Shared(rel.WithoutNulls(m.Containers.Row(container)), asked)
	}
	for _, target := range asked {
		if m.meets(container, target) {
			met++
		}
	}
	return met
}

func (m *Meeting) meets(container, target uint32) bool {
	if target >= rel.NullElement {
		return false
	}
	if m.groupOf != nil && m.groupOf[container].has(target) {
		return true
	}
	if alternatives := m.graph.alternativesOf(target); alternatives != nil {
		return slices.ContainsFunc(alternatives, func(one uint32) bool { return m.meets(container, one) })
	}
	if word, bit := bitOf(target); m.signs != nil && m.signs[container][word]&bit == 0 {
		return false
	}
	return simd.Subset([]uint32{target}, m.Containers.Row(container))
}

// MetByEach is Met for each container, and for many elements.
func (m *Meeting) MetByEach(asked []uint32) []uint32 {
	serves := make([][]uint32, m.graph.targets) // the asked elements of which each is an alternative
	byGroup := map[*Group]uint32{}
	for _, target := range asked {
		alternatives := m.graph.alternativesOf(target)
		if alternatives == nil {
			alternatives = []uint32{target}
		}
		for _, one := range alternatives {
			serves[one] = append(serves[one], target)
		}
		for _, g := range m.groups {
			if g.has(target) {
				byGroup[g]++
			}
		}
	}
	met, countedFor := make([]uint32, m.Containers.Len()), make([]uint32, m.graph.targets)
	for row := range uint32(len(met)) {
		g := m.groupOfRow(row)
		met[row] = byGroup[g]
		for _, one := range rel.WithoutNulls(m.Containers.Row(row)) {
			for _, target := range serves[one] {
				if countedFor[target] != row+1 && !g.has(target) {
					countedFor[target] = row + 1
					met[row]++
				}
			}
		}
	}
	return met
}

// groupOfRow returns nil for a container that is in none.
func (m *Meeting) groupOfRow(row uint32) *Group {
	if m.groupOf == nil {
		return nil
	}
	return m.groupOf[row]
}

// AppendLacking appends those elements of one of the asked sets, in their own codes, that a container
// does not meet.
func (m *Meeting) AppendLacking(dst []uint32, container uint32, set []uint32) []uint32 {
	if m.graph == nil {
		return rel.AppendDifference(dst, set, rel.WithoutNulls(m.Containers.Row(container)))
	}
	for _, code := range set {
		if code >= rel.NullElement || !m.meets(container, m.graph.target(code)) {
			dst = append(dst, code)
		}
	}
	return dst
}

// Target returns the code that an element of the asked sets has in Asked.
func (m *Meeting) Target(code uint32) uint32 {
	if m.graph == nil {
		return code
	}
	return m.graph.target(code)
}

// AllMet returns Containers, with what each one's group meets as well.
func (m *Meeting) AllMet() *rel.Flat {
	if m.groups == nil {
		return m.Containers
	}
	var all rel.Builder
	for row := range uint32(m.Containers.Len()) {
		all.Elems = append(all.Elems, m.Containers.Row(row)...)
		for target, g := uint32(0), m.groupOf[row]; g != nil && target < m.graph.targets; target++ {
			if g.has(target) {
				all.Elems = append(all.Elems, target)
			}
		}
		all.EndSet()
	}
	return &all.Flat
}
