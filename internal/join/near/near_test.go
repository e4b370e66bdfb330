package near

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/testkit"
	"github.com/scjoin/scjoin/sets"
)

func missingJoinOf(t tuning, k int) (testkit.Join, testkit.Predicate) {
	return func(ctx context.Context, job sets.Job) error {
		return engine.Do(ctx, job, func(run *engine.Run) { t.join(run, Rule{Slack: NewSlack(k, 0)}) })
	}, testkit.Operator{Op: "contains", Missing: k}.Match
}

func TestMissing(t *testing.T) {
	join, match := missingJoinOf(defaults, 1)
	testkit.Suite(t, join, match)
}

func TestHamming(t *testing.T) {
	testkit.Suite(t, func(ctx context.Context, job sets.Job) error {
		return engine.Do(ctx, job, func(run *engine.Run) { Hamming(run, 2) })
	}, testkit.Operator{Op: "hamming", Distance: 2}.Match)
}

func TestEachKernelOnAllSmallInputs(t *testing.T) {
	for _, forced := range []tuning{
		{exactDomain: 64}, {patience: 0}, {patience: 1e6}, {sweepBias: 1e9},
		{countBias: 1e9}, {countBias: 1e9, rowsPerHolder: 1e6},
	} {
		forced.taskMembers, forced.tileRows, forced.rowsPerHolder = 2, 2, max(forced.rowsPerHolder, 1)
		join, match := missingJoinOf(forced, 1)
		testkit.Small(t, join, match)
	}
}

func TestAnyTuningIsExact(t *testing.T) {
	simd.EachLevel(func(simd.Level) {
		rapid.Check(t, func(t *rapid.T) {
			pick := func(name string, values ...int) int { return rapid.SampledFrom(values).Draw(t, name) }
			join, match := missingJoinOf(tuning{
				lightCandidates: pick("lightCandidates", 0, 24),
				lightMembers:    pick("lightMembers", 0, 1),
				taskMembers:     pick("taskMembers", 3, 4096),
				tileRows:        pick("tileRows", 1, 65, simd.TileRows),
				exactDomain:     pick("exactDomain", 0, 64*mostWords),
				patience:        pick("patience", 0, 100, 1e5),
				sweepBias:       float64(pick("sweepBias", 0, 0, 1e9)),
				countBias:       float64(pick("countBias", 0, 0, 1e9)),
				rowsPerHolder:   pick("rowsPerHolder", 1, 256, 1e6),
				largeClass:      pick("largeClass", 2, 64),
			}, pick("k", 1, 2, 3, 15, 20))
			r, s := testkit.Relations(t, pick("rows", 30, 200))
			testkit.Agree(t, join, match, r, s, pick("threads", 1, 3))
		})
	})
}

func TestSlackIsAnExactDecimal(t *testing.T) {
	assert.Equal(t, 3, NewSlack(0, 0.7).Of(10))
	assert.Equal(t, 45, NewSlack(0, 0.55).Of(100), "0.55 × 100 is above 55 as a float")
	assert.Equal(t, 0, NewSlack(0, 0.8333333333333334).Of(6), "it is the float nearest to 5/6, but larger")
	assert.Equal(t, 9, NewSlack(0, 1e-300).Of(10))
	assert.Equal(t, 2, NewSlack(2, 0.5).Of(10))
	assert.Equal(t, 1, NewSlack(2, 0).Of(1))
}
