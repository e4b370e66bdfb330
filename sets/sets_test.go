package sets_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/scjoin/scjoin/sets"
)

func TestElementsAreText(t *testing.T) {
	r := sets.NewDict().Relation([][]string{
		{"b", "10", "9", "007", "7", " 7 ", "b", "18446744073709551616", "2147483648", "B"},
		{"cafe\u0301", "caf\u00e9", "\u00a0caf\u00e9\t"},
		nil,
	})
	assert.Equal(t, []string{"7", "9", "10", "007", "18446744073709551616", "2147483648", "B", "b"}, r.Elements(0))
	assert.Equal(t, []string{"caf\u00e9"}, r.Elements(1))
	assert.Equal(t, 0, r.Size(2))
	assert.Equal(t, 3, r.Len())
}

func TestFoldingDict(t *testing.T) {
	r := sets.NewFoldingDict().Relation([][]string{{"Straße", "STRASSE", "CAFE\u0301", "café", "Go", "go"}})
	assert.Equal(t, []string{"café", "go", "strasse"}, r.Elements(0))
}

func TestFromIntsKeepsWidthAndSign(t *testing.T) {
	assert.Equal(t, []string{"1", "18446744073709551615", "4294967297"},
		sets.FromInts([][]uint64{{1<<32 + 1, math.MaxUint64, 1, 1}}).Elements(0))
	assert.Equal(t, []string{"127", "-1"}, sets.FromInts([][]int8{{-1, 127}}).Elements(0))
}

func TestZeroValues(t *testing.T) {
	assert.Equal(t, 0, new(sets.Relation).Len())
	assert.Equal(t, []string{"a"}, new(sets.Dict).Relation([][]string{{"a"}}).Elements(0))
}
