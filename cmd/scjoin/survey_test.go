package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/internal/disk"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/setio"
)

// The shape of a file, and its conversion, do not depend on whether it fits in memory.
func TestDiskAgreesWithMemory(t *testing.T) {
	dir, ctx := t.TempDir(), t.Context()
	element := rapid.SampledFrom(
		[]string{"1", "2", "30", "-4", "5000000000", `"a"`, `"b"`, `"a long word, far from short"`, "null"})
	rapid.Check(t, func(t *rapid.T) {
		var text strings.Builder
		opts := setio.Options{
			Format: setio.JSONLines,
			Nulls:  rapid.SampledFrom([]setio.NullRule{setio.IgnoreNulls, setio.NeverMatch}).Draw(t, "nulls"),
		}
		isLong := rapid.Bool().Draw(t, "long")
		for row, set := range rapid.SliceOfN(rapid.SliceOfN(element, 0, 4), 1, 40).Draw(t, "sets") {
			if !isLong {
				fmt.Fprintf(&text, "[%s]\n", strings.Join(set, ","))
				continue
			}
			opts.ElementCol = "e"
			fmt.Fprintf(&text, `{"id":%d,"e":%s}`+"\n", 1+row*len(set)%5, append(set, "7")[0])
		}
		format := rapid.SampledFrom([]setio.Format{setio.JSONLines, setio.CSV, setio.Basket}).Draw(t, "format")
		read := func(working int64) (*shape, string) {
			source := setio.Source{Reader: strings.NewReader(text.String()), Options: opts}
			source.TempDir = dir
			space := spill.Space{Ctx: ctx, Budget: sys.Budget{Working: working, Threads: 2}, Weights: spill.DefaultWeights}
			if working < 1<<30 {
				space.Weights.Row = working // so that not one row fits
			}
			file, err := disk.ReadOne(space, source, false)
			require.NoError(t, err)
			defer file.Close()
			require.True(t, file.Rows == 0 || (working < 1<<30) == (file.Table == nil))
			shape, err := surveyOf(ctx, file)
			require.NoError(t, err)
			shape.Plan = ""

			var out strings.Builder
			w, err := setio.NewWriter(&out, setio.WriteOptions{Format: format, NoFormulaGuard: true})
			require.NoError(t, err)
			if err := file.EachPart(w.Sets); err != nil {
				return shape, err.Error()
			}
			require.NoError(t, w.Close())
			return shape, out.String()
		}
		wantShape, wantText := read(1 << 32)
		shape, converted := read(rapid.SampledFrom([]int64{500, 5000, 1 << 20}).Draw(t, "memory"))
		require.Equal(t, wantShape, shape)
		require.Equal(t, wantText, converted)
	})
}
