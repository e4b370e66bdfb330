package meaning

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/sets"
)

// A naive meaning works on texts, one pair of sets at a time.
type naive struct{ sets.Meaning }

func (n naive) has(held []string, element string) bool {
	return slices.ContainsFunc(held, func(own string) bool {
		pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(own), `\*`, ".*") + "$"
		return own == element || n.Wildcards && strings.Contains(own, "*") && compiled(pattern).MatchString(element)
	})
}

var patterns = map[string]*regexp.Regexp{}

func compiled(pattern string) *regexp.Regexp {
	if patterns[pattern] == nil {
		patterns[pattern] = regexp.MustCompile(pattern)
	}
	return patterns[pattern]
}

func (n naive) met(container, asked []string) (met int) {
	held := slices.Clone(container)
	for range n.Implies {
		for _, pair := range n.Implies {
			if n.has(held, pair[0]) && !slices.Contains(held, pair[1]) {
				held = append(held, pair[1])
			}
		}
	}
	for _, element := range asked {
		if slices.ContainsFunc(strings.Split(element, "/"), func(one string) bool { return n.has(held, one) }) {
			met++
		}
	}
	return met
}

func flatOf(dict *rel.Dict, rows [][]string) *rel.Flat {
	var b rel.Builder
	b.UseDict(dict)
	for _, row := range rows {
		for _, element := range row {
			b.AddString(element)
		}
		b.EndSet()
	}
	return &b.Flat
}

func pairsOf(m *Meeting, slack func(int) int) (pairs [][2]uint32) {
	number := func(rows []uint32, position uint32) uint32 {
		if rows == nil {
			return position
		}
		return rows[position]
	}
	for join := range m.Joins(slack) {
		for r := range uint32(join.Containers.Len()) {
			for s := range uint32(join.Contained.Len()) {
				missing := join.Missing
				if missing < 0 {
					missing = slack(join.Contained.Size(s))
				}
				if rel.Lacks(join.Containers.Row(r), join.Contained.Row(s), missing) && (join.Keeps == nil || join.Keeps(r, s)) {
					pairs = append(pairs, [2]uint32{number(join.ContainerRows, r), number(join.ContainedRows, s)})
				}
			}
		}
	}
	slices.SortFunc(pairs, func(a, b [2]uint32) int { return slices.Compare(a[:], b[:]) })
	return pairs
}

// Without growth, every element that meets two others is a token or makes a group. Many containers make it worth branching.
func TestThePlainJoinsHaveEachPairOnce(t *testing.T) {
	words := []string{"ax", "ay", "az", "bx", "by", "c", "d", "e"}
	held := rapid.SampledFrom(slices.Concat(words, words, []string{"a*", "*x", "b*", "*"}))
	asked := rapid.SampledFrom(slices.Concat(words, []string{"ax/c", "by/d", "c/d/e", "ay/bx", "az/none"}))
	rapid.Check(t, func(t *rapid.T) {
		n := naive{sets.Meaning{Wildcards: rapid.Bool().Draw(t, "wildcards"), AnyOf: "/"}}
		for range rapid.IntRange(0, 5).Draw(t, "implications") {
			n.Implies = append(n.Implies, [2]string{held.Draw(t, "left"), held.Draw(t, "right")})
		}
		r := rapid.SliceOfN(rapid.SliceOfN(held, 0, 4), 1, 20).Draw(t, "r")
		r = slices.Repeat(r, rapid.SampledFrom([]int{1, 30}).Draw(t, "copies"))
		s := rapid.SliceOfN(rapid.SliceOfNDistinct(asked, 0, 5, rapid.ID), 1, 12).Draw(t, "s")
		rules, dict := NewRules(&n.Meaning), sets.NewDict()
		rules.growth = rapid.SampledFrom([]int{0, 16}).Draw(t, "growth")
		m, err := rules.Meet(t.Context(), dict, 2, flatOf(dict, r), flatOf(dict, s))
		require.NoError(t, err)

		most := rapid.IntRange(0, 2).Draw(t, "missing")
		var want [][2]uint32
		all := m.AllMet(cmp.Compare)
		for j := range uint32(len(s)) {
			byEach := m.MetByEach(m.Asked[0].Row(j))
			for i := range uint32(len(r)) {
				met := n.met(r[i], s[j])
				counted := [...]int{m.Met(i, m.Asked[0].Row(j)), int(byEach[i]), rel.Shared(all.Row(i), m.Asked[0].Row(j))}
				if g := m.groupOfRow(i); g != nil && g.meetsAll && all.Size(i) == 0 {
					counted[2] = met
				}
				require.Equal(t, [...]int{met, met, met}, counted)
				if len(s[j])-met <= most {
					want = append(want, [2]uint32{i, j})
				}
			}
		}
		slices.SortFunc(want, func(a, b [2]uint32) int { return slices.Compare(a[:], b[:]) })
		require.Equal(t, want, pairsOf(m, func(size int) int { return min(size, most) }))
	})
}

func TestAnIndexedLexiconFindsTheSameTexts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		texts := rapid.SliceOfNDistinct(rapid.StringMatching("[abc\x00]{1,5}"), 20, 60, rapid.ID).Draw(t, "texts")
		slices.Sort(texts)
		pattern := rapid.StringMatching(`[ab]?\*[abc*]{0,4}`).Draw(t, "pattern")
		var got []string
		(&lexicon{sorted: texts, tried: math.MaxInt32}).eachMatch(pattern, func(text string) { got = append(got, text) })
		differs := func(text string) bool { return !naive{sets.Meaning{Wildcards: true}}.has([]string{pattern}, text) }
		require.ElementsMatch(t, slices.DeleteFunc(slices.Clone(texts), differs), got)
	})
}

func TestALongChainOfWantedElementsIsRefusedWithinTheMemory(t *testing.T) {
	var chain sets.Meaning
	var rows [][]string
	for i := range 1000 {
		chain.Implies = append(chain.Implies, [2]string{fmt.Sprint("e", i), fmt.Sprint("e", i+1)})
		rows = append(rows, []string{fmt.Sprint("e", i)})
	}
	dict := sets.NewDict()
	_, err := NewRules(&chain).Within(1<<20).Meet(t.Context(), dict, 1, flatOf(dict, rows), flatOf(dict, rows))
	require.ErrorIs(t, err, fault.ErrLimit)

	chain.Implies = append(chain.Implies, [2]string{"e1000", "e0"}) // synonyms share one list
	_, err = NewRules(&chain).Within(1<<20).Meet(t.Context(), dict, 1, flatOf(dict, rows), flatOf(dict, rows))
	require.NoError(t, err)
}
