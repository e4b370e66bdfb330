package extmem

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

// A person is a row with everything that conditions can look at.
type person struct {
	Set, No, Nice []string
	Pay           *int
	Key           int
	ID            string `json:"id"` // long, so that few rows fill a block
}

// A definition answers a question about two tables pair by pair.
type definition struct {
	scjoin.Options
	isKeyed bool
	r, s    []person
}

func (d definition) has(held []string, element string) bool {
	return slices.ContainsFunc(held, func(own string) bool {
		before, after, isPattern := strings.Cut(own, "*") // no word has two
		rest, starts := strings.CutPrefix(element, before)
		return own == element || d.Meaning.Wildcards && isPattern && starts && strings.HasSuffix(rest, after)
	})
}

// met returns how many of some distinct elements a set meets, and how many those are.
func (d definition) met(set, elements []string) (met, size int) {
	held := slices.Clone(set)
	for range d.Meaning.Implies {
		for _, pair := range d.Meaning.Implies {
			if d.has(held, pair[0]) {
				held = append(held, pair[1])
			}
		}
	}
	isSeen := map[string]bool{}
	for _, element := range elements {
		choices := []string{element}
		if d.Meaning.AnyOf != "" {
			choices = slices.Compact(slices.Sorted(strings.SplitSeq(element, d.Meaning.AnyOf)))
		}
		if name := fmt.Sprint(choices); !isSeen[name] {
			isSeen[name] = true
			if slices.ContainsFunc(choices, func(one string) bool { return d.has(held, one) }) {
				met++
			}
		}
	}
	return met, len(isSeen)
}

func (d definition) contains(a, b person) bool {
	met, size := d.met(a.Set, b.Set)
	return met == size && (!d.isKeyed || a.Key == b.Key)
}

func (d definition) roles(pair [2]int) (outer, inner person) {
	if d.Op == scjoin.Within {
		return d.s[pair[1]], d.r[pair[0]]
	}
	return d.r[pair[0]], d.s[pair[1]]
}

func (d definition) holds(pair [2]int) bool {
	outer, inner := d.roles(pair)
	r, s := d.r[pair[0]], d.s[pair[1]]
	met, size := d.met(outer.Set, inner.Set)
	isNear := size-met <= d.Missing || d.MinContainment > 0 && 2*met >= size
	isNear = (isNear && d.Op != scjoin.Overlap || d.Op == scjoin.Overlap && met > 0) && met >= d.MinShared
	isEqual := d.contains(outer, inner) && d.contains(inner, outer)
	excluded, _ := d.met(outer.Set, inner.No)
	isBetween := func(p person) bool {
		return d.contains(outer, p) && !d.contains(p, outer) && d.contains(p, inner) && !d.contains(inner, p)
	}
	switch {
	case !isNear, d.isKeyed && r.Key != s.Key, d.Self && pair[0] == pair[1]:
	case (d.Proper || d.Covers) && isEqual, d.Op == scjoin.Equal && !isEqual, d.Covers && slices.ContainsFunc(d.r, isBetween):
	case d.Excludes != "" && excluded > 0:
	case d.Where != nil && (r.Pay == nil || s.Pay == nil || *r.Pay > *s.Pay || *r.Pay == 9):
	case slices.Contains(d.Where, "s.Pay = r.Pay") && *r.Pay != *s.Pay:
	default:
		return true
	}
	return false
}

// rank returns a pair's keys, the best lowest.
func (d definition) rank(pair [2]int) (keys []float64) {
	outer, inner := d.roles(pair)
	var known []string
	for _, p := range slices.Concat(d.r, d.s) {
		known = append(known, p.Set...)
	}
	met, size := d.met(outer.Set, inner.Set)
	liked, _ := d.met(outer.Set, inner.Nice)
	narrow, _ := d.met(outer.Set, known)
	pay := math.Inf(1)
	if own := d.r[pair[0]].Pay; own != nil {
		pay = float64(*own)
	}
	all := map[string]float64{
		"score":    float64(size-met) / float64(max(size, 1)),
		"shared":   -float64(met),
		"narrow":   float64(narrow),
		"has:Nice": -float64(liked),
		"-r.Pay":   pay,
	}
	for key := range strings.SplitSeq(cmp.Or(d.Rank, "score,shared"), ",") {
		keys = append(keys, all[key])
	}
	return keys
}

