package main

import (
	"fmt"
	"slices"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/graph"
)

func declareTau(flags *pflag.FlagSet, labels *[]string) {
	flags.StringArrayVar(labels, "tau", nil, "take the edges with `LABEL` for silent steps, which cannot be observed; may be repeated")
}

// usualSilentLabels are those of mCRL2 and of CADP.
var usualSilentLabels = []string{"tau", "i"}

// noteSilentSteps tells of a label for --tau that no graph has. Without that flag, it tells of one
// that is likely to be meant as silent.
func noteSilentSteps(app *app, tau []string, graphs ...*graph.Graph) {
	isUsed := func(label string) bool {
		return slices.ContainsFunc(graphs, func(g *graph.Graph) bool { return g.HasEdgeLabel(label) })
	}
	for _, label := range tau {
		if !isUsed(label) {
			app.note(fmt.Sprintf("--tau %q: no edge has that label", label))
		}
	}
	if i := slices.IndexFunc(usualSilentLabels, isUsed); i >= 0 && tau == nil {
		app.note(fmt.Sprintf("the label %q is taken as any other; if it marks silent steps, use --tau %[1]s", usualSilentLabels[i]))
	}
}
