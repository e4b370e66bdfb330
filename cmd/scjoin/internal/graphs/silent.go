package graphs

import (
	"context"
	"slices"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/graphio"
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
		app.Note("the label %q is taken as any other; if it marks silent steps, use {Tau=%s}", usualSilentLabels[i], usualSilentLabels[i])
	}
}

// A silentWatcher is the stream of a graph that goes to disk. It gives that note once the graph has passed.
type silentWatcher struct {
	source graphio.Source
	app    *cli.App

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
