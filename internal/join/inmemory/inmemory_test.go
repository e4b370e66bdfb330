package inmemory

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/internal/check/oracle"
	"github.com/scjoin/scjoin/internal/join/question"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/sets"
)

func TestASortWithLittleMemoryGoesInParts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rRows, sRows := oracle.Relations(t, 60)
		o := oracle.DrawQuestion(t)
		o.On, o.Multiset = false, false
		r, s := table.Numbered((*rel.Relation)(sets.FromInts(rRows))), table.Numbered((*rel.Relation)(sets.FromInts(sRows)))
		if o.Self {
			s = r
		}
		var got []oracle.Pair
		collect := func(b sets.Block) bool {
			for _, s := range b.S {
				got = append(got, oracle.Pair{R: int(b.R[0]), S: int(s)})
			}
			return true
		}
		job := Job{Question: question.Question{
			Op: question.Op(o.Op), Distance: o.Distance, Missing: o.Missing, MinContainment: o.Fraction(), Proper: o.Proper,
			Self: o.Self, Covers: o.Covers, Top: o.Top, Per: question.Side(o.Per), Sort: true,
		}.For(question.Pairs, "")}
		job.Setting.Memory = rapid.SampledFrom([]int64{1, 300}).Draw(t, "memory")
		job.Setting.Pairs = func(_, _ *table.Table) func() sets.Sink { return func() sets.Sink { return collect } }
		_, err := job.Answer(context.Background(), r, s)
		require.NoError(t, err)
		require.Equal(t, oracle.PairsOf(o.Answer(rRows, sRows)), got)
	})
}
