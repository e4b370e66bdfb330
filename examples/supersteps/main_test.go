package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestEachProgramRunsBothWays(t *testing.T) {
	for program, want := range map[string]string{"pagerank": "fair\t0.0",
		"triangles": "superstep 1: 0 messages", "bisim": "sum 7\n"} {
		for _, budget := range []string{"0", "48"} {
			var out strings.Builder
			require.NoError(t, start(t.Context(), []string{program, "../machines.tsv", "--disk", budget}, &out))
			require.Contains(t, out.String(), want)
		}
	}
}
