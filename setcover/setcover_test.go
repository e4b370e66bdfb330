package setcover

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/sets"
)

// Sets are bit masks here.

func relationOf(masks []uint) *sets.Relation {
	rows := make([][]int, len(masks))
	for row, mask := range masks {
		for ; mask != 0; mask &= mask - 1 {
			rows[row] = append(rows[row], bits.TrailingZeros(mask))
		}
	}
	return sets.FromInts(rows)
}

// A puzzle is a set to cover, with the rows and the options.
type puzzle struct {
	masks    []uint
	quarters []int // the costs
	wanted   uint
	tenths   int // the least containment
	Options
}

// of returns what some rows cover, and their cost. Under LeastExcess, its fraction tells the number of rows.
func (p puzzle) of(choice uint) (covered int, cost float64) {
	var union uint
	for row, mask := range p.masks {
		switch {
		case choice>>row&1 == 0:
			continue
		case p.LeastExcess:
			cost += float64(bits.OnesCount(mask&^p.wanted)) + 1.0/64
		case p.quarters != nil:
			cost += float64(p.quarters[row]) / 4
		default:
			cost++
		}
		union |= mask & p.wanted
	}
	return bits.OnesCount(union), cost
}

func (p puzzle) agree(t require.TestingT) {
	for _, n := range p.quarters {
		p.Costs = append(p.Costs, float64(n)/4)
	}
	p.MinContainment, p.Explain, p.ShowExtra = float64(p.tenths)/10, true, true
	coverable, least := p.of(1<<len(p.masks) - 1)
	size := bits.OnesCount(p.wanted)
	if p.SkipUncoverable {
		size = coverable
	}
	isEnough := func(covered int) bool { return 10*covered >= cmp.Or(p.tenths, 10)*size }
	covers, err := SolveEach(context.Background(), relationOf(p.masks), relationOf([]uint{p.wanted}), p.Options)
	if !isEnough(coverable) {
		require.ErrorAs(t, err, new(*UncoverableError))
		return
	}
	require.NoError(t, err)
	for choice := range uint(1) << len(p.masks) {
		if covered, cost := p.of(choice); isEnough(covered) {
			least = min(least, cost)
		}
	}
	got, choice := covers[0], uint(0)
	for i, row := range got.Rows {
		choice |= 1 << row
		require.NotEmpty(t, got.Alone[i], "a row is needless")
		require.Len(t, got.Extra[i], bits.OnesCount(p.masks[row]&^p.wanted))
	}
	covered, cost := p.of(choice)
	require.True(t, isEnough(covered))
	require.Equal(t, least, cost, "%+v", p) //nolint:testifylint // sums of such fractions are exact
	if p.LeastExcess {
		least = math.Floor(least)
	}
	require.Equal(t, [2]float64{least, least}, [2]float64{got.Cost, got.LowerBound}, "%+v", p)
	require.True(t, got.Optimal)
	require.Equal(t, bits.OnesCount(p.wanted)-coverable, got.Uncovered)
}

func TestAllSmallInputs(t *testing.T) {
	for all := range uint(1 << 12) {
		masks := []uint{all & 7, all >> 3 & 7, all >> 6 & 7, all >> 9}
		puzzle{masks: masks, wanted: 7}.agree(t)
		puzzle{masks: masks, wanted: 7, quarters: []int{3, 0, 5, 3}, Options: Options{SkipUncoverable: true}}.agree(t)
		puzzle{masks: masks, wanted: 7, quarters: []int{3, 0, 5, 3}, tenths: 6}.agree(t)
		puzzle{masks: masks, wanted: 5, Options: Options{LeastExcess: true}}.agree(t)
	}
}

// hurry has the local searches start at once, and makes elements common, until a test ends.
func hurry(t *testing.T) {
	first, work, common := firstMeeting, workInARound, commonRows
	t.Cleanup(func() { firstMeeting, workInARound, commonRows = first, work, common })
	firstMeeting, workInARound, commonRows = 1, 300, 4
}

