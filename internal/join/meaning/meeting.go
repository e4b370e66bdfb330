package meaning

import (
	"cmp"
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
	// A code beyond the targets is a token, which stands for all that one broad element meets.
	Containers *rel.Flat

	providers *rel.Flat // by target: the codes of Containers that meet it; nil if each meets only itself
	holders   []uint32  // by such a code: how many containers have it

	groups  []*Group    // the containers that meet too much to list it for each of them
	groupOf []*Group    // by container; nil if there are no groups
	graph   *graph      // nil under the plain meaning
	signs   []signature // by container, if many single elements will be asked for
}

// A Group is containers that have the same broad elements, such as "*".
type Group struct {
	Rows []uint32

	broad    []uint32 // positions in the lists of what elements meet
	size     int      // of those lists together
	meets    []uint64 // a bitmap of targets
	meetsAll bool
}

func (g *Group) has(target uint32) bool {
	return g != nil && g.meets != nil && target < rel.NullElement && g.meets[target/64]>>(target%64)&1 != 0
}

// What the elements meet is held as lists. They may have an entry for every so many bytes of the working memory.
const memoryForAStep = 64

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
	g := &graph{Rules: r, dict: dict, entries: dict.Entries(), choices: map[string]uint32{}}
	m := &Meeting{graph: g}
	for _, sets := range asked {
		rewritten, err := g.rewrite(sets)
		if err != nil {
			return nil, err
		}
		m.Asked = append(m.Asked, rewritten)
	}
	memory := cmp.Or(r.memory, sys.BudgetOrFree(0))
	reach, err := g.findReach(ctx, containers, len(containers.Elems)+int(memory/memoryForAStep))
	if err != nil {
		return nil, err
	}
	x := &expansion{Meeting: m, reach: reach, sets: containers}
	x.chooseBroadSize(min(r.growth*len(containers.Elems), max(2*len(containers.Elems), int(memory/memoryForAStep))))
	x.findGroups()
	m.Containers = x.expand(threads)
	x.findProviders()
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
	if !hasLists && m.providers == nil {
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
	if len(asked) > few && m.groupOf == nil && m.providers == nil {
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
	if m.providers != nil {
		return m.firstHeld(container, m.providers.Row(target)) >= 0
	}
	return m.holds(container, target)
}

func (m *Meeting) holds(container, code uint32) bool {
	if word, bit := bitOf(code); m.signs != nil && m.signs[container][word]&bit == 0 {
		return false
	}
	return simd.Subset([]uint32{code}, m.Containers.Row(container))
}

// firstHeld returns the position of the first of some codes that a container has, or -1.
func (m *Meeting) firstHeld(container uint32, codes []uint32) int {
	const few = 4
	if len(codes) <= few || len(codes) <= m.Containers.Size(container) {
		return slices.IndexFunc(codes, func(code uint32) bool { return m.holds(container, code) })
	}
	for _, code := range m.Containers.Row(container) {
		if at, isThere := slices.BinarySearch(codes, code); isThere {
			return at
		}
	}
	return -1
}

// served returns, for each code of the containers, those of some targets that it meets.
func (m *Meeting) served(targets []uint32) rel.Flat {
	var byTarget rel.Flat
	for _, target := range targets {
		if m.providers == nil {
			byTarget.Append([]uint32{target})
		} else {
			byTarget.Append(m.providers.Row(target))
		}
	}
	served := byTarget.Invert(max(int(m.graph.targets), len(m.holders)))
	for i, position := range served.Elems {
		served.Elems[i] = targets[position]
	}
	return served
}

// MetByEach is Met for each container, and for many elements.
func (m *Meeting) MetByEach(asked []uint32) []uint32 {
	served, byGroup := m.served(asked), map[*Group]uint32{}
	for _, target := range asked {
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
			for _, target := range served.Row(one) {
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

// AllMet returns, for each container, all the targets that it meets. Of those that meet everything, only the first in
// some order gets them, and the others get none.
func (m *Meeting) AllMet(order func(a, b uint32) int) *rel.Flat {
	if m.groups == nil && m.providers == nil {
		return m.Containers
	}
	var (
		all      rel.Builder
		almighty []uint32
		first    uint32
	)
	for _, g := range m.groups {
		if g.meetsAll {
			almighty = append(almighty, g.Rows...)
		}
	}
	if slices.Sort(almighty); almighty != nil {
		first = slices.MinFunc(almighty, order)
	}
	served := m.served(rel.Sequence(int(m.graph.targets)))
	for row := range uint32(m.Containers.Len()) {
		if g := m.groupOfRow(row); g != nil && g.meetsAll && row != first {
			all.EndSet()
			continue
		}
		set := m.Containers.Row(row)
		for _, code := range rel.WithoutNulls(set) {
			all.Elems = append(all.Elems, served.Row(code)...)
		}
		all.Elems = append(all.Elems, set[len(rel.WithoutNulls(set)):]...)
		for target, g := uint32(0), m.groupOfRow(row); g != nil && target < m.graph.targets; target++ {
			if g.has(target) {
				all.Elems = append(all.Elems, target)
			}
		}
		all.EndSet()
	}
	return &all.Flat
}
