package rel

import (
	"bytes"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestNumbersSortExactly(t *testing.T) {
	number := rapid.StringMatching(`[+-]?([019]{1,22}(\.[019]{0,3})?|\.[019]{1,3})(e-?[0-3])?`)
	rapid.Check(t, func(t *rapid.T) {
		var keys [2][]byte
		var values [2]big.Rat
		for i := range keys {
			text := number.Draw(t, "number")
			keys[i], _ = AppendNumber(nil, text)
			_, ok := values[i].SetString(text)
			require.True(t, ok)
		}
		require.Equal(t, values[0].Cmp(&values[1]), bytes.Compare(keys[0], keys[1]))
	})
}
