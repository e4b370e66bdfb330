package meaning

import (
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/rel"
)

// A target is an element that some set asks for. Those that have the same alternatives are one. A
// graph numbers them.
type graph struct {
	*Rules
	dict    *rel.Dict
	entries rel.Entries

	targets  uint32
	singles  uint32            // the targets that are neither keys nor choices
	among    [][]uint32        // by target: its alternatives, if it has several
	targetOf codeMap           // plus one
	choices  map[string]uint32 // the targets, by their alternatives
	asked    []string          // the texts of the singles, if there are wildcards
}

// A codeMap gives each code a number, which is 0 at first.
type codeMap struct {
	texts, small []uint32
	large        map[uint32]*uint32
}

func (m *codeMap) at(code uint32) *uint32 {
	const smallNumbers = 1 << 20
	list, i := &m.small, int(code)
	switch {
	case code >= rel.FirstText:
		list, i = &m.texts, int(code-rel.FirstText)
	case code >= smallNumbers:
		if m.large == nil {
			m.large = map[uint32]*uint32{}
		}
		if m.large[code] == nil {
			m.large[code] = new(uint32)
		}
		return m.large[code]
	}
	if i >= len(*list) {
		*list = append(*list, make([]uint32, i+1-len(*list))...)
	}
	return &(*list)[i]
}

var errRepeats = fail.Option("Multiset",
	"not supported: {Multiset} with {Implies}, {Wildcards} or {AnyOf}; it is not clear how often an element would be met")

// rewrite returns some sets with targets in place of their elements.
func (g *graph) rewrite(sets *rel.Flat) (*rel.Flat, error) {
	var b rel.Builder
	var targets []uint32
	for row := range uint32(sets.Len()) {
		targets = append(targets[:0], sets.Row(row)...)
		for i, code := range rel.WithoutNulls(targets) {
			if role := g.entries.Role(code); role != rel.Plain && role != rel.Key {
				return nil, errRepeats
			}
			targets[i] = g.target(code)
		}
		b.AddSet(targets)
	}
	return &b.Flat, nil
}

func (g *graph) target(code uint32) uint32 {
	known := g.targetOf.at(code)
	switch {
	case *known != 0:
	case g.entries.Role(code) == rel.Key:
		g.targets++
		*known = g.targets
	default:
		*known = g.choice(g.Alternatives(g.entries.Text(code), g.dict.Folding())) + 1
	}
	return *known - 1
}

// choice returns the target that has some alternatives. If those are several, each is a target too.
func (g *graph) choice(alternatives []string) uint32 {
	name := strings.Join(alternatives, "\x00")
	if target, isKnown := g.choices[name]; isKnown {
		return target
	}
	var own []uint32
	for i := 0; i < len(alternatives) && len(alternatives) > 1; i++ {
		own = append(own, g.choice(alternatives[i:i+1]))
	}
	target := g.targets
	g.targets++
	g.choices[name] = target
	if own != nil {
		g.among = append(append(g.among, make([][]uint32, int(target)-len(g.among))...), own)
		return target
	}
	g.singles++
	if g.Wildcards {
		g.asked = append(g.asked, name)
	}
	return target
}

func (g *graph) hasChoices() bool { return g != nil && g.among != nil }

// alternativesOf returns nil for a target that is a single element.
func (g *graph) alternativesOf(target uint32) []uint32 {
	if g == nil || int(target) >= len(g.among) {
		return nil
	}
	return g.among[target]
}
