package rel

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

var someID = rapid.SampledFrom([]string{"1", "2", "3", "-4", "007", "", "x", "9223372036854775807", "9223372036854775808"})

func TestIDsKeepTheirSpellingInEveryForm(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var (
			all, copied IDs
			record      Record
		)
		texts := rapid.SliceOf(someID).Draw(t, "IDs")
		for part := range slices.Chunk(texts, 3) {
			var own IDs
			for _, text := range part {
				own.Append([]byte(text))
			}
			all.Extend(&own)
		}
		require.Equal(t, slices.ContainsFunc(texts, IsWord), all.Textual())
		for i, text := range texts {
			require.Equal(t, text, string(all.Text(nil, i)))
			record = AppendID(record, &all, i)
			record.TakeID(&copied)
			require.Equal(t, text, string(copied.Text(nil, i)))
		}
	})
}

func TestRowsWithOneIDAreOneSet(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var (
			rows  Flat
			ids   IDs
			order []string
		)
		want := map[string][]uint32{}
		for _, id := range rapid.SliceOfN(someID, 1, 30).Draw(t, "IDs") {
			element := rapid.Uint32Range(0, 4).Draw(t, "element")
			rows.Append([]uint32{element})
			ids.Append([]byte(id))
			if want[id] == nil {
				order = append(order, id)
			}
			want[id] = append(want[id], element)
		}
		groups, err := Grouping{KeepRepeats: false, Threads: 2}.Group(&rows, &ids, Columns{})
		require.NoError(t, err)
		require.Len(t, order, groups.Len())
		for i, id := range order {
			require.Equal(t, id, string(groups.IDs.Text(nil, i)))
			require.Equal(t, slices.Compact(slices.Sorted(slices.Values(want[id]))), groups.Row(uint32(i)))
		}
	})
}
