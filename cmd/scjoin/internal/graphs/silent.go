package graphs

import (
	"slices"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
)

// usualSilentLabels are those of mCRL2 and of CADP.
var usualSilentLabels = []string{"tau", "i"}

// noteSilentSteps tells of a label for --tau that no graph has. Without that flag, it tells of one
// that is likely to be meant as silent.
func noteSilentSteps[G interface{ HasEdgeLabel(string) bool }](app *cli.App, tau []string, graphs ...G) {
	isUsed := func(label string) bool {
		return slices.ContainsFunc(graphs, func(g G) bool { return g.HasEdgeLabel(label) })
	}
	for _, label := range tau {
		if !isUsed(label) {
			app.Note("{Tau} %q: no edge has that label", label)
		}
	}
	if i := slices.IndexFunc(usualSilentLabels, isUsed); i >= 0 && tau == nil {
		app.Note("the label %q is taken as any other; if it marks silent steps, use {Tau=%s}",
			usualSilentLabels[i], usualSilentLabels[i])
	}
}
