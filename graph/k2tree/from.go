package k2tree

import (
	"cmp"
	"context"
	"os"

	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/graph/internal/packed"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/sys"
)

// From returns the graph of any file, ready for queries. One that is packed already is opened in
// place, unless the source's options would change it. Any other is packed first, by default with the
// structure Auto. If the source has NodeLabels or TypeLabels, a node has an edge rdf:type to each of its
// labels and types.
func From(ctx context.Context, source graphio.Source, opts Options) (*File, error) {
	if err := fail.Context(ctx); err != nil {
		return nil, err
	}
	opts.Structure = cmp.Or(opts.Structure, Auto)
	labelsAreTypes := source.NodeLabels != nil || source.TypeLabels
	isChanged := labelsAreTypes || source.Undirected || source.NoNodeLabels || opts.Structure != Auto
	if info, err := os.Stat(source.Path); err == nil && info.Mode().IsRegular() && source.Reader == nil && !isChanged {
		// If it is damaged, reading it as any other file will say so.
		if file, err := Open(source.Path); err == nil {
			return file, nil
		}
	}
	temporary, err := sys.CreateTemp(opts.TempDir, 0o600)
	if err != nil {
		return nil, err
	}
	defer temporary.Remove() // what is open stays in memory
	if err := pack(ctx, temporary, source, opts, packed.Options{LabelsAreTypes: labelsAreTypes}); err != nil {
		return nil, err
	}
	return Open(temporary.Name())
}
