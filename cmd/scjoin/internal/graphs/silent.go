package graphs

import (
	"slices"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
)

// usualSilentLabels are those of mCRL2 and of CADP.
var usualSilentLabels = []string{"tau", "i"}

// checkSilentSteps refuses a label for --tau that the graphs have only in another spelling, unless they are
// taken as they are. It tells of one that they do not have at all.
func checkSilentSteps(app *cli.App, tau []string, graphs ...*graph.Graph) error {
	isUsed := func(label string) bool {
		return slices.ContainsFunc(graphs, func(g *graph.Graph) bool { return g.HasEdgeLabel(label) })
	}
	if tau == nil {
		noteSilentLabel(app, isUsed)
	}
	for _, label := range tau {
		if isUsed(label) {
			continue
		}
		for _, g := range graphs {
			for _, other := range g.Parts().EdgeLabelNames.Texts {
				isVariant := rel.Normalize(other, rel.Loose) == rel.Normalize(label, rel.Loose)
				if isVariant && isUsed(other) && !slices.Contains(tau, other) && !app.Flags.IsGiven("as-is") {
					return sniff.Unclear(message.Of("no edge has the label %q of {Tau}, but some have %q", label, other),
						sniff.Way("that is meant", "{Tau=%s}", other), sniff.AsItIs)
				}
			}
		}
		app.Note("{Tau} %q: no edge has that label", label)
	}
	return nil
}

// noteSilentLabel tells, where --tau is not given, of a label that is likely to be meant as silent.
func noteSilentLabel(app *cli.App, isUsed func(label string) bool) {
	if i := slices.IndexFunc(usualSilentLabels, isUsed); i >= 0 {
		app.Note("the label %q is taken as any other; if it marks silent steps, use {Tau=%s}",
			usualSilentLabels[i], usualSilentLabels[i])
	}
}
