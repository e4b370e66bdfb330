package graphs

import (
	"context"
	"slices"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/internal/option"
)

// Instead lets a command for sets read a graph as well.
type Instead struct {
	// Read the input as a graph, which its format or another flag of this group may say too.
	IsAsked bool `flag:"graph" group:"Reading graphs"`

	graphInput
	Memory int64 `like:"extmem.Options.Memory"`
}

// Applies reports whether a file is to be read as a graph.
func (in *Instead) Applies(ctx context.Context, app *cli.App, path string) bool {
	isForGraphs := func(flag *option.Flag) bool { return flag.Group == "Reading graphs" && flag.String() != "false" }
	switch as := in.Source.Format; {
	case slices.ContainsFunc(app.Flags.Given(), isForGraphs):
		return true
	case as != "":
		return as == graphio.Edges || graphio.IsOnlyForGraphs(as)
	}
	return graphio.HoldsOnlyGraphs(ctx, path)
}

// IsEdgeList reports whether a file is named as a list of edges, and no flag says otherwise.
func (in *Instead) IsEdgeList(path string) bool {
	return in.Source.Format == "" && graphio.ByExtension(path) == graphio.Edges
}

// IsNamedAsOne reports whether a path has the extension of a format that only graphs have.
func IsNamedAsOne(path string) bool { return graphio.IsOnlyForGraphs(graphio.ByExtension(path)) }
