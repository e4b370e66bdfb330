package setio

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// The JSON parser expects a record to have the keys of the one before, and must notice where it has not.
func TestKeysMayDifferFromRecordToRecord(t *testing.T) {
	colon := rapid.SampledFrom([]string{":", ": ", " : "})
	others := rapid.SampledFrom([]string{`"i":"x"`, `"idx":"y"`, `"items2":["z"]`, `"item":["id","items"]`, `"id:":1`})
	rapid.Check(t, func(t *rapid.T) {
		var plain, varied strings.Builder
		for row := range rapid.IntRange(1, 8).Draw(t, "rows") {
			id := asJSON(fmt.Sprint("r", row))
			set := asJSON(rapid.SliceOfN(rapid.SampledFrom([]string{"a", "b", "id", `q"`, ""}), 1, 4).Draw(t, "set"))
			fmt.Fprintf(&plain, `{"id":%s,"items":%s}`+"\n", id, set)

			idKey := rapid.SampledFrom([]string{`"id"`, `"\u0069d"`}).Draw(t, "key")
			members := []string{idKey + colon.Draw(t, "colon") + id, `"items"` + colon.Draw(t, "colon") + set}
			members = append(members, rapid.SliceOfDistinct(others, rapid.ID).Draw(t, "others")...)
			for i := range rapid.SampledFrom([]int{0, 0, 40}).Draw(t, "fillers") {
				members = append(members, fmt.Sprintf(`"k%d":0`, i))
			}
			fmt.Fprintf(&varied, "{%s}\n", strings.Join(rapid.Permutation(members).Draw(t, "members"), ","))
		}
		opts := Options{IDCol: "id", SetCol: "items"}
		want, err := read("f.jsonl", plain.String(), opts)
		require.NoError(t, err)
		got, err := read("f.jsonl", varied.String(), opts)
		require.NoError(t, err)
		require.Equal(t, dump(want), dump(got))
	})
}
