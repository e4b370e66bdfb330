package pivot

import (
	"context"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/testkit"
	"github.com/scjoin/scjoin/sets"
)

// recording returns the join under a tuning, and notes the kernels that it uses.
func recording(t tuning, used map[string]bool) testkit.Join {
	return func(ctx context.Context, job sets.Job) error {
		stats, err := t.join(ctx, job)
		for _, name := range stats.Kernels {
			used[name] = true
		}
		return err
	}
}

func TestDefaults(t *testing.T) {
	simd.EachLevel(func(l simd.Level) {
		t.Run(l.String(), func(t *testing.T) { testkit.Suite(t, recording(defaults, map[string]bool{}), testkit.Contains) })
	})
}

func TestEachKernelOnAllSmallInputs(t *testing.T) {
	for _, c := range []struct {
		lightMembers, patience int
		sweepBias              float64
		kernels                []string
	}{
		{64, 100, 0, []string{"list", "probe"}},
		{0, 1e6, 0, []string{"list", "sieve"}},
		{0, 0, 0, []string{"head", "list", "matrix", "sieve"}},
		{64, 100, 1e9, []string{"list", "sweep"}},
	} {
		simd.EachLevel(func(simd.Level) {
			forced, used := defaults, map[string]bool{}
			forced.lightMembers, forced.tileRows, forced.patience = c.lightMembers, 1, c.patience
			forced.sweepBias = c.sweepBias
			testkit.Small(t, recording(forced, used), testkit.Contains)
			require.Equal(t, c.kernels, slices.Sorted(maps.Keys(used)))
		})
	}
}

func TestAnyTuningIsExact(t *testing.T) {
	simd.EachLevel(func(simd.Level) {
		rapid.Check(t, func(t *rapid.T) {
			pick := func(name string, values ...int) int { return rapid.SampledFrom(values).Draw(t, name) }
			tuned := tuning{
				lightMembers: pick("lightMembers", 0, 2, 64),
				lightPairs:   pick("lightPairs", 0, 20, 1e6),
				trialStride:  pick("trialStride", 1, 128),
				sampleAbove:  pick("sampleAbove", 0, 1e6),
				mostSlots:    pick("mostSlots", 32, 1<<20),
				longSet:      pick("longSet", 0, 64),
				keys:         pick("keys", 1, 3, 8),
				falseMatches: float64(pick("falseMatches", 0, 1)),
				tileRows:     pick("tileRows", 1, 7, 65, simd.TileRows),
				patience:     pick("patience", 0, 100, 1e5),
				sortAbove:    pick("sortAbove", 0, 100),
				headWords:    pick("headWords", 1, 64),
				largeClass:   pick("largeClass", 2, 64),
				sweepBias:    float64(pick("sweepBias", 0, 0, 1e9)),
				taskCost:     pick("taskCost", 1, 1e5),
			}
			r, s := testkit.Relations(t, pick("rows", 30, 200, 700))
			testkit.Agree(t, recording(tuned, map[string]bool{}), testkit.Contains, r, s, pick("threads", 1, 2, 3, 8))
		})
	})
}

// Enough rows for sampling, several tiles a group, and the parallel counting sort.
func TestLargeInput(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	const rows, domain = 1 << 16, 14
	var (
		relation [][]int
		holders  [1 << domain]int64
	)
	masks := make([]int, rows)
	for i := range masks {
		masks[i] = rng.IntN(1 << domain)
		holders[masks[i]]++
		relation = append(relation, nil)
		for e := range domain {
			if masks[i]>>e&1 == 1 {
				relation[i] = append(relation[i], e)
			}
		}
	}
	for e := range domain { // sums over supersets
		for mask := range holders {
			if mask>>e&1 == 0 {
				holders[mask] += holders[mask|1<<e]
			}
		}
	}
	for _, threads := range []int{1, 2, 3, 4} {
		tuned := defaults
		tuned.sweepBias = 1e9 * float64(threads%2)
		var counts [][]int64
		progress, r := 0.0, sets.FromInts(relation)
		_, err := tuned.join(t.Context(),
			sets.Job{R: r, S: r, Threads: threads, Progress: func(f float64) { progress = f }, NewSink: func() sets.Sink {
				mine := make([]int64, rows)
				counts = append(counts, mine)
				return func(b sets.Block) bool {
					for _, s := range b.S {
						mine[s] += int64(len(b.R))
					}
					return true
				}
			}})
		require.NoError(t, err)
		require.InDelta(t, 1, progress, 1e-6)
		for s, mask := range masks {
			var got int64
			for _, mine := range counts {
				got += mine[s]
			}
			require.Equal(t, holders[mask], got)
		}
	}
}