func TestRandomInputs(t *testing.T) {
	const elements = 14
	check := func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		for range 5 {
			p := puzzle{masks: make([]uint, 13), quarters: make([]int, 13), wanted: 1<<elements - 1}
			for row := range p.masks {
				for range 4 {
					p.masks[row] |= 1 << rng.IntN(elements)
				}
				p.quarters[row] = 4 + rng.IntN(8)
			}
			p.SkipUncoverable, p.Threads, p.tenths = rng.IntN(4) > 0, 1+rng.IntN(3), []int{0, 0, 9, 7, 3}[rng.IntN(5)]
			p.agree(t)
			p.quarters, p.wanted = nil, rng.UintN(1<<elements)|rng.UintN(1<<elements)
			p.agree(t)
			p.LeastExcess = true
			p.agree(t)
		}
	}
	rapid.Check(t, check)
	hurry(t)
	rapid.Check(t, check)
}

func TestLocalSearchesGiveTheSameCoverOnAnyThreads(t *testing.T) {
	hurry(t)
	rng, rows := rand.New(rand.NewPCG(1, 1)), make([][]int, 120)
	for row := range rows {
		rows[row] = rng.Perm(50)[:6]
	}
	one, err := Solve(t.Context(), sets.FromInts(rows), Options{Threads: 1})
	require.NoError(t, err)
	require.True(t, one.Optimal)
	for _, threads := range []int{2, 5} {
		other, err := Solve(t.Context(), sets.FromInts(rows), Options{Threads: threads})
		require.NoError(t, err)
		assert.Equal(t, one, other)
	}
}

// Ten rows split the elements among them, and a thousand others of that size hide those.
func TestALocalSearchFindsAPlantedCover(t *testing.T) {
	const planted, size = 10, 8
	rng, p := rand.New(rand.NewPCG(1, 1)), &problem{elements: planted * size}
	for row := range uint32(1000) {
		for i, e := range rng.Perm(p.elements)[:size] {
			if row < planted {
				e = int(row)*size + i
			}
			p.sets.Elems = append(p.sets.Elems, uint32(e))
		}
		p.sets.EndRow()
		p.ids, p.costs = append(p.ids, row), append(p.costs, 1)
	}
	l := newLocalSearch(p, p.ids[planted:], 1)
	l.run(math.MaxInt64, 1<<26, func() bool { return l.bestCost > planted })
	assert.ElementsMatch(t, p.ids[:planted], l.best)
}

func randomRows(rows, size, elements int) *sets.Relation {
	rng, all := rand.New(rand.NewPCG(1, 1)), make([][]int, rows)
	for row := range all {
		for range 1 + rng.IntN(size) {
			all[row] = append(all[row], row/20*elements+rng.IntN(elements))
		}
	}
	return sets.FromInts(all)
}

// Many small parts are large enough together to be reduced by joins, and each is also solved alone.
func TestThreadsAndJoinsChangeNothing(t *testing.T) {
	r := randomRows(4000, 4, 14)
	one, err := Solve(t.Context(), r, Options{Threads: 1})
	require.NoError(t, err)
	three, err := Solve(t.Context(), r, Options{Threads: 3})
	require.NoError(t, err)
	assert.Equal(t, one, three)
	parts := make([][]int, 200)
	for e := range 200 * 14 {
		parts[e/14] = append(parts[e/14], e)
	}
	covers, err := SolveEach(t.Context(), r, sets.FromInts(parts), Options{SkipUncoverable: true})
	require.NoError(t, err)
	sum := 0
	for _, cover := range covers {
		sum += len(cover.Rows)
	}
	assert.Len(t, one.Rows, sum)
}

func TestATimeLimitLeavesACover(t *testing.T) {
	r := randomRows(4000, 4, 14)
	best, err := Solve(t.Context(), r, Options{})
	require.NoError(t, err)
	hasty, err := Solve(t.Context(), r, Options{TimeLimit: 1})
	require.NoError(t, err)
	assert.LessOrEqual(t, hasty.LowerBound, best.Cost)
	assert.GreaterOrEqual(t, hasty.Cost, best.Cost)
	assert.Equal(t, hasty.Cost == hasty.LowerBound, hasty.Optimal)
}

// At one node, the prices run to a billion.
func TestRoundingErrorsDoNotRaiseABound(t *testing.T) {
	puzzle{
		masks:    []uint{1794, 786, 50, 8713, 2144, 2097, 2564, 1027, 8864, 1122, 418, 5249, 21},
		quarters: []int{5, 9, 10, 11, 8, 11, 8, 5, 8, 10, 7, 6, 7}, wanted: 1<<14 - 1, tenths: 3,
	}.agree(t)
}
