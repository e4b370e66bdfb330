package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTheMeasuresAgreeOnASmallGraph(t *testing.T) {
	for part, want := range map[string]string{"joins": "interleaved\tH"} {
		var out strings.Builder
		require.NoError(t, run(t.Context(), []string{part, "../../examples/machines.tsv"}, &out))
		require.Contains(t, out.String(), want)
	}
}