func (d definition) pairs() (lines []string) {
	byRow := map[int][][2]int{}
	for r := range d.r {
		for s := range d.s {
			if pair := [2]int{r, s}; d.holds(pair) {
				own := pair[d.Per.Index()]
				byRow[own] = append(byRow[own], pair)
			}
		}
	}
	for _, pairs := range byRow {
		if d.Top > 0 {
			slices.SortStableFunc(pairs, func(a, b [2]int) int { return slices.Compare(d.rank(a), d.rank(b)) })
			pairs = pairs[:min(len(pairs), d.Top)]
		}
		for _, pair := range pairs {
			lines = append(lines, fmt.Sprint(pair[0]+1, " ", pair[1]+1))
		}
	}
	return lines
}

func (d definition) maximal() (lines []string) {
	for i, p := range d.r {
		beats := func(rival person) bool { return d.contains(rival, p) }
		differs := func(rival person) bool { return beats(rival) && !d.contains(p, rival) }
		if !slices.ContainsFunc(d.r[:i], beats) && !slices.ContainsFunc(d.r, differs) {
			lines = append(lines, fmt.Sprint(i+1))
		}
	}
	return lines
}

// So many rows do not fit one block, with so many bytes of working memory.
const leastRows, tinyMemory = 12, 12 << 10

var idPadding = strings.Repeat("-", 300)

func drawDefinition(t *rapid.T) (d definition) {
	plain := []string{"a:x", "a:y", "b:x", "b:y", "7"}
	word := rapid.SampledFrom(append(plain, "*", "a:*", "*:x", "a:x/b:y", "b:y/a:x", "a:x/a:y/7", "b:x/a:y", "7/a:y/b:x/b:y"))
	row := rapid.Custom(func(t *rapid.T) person {
		list := func(most int) []string { return append([]string{}, rapid.SliceOfN(word, 0, most).Draw(t, "list")...) }
		return person{list(4), list(1), list(3), rapid.Ptr(rapid.IntRange(8, 11), true).Draw(t, "pay"),
			rapid.IntRange(0, 1).Draw(t, "key"), ""}
	})
	is := func(what string) bool { return rapid.IntRange(0, 2).Draw(t, what) == 1 }
	isPlain := is("no meaning")
	d.Meaning = &sets.Meaning{Wildcards: !isPlain && !is("no wildcards")}
	for i := 0; !isPlain && i < rapid.IntRange(0, 3).Draw(t, "implications"); i++ {
		d.Meaning.Implies = append(d.Meaning.Implies, [2]string{word.Draw(t, "left"), word.Draw(t, "right")})
	}
	d.r, d.s = rapid.SliceOfN(row, leastRows, 18).Draw(t, "r"), rapid.SliceOfN(row, leastRows, 18).Draw(t, "s")
	d.Op, d.isKeyed, d.Sort = rapid.SampledFrom([]scjoin.Op{scjoin.Contains, scjoin.Within}).Draw(t, "op"), is("keys"), is("sort")
	if d.Self = is("self"); d.Self {
		d.s = d.r
	}
	if is("ordered") {
		d.Proper, d.Covers = is("proper"), d.Self && is("covers")
		if !d.Proper && !d.Covers {
			d.Op = scjoin.Equal
		}
		return d
	}
	when := func(what, value string) string { return map[bool]string{true: value}[is(what)] }
	d.Meaning.AnyOf, d.Excludes = when("any of", "/"), when("excludes", "No")
	if is("where") {
		d.Where = []string{"r.Pay <= s.Pay", "9.0 != r.Pay"}
		if is("equal") {
			d.Where[0] = "s.Pay = r.Pay"
		}
	}
	switch {
	case is("missing"):
		d.Missing = 1
	case is("fraction"):
		d.MinContainment = 0.5
	case is("overlap"):
		d.Op = scjoin.Overlap
	}
	if is("shared") {
		d.MinShared = 2
	}
	if is("top") {
		d.Top, d.Per = 2, rapid.SampledFrom([]scjoin.Side{scjoin.R, scjoin.S}).Draw(t, "per")
		ranks := []string{"", "narrow", "has:Nice,-r.Pay", "-r.Pay,score", "shared,-r.Pay", "score,narrow"}
		d.Rank = rapid.SampledFrom(ranks).Draw(t, "rank")
	}
	return d
}

