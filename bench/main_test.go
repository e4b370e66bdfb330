package main

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/internal/bench"
)

func TestPeersAgree(t *testing.T) {
	file := filepath.Join(t.TempDir(), "own.txt")
	require.NoError(t, os.WriteFile(file, []byte("egg milk\negg\nmilk egg\ntea\n"), 0o644))
	_, noNode := exec.LookPath("npm")
	_, noPostgres := findPostgres()
	for peers, missing := range map[string]error{"roaring": nil, "duckdb,duckdb-plain": noNode, "postgresql": noPostgres} {
		t.Run(peers, func(t *testing.T) {
			if missing != nil {
				t.Skip(missing)
			}
			var out strings.Builder
			require.NoError(t, run(t.Context(),
				[]string{"--peers", peers, "--scale=0.002", "--threads=2", file, "tags", "chain", "equal"}, &out))
			require.Regexp(t, `own +8 `, out.String())
			require.Regexp(t, `chain +36 `, out.String())
			require.NotContains(t, out.String(), "timeout")
		})
	}
}

func TestFractionPeersAgree(t *testing.T) {
	file := filepath.Join(t.TempDir(), "own.txt")
	require.NoError(t, os.WriteFile(file, []byte("egg milk\negg\nmilk egg\ntea\n"), 0o644))
	peers := "prefix"
	if _, err := exec.LookPath("npm"); err == nil {
		peers += ",duckdb"
	}
	var out strings.Builder
	require.NoError(t,
		run(t.Context(), []string{"--percent=50", "--peers", peers, "--scale=0.001", "--threads=2", file, "tags"}, &out))
	require.Regexp(t, `own +10 `, out.String())
}

func TestFilesAgree(t *testing.T) {
	if _, err := exec.LookPath("npm"); err != nil {
		t.Skip(err)
	}
	var out strings.Builder
	require.NoError(t, run(t.Context(), []string{"--files", "--scale=0.002", "--threads=2", "chain"}, &out))
	for _, f := range forms {
		require.Regexp(t, `chain.`+f.extension+` +36 `, out.String())
	}
}

func TestRatios(t *testing.T) {
	result := bench.Result{
		Sweep:  bench.Sweep{Contenders: []string{"scjoin", "a", "b"}, Points: []bench.Point{{Name: "x"}, {Name: "y"}}},
		Values: [][]float64{{1, math.NaN(), 2}, {1, math.NaN(), math.NaN()}},
	}
	require.Equal(t, "x: 2.0 times the fastest peer\ny: over 8.0 times the fastest peer\ngeometric mean: over 4.0\n",
		ratios(result, 8*time.Second))
}
