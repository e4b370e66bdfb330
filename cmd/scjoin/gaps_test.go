package main

import (
	"cmp"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	engine "github.com/scjoin/scjoin/internal/join/question"
	"github.com/scjoin/scjoin/internal/report/wording"
)

// If this fails, copy the table that it prints into the manual.
func TestTheManualListsWhatCannotWork(t *testing.T) {
	asCode := func(field string) string { return "`" + wording.Flag(field) + "`" }
	var table strings.Builder
	table.WriteString("| this | where | why not |\n| --- | --- | --- |\n")
	for _, gap := range engine.Gaps {
		table.WriteString(wording.Replace(fmt.Sprintf("| %s | %s | %s |\n", gap.What, cmp.Or(gap.Where(), "anywhere"), gap.Why), asCode))
	}
	page, err := os.ReadFile("../../docs/questions.md")
	require.NoError(t, err)
	require.Contains(t, string(page), table.String()+"\n", "docs/questions.md needs this table:\n%s", table.String())
}
