package near

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
)

// TestSearchFindsWhatComparingEachRowDoes has enough rows for several stretches, with lists alone, bitmaps alone, and both.
func TestSearchFindsWhatComparingEachRowDoes(t *testing.T) {
	simd.EachLevel(func(simd.Level) {
		rapid.Check(t, func(t *rapid.T) {
			pick := func(name string, values ...int) int { return rapid.SampledFrom(values).Draw(t, name) }
			random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
			domain, longest := pick("domain", 3, 40, 2000), pick("longest", 3, 30)
			draw := func() (set []uint32) {
				for range random.IntN(longest + 1) {
					set = append(set, uint32(random.IntN(1+random.IntN(domain))))
				}
				return new(simd.Sorter).Set(set)
			}
			rows, keys := Rows{Sets: new(rel.Flat)}, pick("keys", 1, 1, 3)
			for range pick("rows", 0, 5, 100, 2500) {
				rows.Sets.Append(draw())
				rows.Keys, rows.IsOut = append(rows.Keys, uint32(random.IntN(keys))), append(rows.IsOut, random.IntN(9) == 0)
			}
			if keys == 1 {
				rows.Keys, rows.IsOut = nil, nil
			}
			fraction := float64(pick("tenths", 0, 1, 5)) / 10
			search := Search{Query: Query{
				Measure: Measure(pick("measure", 0, 1, 2)), Top: pick("top", 0, 1, 3, 200),
				Slack:   NewSlack(pick("missing", 0, 2, 1000), fraction).Sharing(pick("shared", 0, 1, 2)),
				Accepts: func(row uint32) bool { return row%7 != 0 },
				Order:   rapid.SampledFrom(orders).Draw(t, "order"),
			}}
			corpus := tuning{rowsPerHolder: pick("rowsPerHolder", 1, 256, 1e6)}.newCorpus(rows, domain, search.Measure)
			for range 3 {
				query, key := draw(), uint32(random.IntN(keys))
				var want []Match
				for row := range uint32(rows.Sets.Len()) {
					m := search.Measure.Match(query, rows.Sets.Row(row), row)
					if search.Slack.Allows(m) && search.Accepts(row) && (keys == 1 || rows.Keys[row] == key && !rows.IsOut[row]) {
						want = append(want, m)
					}
				}
				compare := search.Order.Compare
				if compare == nil {
					compare = Match.Compare
				}
				slices.SortFunc(want, compare)
				want = want[:min(len(want), cmp.Or(search.Top, len(want)))]
				require.Equal(t, want, slices.SortedFunc(slices.Values(corpus.Find(&search, query, key)), compare))
			}
		})
	})
}

// orders has one for each lead. All but the first put the later row first.
var orders = []Order{
	{},
	{ByScore, func(a, b Match) int { return cmp.Or(cmp.Compare(a.Missing(), b.Missing()), cmp.Compare(b.Row, a.Row)) }},
	{ByShared, func(a, b Match) int { return cmp.Or(cmp.Compare(b.Shared, a.Shared), cmp.Compare(b.Row, a.Row)) }},
	{ByOther, func(a, b Match) int { return cmp.Compare(b.Row, a.Row) }},
}
