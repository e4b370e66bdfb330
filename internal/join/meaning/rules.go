// Package meaning works out which elements a set meets, under implications, wildcards and
// alternatives. It rewrites two relations so that plain containment gives that answer.
package meaning

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/sets"
)

// Rules are a sets.Meaning that is ready for any number of joins. Nil stands for the plain one.
type Rules struct {
	sets.Meaning
	memory int64 // of a join, or zero
	growth int   // how many times as large the containers may get by being written out with what they meet

	once    sync.Once
	implied map[string][]string
	lefts   []string // the keys of that, sorted, if there are wildcards
}

// NewRules returns nil for a meaning that changes nothing.
func NewRules(m *sets.Meaning) *Rules {
	if m == nil || len(m.Implies) == 0 && !m.Wildcards && m.AnyOf == "" {
		return nil
	}
	return &Rules{Meaning: *m, growth: 16}
}

// Within returns the rules, which will now keep to a join's working memory.
func (r *Rules) Within(memory int64) *Rules {
	if r != nil {
		r.memory = memory
	}
	return r
}

// prepare indexes the implications, spelled as a dictionary has its elements.
func (r *Rules) prepare(dict *rel.Dict) {
	r.once.Do(func() {
		r.implied = make(map[string][]string, len(r.Implies))
		for _, pair := range r.Implies {
			left := rel.Normalize(pair[0], dict.Folding())
			r.implied[left] = append(r.implied[left], rel.Normalize(pair[1], dict.Folding()))
		}
		if r.Wildcards {
			r.lefts = slices.Sorted(maps.Keys(r.implied))
		}
	})
}

// Alternatives returns those of an element, sorted. One without any is its own.
func (r *Rules) Alternatives(element string, folding rel.Folding) []string {
	if r == nil {
		return []string{element}
	}
	separator := r.AnyOf
	if strings.TrimSpace(separator) == separator {
		separator = rel.Normalize(separator, folding)
	}
	if separator == "" || !strings.Contains(element, separator) {
		return []string{element}
	}
	var all []string
	for part := range strings.SplitSeq(element, separator) {
		if part = strings.TrimSpace(part); part != "" {
			all = append(all, part)
		}
	}
	if all == nil {
		return []string{element}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// AppendExtra appends those elements of a container that a set does not have, even as an alternative.
func (r *Rules) AppendExtra(dst []uint32, dict *rel.Dict, container, asked []uint32) []uint32 {
	before := len(dst)
	dst = rel.AppendDifference(dst, container, rel.WithoutNulls(asked))
	if r == nil || r.AnyOf == "" {
		return dst
	}
	texts := dict.Texts()
	var alternatives []string
	for _, code := range rel.WithoutNulls(asked) {
		alternatives = append(alternatives, r.Alternatives(texts.Text(code), dict.Folding())...)
	}
	isAsked := func(code uint32) bool {
		return code < rel.NullElement && slices.Contains(alternatives, texts.Text(code))
	}
	return dst[:before+len(slices.DeleteFunc(dst[before:], isAsked))]
}
