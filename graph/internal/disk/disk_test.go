package disk

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/fault"
)

func collect(rows Rows) (all []Row, err error) {
	err = rows(func(row Row) error {
		all = append(all, row)
		return nil
	})
	return all, err
}

func TestRowsComeBackInOrderOrDamageIsFound(t *testing.T) {
	env, err := NewEnv(t.Context(), 0, t.TempDir(), &Tuning{Working: 1 << 16})
	require.NoError(t, err)
	defer env.Dir.Close()
	for _, count := range []uint32{0, 1, batchRows, 2*batchRows + 1} {
		var want []Row
		sorter := env.NewRowSorter(2, 1)
		for i := range count {
			want = append(want, Row{i * 2654435761, i})
			require.NoError(t, sorter.Add(want[i]))
			require.NoError(t, sorter.Add(want[i/2]))
		}
		slices.SortFunc(want, func(a, b Row) int { return slices.Compare(a[:], b[:]) })
		table, err := env.WriteTable(sorter.Each, "sorted", 2)
		require.NoError(t, err)
		got, err := collect(env.ScanTable(table, nil))
		require.NoError(t, err)
		require.Equal(t, want, got)

		require.NoError(t, os.Truncate(filepath.Join(env.Dir.Path, table.File.Name), table.File.Size-1))
		got, err = collect(env.ScanTable(table, nil))
		require.ErrorIs(t, err, fault.ErrDamaged)
		require.Empty(t, got)
	}
}
