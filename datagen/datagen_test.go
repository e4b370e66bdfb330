package datagen

import (
	"crypto/sha256"
	"fmt"
	"iter"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/testkit"
)

func collect(rows iter.Seq[[]uint32]) (all [][]uint32) {
	for set := range rows {
		all = append(all, slices.Clone(set))
	}
	return all
}

func generate(t *testing.T, spec Spec) [][]uint32 {
	t.Helper()
	rows, err := Sets(spec)
	require.NoError(t, err)
	return collect(rows)
}

// fits is Pearson's χ² test against weights for 0 to n-1. Neighbours are pooled
// until 20 are expected, and the statistic may be four deviations above its mean.
func fits(samples []int, n int, weight func(k int) float64) bool {
	counts, total := make([]float64, n), 0.0
	for k := range n {
		total += weight(k)
	}
	for _, k := range samples {
		if k >= n || weight(k) == 0 {
			return false
		}
		counts[k]++
	}
	var chi, cells, seen, expected float64
	for k := range n {
		seen, expected = seen+counts[k], expected+weight(k)/total*float64(len(samples))
		if expected >= 20 {
			chi, cells, seen, expected = chi+(seen-expected)*(seen-expected)/expected, cells+1, 0, 0
		}
	}
	return chi < cells+4*math.Sqrt(2*cells)
}

func poissonLaw(mean float64) func(int) float64 {
	return func(k int) float64 {
		factorial, _ := math.Lgamma(float64(k + 1))
		return math.Exp(float64(k)*math.Log(mean) - mean - factorial)
	}
}

func zipfLaw(first, last int, skew float64) func(int) float64 {
	return func(k int) float64 {
		if k < first || k > last {
			return 0
		}
		return math.Pow(float64(k+1-first), -skew)
	}
}

func flat(low, high int) func(int) float64 {
	return func(k int) float64 {
		if k < low || k > high {
			return 0
		}
		return 1
	}
}

func TestDistributions(t *testing.T) {
	const rows, domain = 60_000, 5000
	for _, c := range []struct {
		spec       Spec
		law, wrong func(int) float64
	}{
		{Spec{Size: 16}, flat(8, 24), flat(8, 25)},
		{Spec{Size: 16, Sizes: Fixed}, flat(16, 16), flat(15, 16)},
		{Spec{Size: 16, Sizes: Poisson}, poissonLaw(16), poissonLaw(16.3)},
		{Spec{Size: 200, Sizes: Zipf, Skew: 1.3}, zipfLaw(1, 200, 1.3), zipfLaw(1, 200, 1.35)},
		{Spec{Elements: Uniform}, flat(0, domain-1), zipfLaw(0, domain, 0.2)},
		{Spec{Elements: Poisson}, poissonLaw(domain / 2), poissonLaw(domain/2 + 5)},
		{Spec{Elements: Zipf}, zipfLaw(0, domain, 1), zipfLaw(0, domain, 1.05)},
		{Spec{Elements: Zipf, Skew: 0.6}, zipfLaw(0, domain, 0.6), zipfLaw(0, domain, 0.7)},
	} {
		spec := c.spec
		if spec.Rows, spec.Domain, spec.Seed = rows, domain, 7; spec.Elements != "" {
			spec.Size = 1
		}
		var samples []int
		for _, set := range generate(t, spec) {
			require.True(t, simd.Ascending(set))
			if samples = append(samples, len(set)); spec.Elements != "" {
				samples[len(samples)-1] = int(set[0])
			}
		}
		assert.True(t, fits(samples, domain, c.law), "%+v", spec)
		assert.False(t, fits(samples, domain, c.wrong), "the test must tell a near miss: %+v", spec)
	}
}

func TestPlanted(t *testing.T) {
	spec := Spec{Rows: 600, Size: 12, Domain: 1 << 30, Planted: 0.25}
	r, s, err := Pair(spec)
	require.NoError(t, err)
	assert.InDelta(t, 150, len(testkit.Pairs(collect(r), collect(s), testkit.Contains)), 40)

	rows, within := generate(t, spec), map[int]bool{}
	for _, p := range testkit.Pairs(rows, rows, testkit.Contains) {
		if p.R < p.S {
			within[p.S] = true
		}
	}
	assert.InDelta(t, 150, len(within), 40)
}

// Users rely on a seed to give the same data for good. These digests must not change.
func TestOutputIsFixed(t *testing.T) {
	for d, want := range map[Distribution]string{Uniform: "8cc803c3d19d129e", Poisson: "d3e17640018603f7",
		Zipf: "f9ae42d2bf83a0c3"} {
		rows := generate(t, Spec{Rows: 2000, Size: 20, Domain: 100_000, Sizes: d, Elements: d, Skew: 0.8, Planted: 0.1, Seed: 1})
		assert.Equal(t, want, fmt.Sprintf("%.8x", sha256.Sum256(fmt.Append(nil, rows))))
	}
}

func TestPower(t *testing.T) {
	for _, x := range []float64{0.97, 1, 2, 1234.5, 1 << 32} {
		for _, y := range []float64{-16, -1, -0.6, 0.01, 3} {
			assert.InEpsilon(t, math.Pow(x, y), power(x, y), 1e-12)
		}
	}
}

func TestLimits(t *testing.T) {
	assert.Equal(t, [][]uint32{{0, 1, 2, 3, 4}}, generate(t, Spec{Rows: 1, Size: 5, Domain: 5, Sizes: Fixed, Elements: Zipf}))
	assert.Len(t, generate(t, Spec{Rows: 9, Size: 1, Domain: 1, Sizes: Poisson, Elements: Poisson}), 9)
	for _, spec := range []Spec{
		{}, {Domain: 9, Rows: -1}, {Domain: 9, Size: 7}, {Domain: 9, Planted: 2}, {Domain: 9, Skew: math.NaN()},
		{Domain: 9, Sizes: Zipf}, {Domain: 9, Elements: Fixed}, {Domain: 9, Sizes: "normal"},
		{Domain: 1 << 14, Size: 1024, Elements: Poisson}, {Domain: 1 << 20, Size: 100, Elements: Zipf, Skew: 8},
	} {
		_, err := Sets(spec)
		require.Error(t, err, "%+v", spec)
	}
}
