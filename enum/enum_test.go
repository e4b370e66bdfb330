package enum

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func parse(text string) Bits {
	b := NewBits(len(text))
	for i, c := range text {
		if c == '1' {
			b.Set(i)
		}
	}
	return b
}

func list(length int, texts ...string) Strings {
	s := Strings{Length: length}
	for _, text := range texts {
		s.Words = append(s.Words, parse(text)...)
	}
	return s
}

type query func(dst []uint32, b Bits) ([]uint32, error)

// A trial is a query and its definition, in terms of the ones that only a
// string has and that only the query has.
type trial struct {
	name  string
	ask   query
	holds func(extra, lacking int) bool
}

func questions(t require.TestingT, s Strings) []trial {
	ctx := context.Background()
	subset := func(extra, _ int) bool { return extra == 0 }
	up, err := NewFilter(ctx, s, CountUp)
	require.NoError(t, err)
	qs := []trial{{"filter up", up.Subsets, subset}}
	for _, method := range []Method{ByFilter, ByJump, ByTrie, ByPatricia} {
		e, err := New(ctx, method, s)
		require.NoError(t, err)
		qs = append(qs, trial{string(method), e.Subsets, subset})
		var trie *searches
		switch e := e.(type) {
		case *Trie:
			trie = &e.searches
		case *Patricia:
			trie = &e.searches
		default:
			continue
		}
		qs = append(qs,
			trial{string(method) + " supersets", trie.Supersets, func(_, lacking int) bool { return lacking == 0 }},
			trial{string(method) + " equal", trie.Equal, func(a, b int) bool { return a+b == 0 }})
		for _, d := range []int{1, 2, 7} {
			near := func(dst []uint32, b Bits) ([]uint32, error) { return trie.Near(dst, b, d) }
			qs = append(qs, trial{string(method) + " near", near, func(a, b int) bool { return a+b <= d }})
		}
	}
	return qs
}

// inBatch asks a query as the last of more than one tile. The others have no ones.
func inBatch(p *Patricia, length int) func([]uint32, Bits) ([]uint32, error) {
	const others = 513
	return func(dst []uint32, query Bits) ([]uint32, error) {
		queries := Strings{length, append(make([]uint64, others*len(query)), query...)}
		err := p.SubsetsOfEach(context.Background(), queries, func(queries, strings []uint32) bool {
			if slices.Contains(queries, others) {
				dst = append(dst, strings...)
			}
			return true
		})
		return dst, err
	}
}

func agree(t require.TestingT, length int, texts, queries []string) {
	trie, err := NewPatricia(context.Background(), list(length, texts...))
	require.NoError(t, err)
	inBatches := trial{"patricia in batches", inBatch(trie, length), func(extra, _ int) bool { return extra == 0 }}
	for _, q := range append(questions(t, list(length, texts...)), inBatches) {
		for _, query := range queries {
			if strings.HasPrefix(q.name, "filter") && strings.Count(query, "1") > 12 {
				continue
			}
			var want []uint32
			for i, text := range texts {
				var only [3]int // of the query, neither or both, the string
				for p := range length {
					only[1+text[p]-query[p]]++
				}
				if q.holds(only[2], only[0]) {
					want = append(want, uint32(i))
				}
			}
			got, err := q.ask(nil, parse(query))
			if slices.Sort(got); err != nil || !slices.Equal(want, got) {
				require.Failf(t, q.name, "%s in %v: want %v, got %v, %v", query, texts, want, got, err)
			}
		}
	}
}

func TestAllSmallInputs(t *testing.T) {
	every := []string{"000", "001", "010", "011", "100", "101", "110", "111"}
	for choice := range 6561 { // each string is there 0, 1 or 2 times
		var texts []string
		for i := len(every) - 1; i >= 0; i, choice = i-1, choice/3 {
			texts = append(texts, slices.Repeat(every[i:i+1], choice%3)...)
		}
		agree(t, 3, texts, every)
	}
}

func TestRandomInputs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		length := rapid.SampledFrom([]int{1, 5, 63, 64, 65, 128, 129, 700}).Draw(t, "length")
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		texts := []string{strings.Repeat(rapid.SampledFrom([]string{"0", "0", "1"}).Draw(t, "start"), length)}
		for range rapid.IntRange(0, 60).Draw(t, "strings") {
			text := []byte(texts[rng.IntN(len(texts))])
			for range rng.IntN(4) {
				text[rng.IntN(length)] ^= 1
			}
			texts = append(texts, string(text))
		}
		agree(t, length, texts[len(texts)/4:], texts)
	})
}

// Table 8.1 of the thesis, and the example of section 8.3.1.
func TestThesisExample(t *testing.T) {
	s, r := list(4, "1011", "0110", "0101", "0001"), parse("0111")
	for _, method := range []Method{ByFilter, ByJump, ByTrie, ByPatricia} {
		e, err := New(t.Context(), method, s)
		require.NoError(t, err)
		got, err := e.Subsets(nil, r)
		require.NoError(t, err)
		assert.ElementsMatch(t, []uint32{1, 2, 3}, got)
		if method == ByJump {
			assert.Equal(t, []uint32{1, 2, 3}, got, "the order of the table")
		}
	}
	jumped := NewBits(5)
	subsetAtMost(jumped, parse("10110"), parse("10001"))
	assert.Equal(t, parse("10000"), jumped)

	p, err := NewPatricia(t.Context(), list(4, "0101", "0110", "1011"))
	require.NoError(t, err)
	assert.Len(t, p.nodes, 5, "Figure 8.2")
}

func TestGeneratorsCountInOrder(t *testing.T) {
	r := Bits{0b101, 1 << 63}
	ascending := []Bits{{0, 0}, {0, 1 << 63}, {1, 0}, {1, 1 << 63}, {4, 0}, {4, 1 << 63}, {5, 0}, r}
	for i := range ascending {
		next := ascending[(i+1)%len(ascending)]
		up, down := slices.Clone(ascending[i]), slices.Clone(next)
		stepUp(up, r)
		stepDown(down, r)
		assert.Equal(t, next, up)
		assert.Equal(t, ascending[i], down)
	}
}

func TestQueriesDoNotAllocate(t *testing.T) {
	padding := strings.Repeat("0", 300)
	dst, query := make([]uint32, 0, 8), parse(padding+"0111")
	for _, q := range questions(t, list(304, padding+"1011", padding+"0110", padding+"0111")) {
		assert.Zero(t, testing.AllocsPerRun(100, func() { _, _ = q.ask(dst, query) }), q.name)
	}
}

func TestRefusals(t *testing.T) {
	f, err := New(t.Context(), ByFilter, list(40))
	require.NoError(t, err)
	_, err = f.Subsets(nil, parse(strings.Repeat("1", maxOnes+1)))
	require.ErrorIs(t, err, ErrTooManyOnes)

	for _, q := range questions(t, list(4, "0101")) {
		for _, wrong := range []Bits{nil, NewBits(65), parse("00001")} {
			_, err := q.ask(nil, wrong)
			require.Error(t, err, q.name)
		}
	}
	for _, method := range []Method{ByFilter, ByJump, ByTrie, ByPatricia, "other"} {
		for _, wrong := range []Strings{{}, {65, []uint64{0}}, {4, []uint64{1}}} {
			_, err := New(t.Context(), method, wrong)
			require.Error(t, err)
		}
	}
}
