package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/graphio"
)

func declareTau(flags *pflag.FlagSet, labels *[]string) {
	flags.StringArrayVar(labels, "tau", nil, "take the edges with `LABEL` for silent steps, which cannot be observed; may be repeated")
}

// usualSilentLabels are those of mCRL2 and of CADP.
var usualSilentLabels = []string{"tau", "i"}

// noteSilentSteps tells of a label for --tau that no graph has. Without that flag, it tells of one
// that is likely to be meant as silent.
func noteSilentSteps[G interface{ HasEdgeLabel(string) bool }](app *app, tau []string, graphs ...G) {
	isUsed := func(label string) bool {
		return slices.ContainsFunc(graphs, func(g G) bool { return g.HasEdgeLabel(label) })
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

// A silentWatcher is the stream of a graph that goes to disk. It gives that note once the graph has passed.
type silentWatcher struct {
	source graphio.Source
	app    *app

	graph.Sink
	seen []string // of the usual labels
}

func (w *silentWatcher) Within(memory int64) graph.Stream {
	w.source = w.source.Within(memory).(graphio.Source)
	return w
}

func (w *silentWatcher) Scan(ctx context.Context, sink graph.Sink) error {
	w.Sink = sink
	if err := w.source.Scan(ctx, w); err != nil {
		return err
	}
	noteSilentSteps(w.app, nil, w)
	return nil
}

func (w *silentWatcher) Edge(source, label, target []byte) error {
	if slices.Contains(usualSilentLabels, string(label)) && !w.HasEdgeLabel(string(label)) {
		w.seen = append(w.seen, string(label))
	}
	return w.Sink.Edge(source, label, target)
}

func (w *silentWatcher) HasEdgeLabel(label string) bool { return slices.Contains(w.seen, label) }
