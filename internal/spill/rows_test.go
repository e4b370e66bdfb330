package spill

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/internal/rel"
)

func drawRows(t *rapid.T) *Rows {
	rows := new(Rows)
	sets := rapid.SliceOfN(rapid.SliceOfDistinct(rapid.Uint32Range(0, 50), rapid.ID), 1, 40).Draw(t, "sets")
	id := rapid.SampledFrom([]string{"", "7", "-3", "007", "é"})
	hasIDs := rapid.Bool().Draw(t, "has IDs")
	for i, set := range sets {
		rows.Append(slices.Sorted(slices.Values(set)))
		rows.Numbers = append(rows.Numbers, uint32(3*i))
		if hasIDs {
			rows.IDs.Append([]byte(id.Draw(t, "id")))
		}
	}
	return rows
}

func shown(rows *Rows) (lines []string) {
	ids := rows.AllIDs(true)
	for i, number := range rows.Numbers {
		lines = append(lines, fmt.Sprintf("%d %q %v", number, ids.Text(nil, i), rows.Row(uint32(i))))
	}
	return lines
}

func written(t require.TestingT, dir *Dir, rows *Rows, mostWeight int64) Span {
	w := newRowWriter(dir, "rows", Columns{Merged: rows.Copies != nil, HasIDs: true}, Weights{1, 1}, mostWeight)
	require.NoError(t, w.AddAll(rows))
	span, err := w.Finish()
	require.NoError(t, err)
	return span
}

func TestRowsComeBackOrDamageIsFound(t *testing.T) {
	dir, ctx := DurableDir(t.TempDir()), t.Context()
	rapid.Check(t, func(t *rapid.T) {
		rows := drawRows(t)
		span := written(t, dir, rows, rapid.Int64Range(1, 200).Draw(t, "weight"))
		parts, err := span.Cut(ctx, dir, Weights{1, 1}.Of, 100)
		require.NoError(t, err)
		var (
			loaded Rows
			got    []string
		)
		for _, part := range parts {
			require.NoError(t, part.Load(ctx, dir, &loaded, 2))
			got = append(got, shown(&loaded)...)
		}
		require.Equal(t, shown(rows), got)

		path := filepath.Join(dir.Path, span.File)
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		data[rapid.Int64Range(span.From, span.To-1).Draw(t, "place")] ^= 1 << rapid.IntRange(0, 7).Draw(t, "bit")
		require.NoError(t, os.WriteFile(path, data, 0o600))
		if err := span.Load(ctx, dir, &loaded, 1); err != nil {
			require.ErrorIs(t, err, ErrDamaged)
		} else { // it was padding
			require.Equal(t, got, shown(&loaded))
		}
	})
}

func TestAParcelNeedsNoDictionary(t *testing.T) {
	dict := rel.NewDict(rel.AsWritten)
	codes := []uint32{dict.Code("unused"), 7, dict.Code("a"), dict.CodeEntry("a", rel.Key), dict.CodeEntry("7", 2)}
	rows := &Rows{Numbers: []uint32{4}}
	rows.Append(codes[1:])
	unpacked, entries, err := Pack(rows, dict.Entries(), nil).Unpack()
	require.NoError(t, err)
	assert.Equal(t, rel.Entries{Texts: rel.Texts{"a", "a", "7"}, Roles: []rel.Role{rel.Plain, rel.Key, 2}}, entries)
	assert.Equal(t, []string{"7", "7", "a"}, entries.Plain(unpacked.Row(0)))
	assert.Equal(t, "5", string(unpacked.IDs.Text(nil, 0)))
}

func FuzzParcel(f *testing.F) {
	rows := &Rows{Numbers: []uint32{4}}
	rows.Append([]uint32{1, 2})
	whole := Pack(rows, rel.Entries{}, nil)
	f.Add(whole.Rows)
	f.Fuzz(func(t *testing.T, data []byte) {
		if got, _, err := (Parcel{Rows: data, Vocabulary: whole.Vocabulary}).Unpack(); err == nil {
			require.Equal(t, shown(rows), shown(got))
		}
	})
}
