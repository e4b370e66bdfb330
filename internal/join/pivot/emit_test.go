package pivot

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/sets"
)

func TestLateRowsStartANewBlock(t *testing.T) {
	var got [][]uint32
	rows := sets.FromInts(make([][]int, 10))
	run, err := engine.Start(t.Context(), sets.Job{R: rows, S: rows, Threads: 1, NewSink: func() sets.Sink {
		return func(b sets.Block) bool {
			got = append(got, slices.Clone(b.R))
			return true
		}
	}})
	require.NoError(t, err)
	e := (&join{Run: run}).newEmitter(0)
	for _, r := range [][]uint32{{0}, {9}, {3, 4}, {5}} {
		e.emit(r, []uint32{0, 1, 2, 3, 4})
	}
	e.release()
	require.Equal(t, [][]uint32{{0}, {9}, {3, 4, 5}}, got)
}
