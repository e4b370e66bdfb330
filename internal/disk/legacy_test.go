package disk

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
)

// rowsIn returns the number of rows in all blocks of a folder.
func rowsIn(t *testing.T, path string) (rows int, err error) {
	journal, err := os.ReadFile(filepath.Join(path, "scjoin-journal"))
	require.NoError(t, err)
	var f oldFolder
	for line := range bytes.Lines(journal) {
		_, object, _ := bytes.Cut(line, []byte(" "))
		require.NoError(t, f.Apply(object))
	}
	dict := rel.NewVerbatimDict()
	for _, b := range f.Blocks() {
		err := f.Scan(t.Context(), spill.DurableDir(path), b, false, func() *rel.Dict { return dict },
			func(some *spill.Rows) error {
				rows += some.Len()
				return nil
			})
		if err != nil {
			return rows, err
		}
	}
	return rows, nil
}

func TestOldFoldersAreReadOrTheirDamageIsFound(t *testing.T) {
	for folder, file := range map[string]string{"resume-v1": "scjoin-r-000007.arrow", "resume-v2": "scjoin-input-000004.sets"} {
		path := t.TempDir()
		require.NoError(t, os.CopyFS(path, os.DirFS(filepath.Join("../../extmem/testdata", folder))))
		rows, err := rowsIn(t, path)
		require.NoError(t, err)
		require.Positive(t, rows)

		data, err := os.ReadFile(filepath.Join(path, file))
		require.NoError(t, err)
		data[len(data)/2] ^= 1
		require.NoError(t, os.WriteFile(filepath.Join(path, file), data, 0o600))
		_, err = rowsIn(t, path)
		require.ErrorIs(t, err, fault.ErrDamaged)
	}
}
