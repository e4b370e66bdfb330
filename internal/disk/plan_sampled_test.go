package disk

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/internal/rel"
)

func TestAPairMeetsOnceWhateverTheSample(t *testing.T) {
	set := rapid.SliceOfN(rapid.Map(rapid.Uint32Range(0, 8), func(e uint32) uint32 { return uint32(mix(e) >> 32) }), 0, 4)
	sampled := rapid.Custom(func(t *rapid.T) Sample {
		s := Sample{new(rel.Flat), 1000}
		for _, row := range rapid.SliceOfN(set, 0, 10).Draw(t, "rows") {
			s.Sets.Append(row)
		}
		return s
	})
	rapid.Check(t, func(t *rapid.T) {
		rule := Rule{Slack: rapid.IntRange(0, 1).Draw(t, "slack")}
		p := SampledGrids(rule, sampled.Draw(t, "r"), sampled.Draw(t, "s"), 7, math.MaxInt64)
		inner, outer := set.Draw(t, "contained"), set.Draw(t, "container")
		if rule.Slack == 0 {
			outer = append(outer, inner...)
		}
		targets := p.OfContainer(nil, outer, rapid.Uint32().Draw(t, "spread"))
		met := slices.DeleteFunc(p.OfContained(nil, inner, 3), func(partition int) bool {
			return !slices.Contains(targets, partition)
		})
		require.Len(t, met, 1)
	})
}
