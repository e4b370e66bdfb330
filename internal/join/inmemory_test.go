package join

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/internal/join/near"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/testkit"
	"github.com/scjoin/scjoin/sets"
)

func TestASortWithLittleMemoryGoesInParts(t *testing.T) {
	defer func() { shouldSearch = near.ShouldSearch }()
	rapid.Check(t, func(t *rapid.T) {
		rRows, sRows := testkit.Relations(t, 60)
		o := testkit.DrawQuestion(t)
		o.On, o.Multiset = false, false
		searches := rapid.Bool().Draw(t, "searches")
		shouldSearch = func(rel.Pair, near.Rule) bool { return searches }
		r, s := rel.Numbered(sets.FromInts(rRows)), rel.Numbered(sets.FromInts(sRows))
		if o.Self {
			s = r
		}
		var got []testkit.Pair
		collect := func(b sets.Block) bool {
			for _, s := range b.S {
				got = append(got, testkit.Pair{R: int(b.R[0]), S: int(s)})
			}
			return true
		}
		job := InMemory{Question: question.Question{Options: question.Options{
			Op: question.Op(o.Op), Distance: o.Distance, Missing: o.Missing, MinContainment: o.Fraction(), Proper: o.Proper,
			MinShared: o.MinShared, MinSimilarity: o.Similarity(),
			Self: o.Self, Covers: o.Covers, Top: o.Top, Per: question.Side(o.Per), Sort: true,
		}}.For(question.Pairs, "")}
		job.Setting.Memory = rapid.SampledFrom([]int64{1, 300}).Draw(t, "memory")
		job.Setting.Pairs = func(_, _ *rel.Table) func() sets.Sink { return func() sets.Sink { return collect } }
		_, err := job.Answer(context.Background(), r, s)
		require.NoError(t, err)
		require.Equal(t, testkit.PairsOf(o.Answer(rRows, sRows)), got)
	})
}
