package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTheMeasuresRunOnSmallDocuments(t *testing.T) {
	const example = "../../examples/bibliography/"
	for want, args := range map[string][]string{"p 2\t": {"indexes", "100", example + "papers.xml"},
		".k2\t": {"extract", "100", example + "coauthors.yaml"}} {
		var out strings.Builder
		require.NoError(t, run(t.Context(), args, &out))
		require.Contains(t, out.String(), want)
	}
}
