package store

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bisim"
	"github.com/scjoin/scjoin/graph/graphio"
)

func turtle(statements []string) graphio.Source {
	text := "@prefix : <urn:x:> .\n" + strings.Join(statements, "\n")
	return graphio.Source{Path: "g.ttl", Reader: strings.NewReader(text), TypeLabels: true}
}

// classesWithoutBlankNames returns each class as its members, of which the anonymous ones are all alike.
func classesWithoutBlankNames(each func(yield func(node string, class int))) (classes []string) {
	members := map[int][]string{}
	each(func(node string, class int) {
		node, _, _ = strings.Cut(node, "anon")
		members[class] = append(members[class], node)
	})
	for _, nodes := range members {
		classes = append(classes, fmt.Sprint(slices.Sorted(slices.Values(nodes))))
	}
	return slices.Sorted(slices.Values(classes))
}

func TestUpdatesWithTypesAndBlankNodesEqualARebuild(t *testing.T) {
	dir, ctx := t.TempDir(), t.Context()
	rapid.Check(t, func(t *rapid.T) {
		node := rapid.SampledFrom([]string{":a", ":b", ":c", "_:named"})
		kind := rapid.SampledFrom([]string{":A", ":B", `"B C"`, `"A"`})
		statement := rapid.Custom(func(t *rapid.T) string {
			u, v, k := node.Draw(t, "u"), node.Draw(t, "v"), kind.Draw(t, "type")
			return u + rapid.SampledFrom([]string{" a " + k, " :p " + v, " :p [ a " + k + " ]", " :p [ :q " + v + " ]"}).Draw(t,
				"rest") + " ."
		})
		// The nodes of a removed edge stay, so here each has one that is never removed.
		all := []string{":all :has :a, :b, :c, _:named ."}
		_, err := Create(ctx, dir, turtle(all), graph.Full, Options{})
		require.NoError(t, err)
		for range 4 {
			remove, add := rapid.SliceOfN(statement, 0, 4).Draw(t, "remove"), rapid.SliceOfN(statement, 0, 5).Draw(t, "add")
			_, err := Update(ctx, dir, Change{Remove: turtle(remove), Add: turtle(add)}, Options{})
			require.NoError(t, err)
			all = slices.DeleteFunc(all, func(s string) bool { return slices.Contains(remove, s) && !strings.Contains(s, "[") })
			all = append(all, add...)

			g, err := graph.Load(ctx, turtle(all))
			require.NoError(t, err)
			rebuilt, err := bisim.Compute(ctx, g, graph.Full, graph.Options{})
			require.NoError(t, err)
			updated, err := Read(ctx, dir, graph.Full, Options{})
			require.NoError(t, err)
			want := classesWithoutBlankNames(func(yield func(string, int)) {
				for u := range g.NumNodes() {
					yield(g.Name(u), rebuilt.Class(u))
				}
			})
			require.Equal(t, want, classesWithoutBlankNames(func(yield func(string, int)) {
				require.NoError(t, updated.Each(ctx, func(node string, class int) error {
					yield(node, class)
					return nil
				}))
			}))
			updated.Close()
		}
	})
}

func TestAHugeDepthEndsAtTheFixedPoint(t *testing.T) {
	const huge = 1 << 30
	dir, m := t.TempDir(), edges([3]string{"0", "", "1"})
	rounds, err := Create(t.Context(), dir, m, huge, Options{})
	require.NoError(t, err)
	assert.Less(t, len(rounds), 20)
	for i := range 40 {
		m.edges[[3]string{fmt.Sprint(i), "", fmt.Sprint(i + 1)}] = true
	}
	_, err = Update(t.Context(), dir, Change{Add: m}, Options{})
	require.NoError(t, err)
	for _, k := range []int{3, 30, huge} {
		assert.Equal(t, computed(t, m, k, graph.Forward), stored(t, dir, k))
	}
}
