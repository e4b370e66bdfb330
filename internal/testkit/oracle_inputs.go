package testkit

import (
	"math"
	"math/rand/v2"
	"slices"

	"pgregory.net/rapid"
)

// Rows is a relation as tests write it.
type Rows = [][]int64

// PowerSet returns every subset of the numbers below domain.
func PowerSet(domain int) Rows {
	rows := make(Rows, 1<<domain)
	for mask := range rows {
		for e := range domain {
			if mask>>e&1 == 1 {
				rows[mask] = append(rows[mask], int64(e))
			}
		}
	}
	return rows
}

// AllRelations returns every list of at most n subsets of the numbers below domain.
func AllRelations(n, domain int) []Rows {
	all := []Rows{nil}
	for i := 0; len(all[i]) < n; i++ {
		for _, set := range PowerSet(domain) {
			all = append(all, append(slices.Clone(all[i]), set))
		}
	}
	return all
}

// Relations draws two relations of at most mostRows rows. The shapes include empty
// relations and sets, repeats, equal sets, skew, elements that only one side has,
// a set far longer than the rest, and elements of any magnitude.
func Relations(t *rapid.T, mostRows int) (r, s Rows) {
	rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	domain := rapid.SampledFrom([]int{1, 3, 8, 40, 300, 5000}).Draw(t, "domain")
	size := rapid.SampledFrom([]int{2, 5, 12, 70}).Draw(t, "size")
	skew := rapid.SampledFrom([]float64{1, 2, 5}).Draw(t, "skew")
	scale := rapid.SampledFrom([]int64{1, 1, 1, 400_009, 1 << 32, -3}).Draw(t, "scale")
	derived := rapid.SampledFrom([]float64{0, 0.3, 0.7, 1}).Draw(t, "derived")
	var earlier Rows
	draw := func(name string) Rows {
		rows := make(Rows, rapid.IntRange(0, mostRows).Draw(t, name))
		for i := range rows {
			n := rng.IntN(size + 1)
			if rng.IntN(50) == 0 {
				n *= 30
			}
			if len(earlier) > 0 && rng.Float64() < derived { // a copy, a part or a near copy
				dropped := float64(rng.IntN(3)) * 0.2
				rows[i] = slices.DeleteFunc(slices.Clone(earlier[rng.IntN(len(earlier))]), func(int64) bool {
					return rng.Float64() < dropped
				})
				n = rng.IntN(4) / 3
			}
			for range n {
				rows[i] = append(rows[i], scale*int64(math.Pow(rng.Float64(), skew)*float64(domain)))
			}
			earlier = append(earlier, rows[i])
		}
		return rows
	}
	return draw("rows of R"), draw("rows of S")
}

// Extremes returns relations that strain a join when joined with themselves.
func Extremes() map[string]Rows {
	count := func(n int) []int64 {
		set := make([]int64, n)
		for i := range set {
			set[i] = int64(i)
		}
		return set
	}
	var chain, star Rows
	for i := range 150 {
		chain, star = append(chain, count(i)), append(star, []int64{0, int64(i), int64(i / 2)})
	}
	return map[string]Rows{
		"all equal":    slices.Repeat(Rows{{3, 1, 2}}, 600),
		"all empty":    make(Rows, 70),
		"chain":        chain,
		"one in all":   star,
		"power set":    PowerSet(8),
		"one huge set": {{5, 99_999}, count(100_000), {}, {100_000}, count(99_999)},
		"widest values": {{math.MaxInt64, math.MinInt64}, {math.MaxInt64}, {1<<32 + 1}, {1}, {1<<31 - 1, 1 << 31},
			{1 << 31}, {-1}, {1<<32 - 1}},
	}
}