func (d definition) source(t *rapid.T, rows []person) setio.Source {
	for i := range rows {
		rows[i].ID = fmt.Sprint(idPadding, i+1)
	}
	text, err := json.Marshal(rows)
	require.NoError(t, err)
	source := setio.Source{Reader: bytes.NewReader(text), Options: setio.Options{SetCol: "Set", AsIs: true}}
	if d.isKeyed {
		source.On = "Key"
	}
	return source
}

func TestConditionsMeetTheirDefinitions(t *testing.T) {
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		for range 4 {
			d := drawDefinition(t)
			for _, working := range []int64{0, tinyMemory} {
				opts := Options{Join: d.Options, TempDir: dir, Stats: new(Stats), tuning: tuning{working: working}}
				if working > 0 && !d.Covers {
					opts.Strategy = rapid.SampledFrom([]Strategy{ByBlock, ByElement, BySignature}).Draw(t, "strategy")
				} else if working > 0 {
					continue
				}
				var got []string
				require.NoError(t, Join(t.Context(), d.source(t, d.r), d.source(t, d.s), opts, func(r, s string) bool {
					got = append(got, strings.ReplaceAll(r+" "+s, idPadding, ""))
					return true
				}))
				require.ElementsMatch(t, d.pairs(), got, "%+v %+v", d.Options, d.Meaning)
				if opts.Stats.Strategy == ByBlock { // routing may rightly leave fewer
					require.Greater(t, opts.Stats.Joins, 1, "several blocks were joined")
				}

				count, err := Count(t.Context(), d.source(t, d.r), d.source(t, d.s), opts)
				require.NoError(t, err)
				require.EqualValues(t, len(got), count)

				d := d
				d.Meaning = &sets.Meaning{Implies: d.Meaning.Implies, Wildcards: d.Meaning.Wildcards}
				opts.Join, got = scjoin.Options{Meaning: d.Meaning}, nil
				require.NoError(t, Maximal(t.Context(), d.source(t, d.r), opts, func(part *setio.Table, rows []int) error {
					for _, row := range rows {
						got = append(got, strings.TrimPrefix(part.ID(row), idPadding))
					}
					return nil
				}))
				require.Equal(t, d.maximal(), got)
			}
		}
	})
}

func TestColumnsAreRoutedWithTheirRows(t *testing.T) {
	var text strings.Builder
	for i := range 2000 {
		fmt.Fprintf(&text, `{"set":[%d,%d],"pay":%d}`+"\n", i%500, 500+i%500, i)
	}
	for _, strategy := range []Strategy{ByElement, BySignature} {
		opts := Options{Strategy: strategy, TempDir: t.TempDir(), Stats: new(Stats), tuning: tuning{working: 64 << 10}}
		opts.Join.Where = []string{"r.pay < s.pay"}
		n, err := Count(t.Context(), stream(text.String()), stream(text.String()), opts)
		require.NoError(t, err)
		assert.EqualValues(t, 500*6, n)
		assert.Equal(t, strategy, opts.Stats.Strategy)
		assert.Greater(t, opts.Stats.Partitions, 1)
	}
}

func TestADeepChainOfImplications(t *testing.T) {
	const depth = 200_000
	chain := new(sets.Meaning)
	var heads strings.Builder
	for i := range depth {
		chain.Implies = append(chain.Implies, [2]string{fmt.Sprint("e", i), fmt.Sprint("e", i+1)})
		if i < 1000 {
			fmt.Fprintln(&heads, "e"+fmt.Sprint(i))
		}
	}
	opts, last := Options{Join: scjoin.Options{Meaning: chain}}, fmt.Sprint("e", depth)
	n, err := Count(t.Context(), stream("e0\nother\n"), stream(last), opts)
	require.NoError(t, err)
	assert.EqualValues(t, 1, n)
	n, err = Count(t.Context(), stream(heads.String()), stream(last), opts)
	require.NoError(t, err)
	assert.EqualValues(t, 1000, n)
}
