package index

import (
	"math/bits"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// Sets are bit masks here.
func setOf(mask uint8) (set []uint32) {
	for ; mask != 0; mask &= mask - 1 {
		set = append(set, uint32(bits.TrailingZeros8(mask)))
	}
	return set
}

func TestAnswersFollowAdditionsAndRemovals(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var x Index
		const all = 0xff // which keeps every code in use
		masks := map[int]uint8{x.Store(setOf(all)): all}
		x.File()
		for _, mask := range rapid.SliceOfN(rapid.Uint8(), 1, 80).Draw(t, "sets") {
			row := x.Store(setOf(mask))
			x.File()
			masks[row] = mask
			if gone := rapid.IntRange(1, 4*row).Draw(t, "removed"); x.Remove(gone, func(uint32) { t.Fatal("a code is unused") }) {
				delete(masks, gone)
			}
		}
		query := rapid.Uint8().Draw(t, "query")
		for question, holds := range map[Question]func(mask uint8) bool{
			Subsets:   func(mask uint8) bool { return mask&^query == 0 },
			Supersets: func(mask uint8) bool { return query&^mask == 0 },
			Equals:    func(mask uint8) bool { return mask == query },
		} {
			var want []int
			for row, mask := range masks {
				if holds(mask) {
					want = append(want, row)
				}
			}
			answer := Answer{List: true}
			x.Ask(question, setOf(query), &answer)
			require.ElementsMatch(t, want, answer.Rows)
		}
	})
}
