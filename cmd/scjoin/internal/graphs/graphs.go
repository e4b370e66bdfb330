// Package graphs has the commands of scjoin for graphs, and what its other commands do with a graph.
package graphs

import (
	"errors"
	"slices"
	"strconv"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/internal/file/sniff"
)

// Commands are in the order of the help.
var Commands = []cli.Command{
	bisimCommand, simCommand, traceCommand, compareCommand, packCommand, queryCommand, extractCommand,
	updateCommand, verifyCommand,
}

// formats are those that graphs are read from.
var formats = graphio.Formats()

// WithFormats returns the formats of sets, and after them those that only graphs have.
func WithFormats(ofSets []string) []string { return sniff.AppendNew(slices.Clone(ofSets), formats...) }

// A depth is a number of edges, or "full". That is also what its absence means.
type depth struct{ given *int }

func (d *depth) UnmarshalText(text []byte) error {
	k, err := strconv.ParseUint(string(text), 10, 63)
	switch {
	case string(text) == "full":
		d.given = new(graph.Full)
	case err != nil:
		return errors.New("it must be a whole number, 0 or more, or full")
	default:
		d.given = new(int(k))
	}
	return nil
}

func (d *depth) k() int {
	if d.given == nil {
		return graph.Full
	}
	return *d.given
}

// progress draws the rounds. Without a depth, their number is not known.
func (d *depth) progress(app *cli.App) func(round int) {
	draw := app.Progress("refining")
	if draw == nil {
		return nil
	}
	return func(round int) { draw(max(0, float64(round)/float64(d.k()))) }
}
