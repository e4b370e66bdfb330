package column

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTypedValuesHaveOneSpelling(t *testing.T) {
	for _, c := range []struct {
		Type
		stored int64
		want   string
	}{
		{Type{Meaning: Date}, -1, "1969-12-31"},
		{Type{Meaning: Date, PerSecond: 1000}, 2 * 1000 * SecondsPerDay, "1970-01-03"},
		{Type{Meaning: Time, PerSecond: 1000}, 3_600_000, "01:00:00"},
		{Type{Meaning: Decimal, Scale: 2}, -5, "-0.05"},
		{Type{Meaning: HalfFloat}, 0x3e00, "1.5"},
	} {
		var v Vector
		v.AddNumber(c.Type, c.stored)
		assert.Equal(t, c.want, string(v.Text(nil, 0)))
	}
}

func TestDecodingKeepsValuesAndNulls(t *testing.T) {
	var dictionary, v Vector
	dictionary.AddString("a")
	dictionary.AddString("bc")
	assert.True(t, v.TakesIndexes(&dictionary))
	v.AddSmall(1)
	v.AddNull()
	v.AddSmall(0)
	v.Decode()
	v.AddString("later")
	for i, want := range []string{"bc", "", "a", "later"} {
		assert.Equal(t, want, string(v.Text(nil, i)))
		assert.Equal(t, want == "", v.IsNull(i))
	}
	assert.Equal(t, "abc", string(dictionary.Data))
}

func TestABatchKeepsItsEarliestFault(t *testing.T) {
	var b Batch
	for line := range 4 {
		b.EndRow(10 + line)
	}
	early, late := errors.New("early"), errors.New("late")
	b.Fail(3, late)
	b.Fail(1, early)
	b.Fail(2, late)
	b.Fail(-1, late)
	assert.Equal(t, early, b.Err)
	assert.Equal(t, [2]int{1, 11}, [2]int{b.Len, int(b.ErrLine)})
}