func TestASweepThatOnlyCounts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tuned := defaults
		tuned.sweepBias, tuned.tileRows = 1e9, rapid.SampledFrom([]int{1, 7, simd.TileRows}).Draw(t, "tileRows")
		r, s := testkit.Relations(t, 200)
		var got engine.Counter
		job := sets.Job{R: sets.FromInts(r), S: sets.FromInts(s), Threads: rapid.IntRange(1, 3).Draw(t, "threads")}
		job.NewSink = func() sets.Sink { return got.Wrap(func(sets.Block) bool { return true }) }
		job.OnlyCounts = true
		_, err := tuned.join(t.Context(), job)
		require.NoError(t, err)
		var want int64
		for _, outer := range r {
			for _, inner := range s {
				if !slices.ContainsFunc(inner, func(e int64) bool { return !slices.Contains(outer, e) }) {
					want++
				}
			}
		}
		require.Equal(t, want, got.Total())
	})
}

func TestLevelsKeepOrder(t *testing.T) {
	for count := uint32(1); count < 1<<31; count += 1 + count/50 {
		require.LessOrEqual(t, levelOf(count-1), levelOf(count))
		f := rarity{[]uint8{levelOf(count)}, 1}
		require.InEpsilon(t, count, f.candidates(0), 0.07)
	}
}

// Long sets of evenly spread elements are signed by their tails. One set that the sample misses may have nothing there.
func TestTailsOfLongSets(t *testing.T) {
	const rows, copies, size, domain = 100, 6, 200, 4000
	rng := rand.New(rand.NewPCG(2, 2))
	var r, s testkit.Rows
	for range rows {
		var row []int64
		for _, e := range rng.Perm(domain)[:size] {
			row = append(row, int64(e))
		}
		r = append(r, row)
		for range copies {
			s = append(s, row[:size/2+rng.IntN(size/2)])
		}
	}
	tuned := defaults
	tuned.sweepBias = 0
	for _, odd := range [][]int64{{}, {0}, {domain - 1}, {3, 5}} {
		s[1] = odd
		j := &join{Run: startRun(t, sets.FromInts(r), sets.FromInts(s)), tuning: tuned}
		j.do(j.estimateRarity, j.chooseSigner)
		require.Positive(t, j.signer.tail.floor)
		testkit.Agree(t, recording(tuned, map[string]bool{}), testkit.Contains, r, s, 2)
	}
}

func TestPairsAreCommonOnlyIfSeveralAreProper(t *testing.T) {
	for want, s := range map[bool][][]int{false: {{}, {1}, {1, 2, 3}, {1, 3}}, true: {{1, 2}, {1, 3}}} {
		j := &join{Run: startRun(t, sets.FromInts([][]int{{1, 2, 3}, {1, 2, 3}}), sets.FromInts(s))}
		require.Equal(t, want, j.arePairsCommon())
	}
}

func startRun(t *testing.T, r, s *sets.Relation) *engine.Run {
	t.Helper()
	run, err := engine.Start(t.Context(),
		sets.Job{R: r, S: s, NewSink: func() sets.Sink { return func(sets.Block) bool { return true } }})
	require.NoError(t, err)
	return run
}
