package k2tree

import (
	"context"
	"io"
	"slices"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/k2"
	"github.com/scjoin/scjoin/graph/internal/packed"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
)

// Layouts lists the ways to share a graph's edges among shards. The grid and the multilevel grid need a
// square number of those.
func Layouts() (names []string) {
	for _, way := range k2.Ways {
		names = append(names, way.Name)
	}
	return names
}

// ShardPath returns where Open looks for a shard, counted from 0, of the graph at a path.
func ShardPath(path string, shard, shards int) string { return packed.ShardPath(path, shard, shards) }

// PackShards is Pack with the edges shared among up to 256 further files, by one of the Layouts. They must be
// stored as ShardPath says; w gets the names and what ties them together. The structure must be K2 or
// Triples, and the edges must fit in memory.
func PackShards(
	ctx context.Context, w io.Writer, shards []io.Writer, layoutName string, stream graph.Stream, opts Options,
) error {
	i, count := slices.Index(Layouts(), layoutName), uint32(len(shards))
	root := k2.Root(count)
	switch {
	case i < 0:
		return fail.Argument("unknown layout %q%s", layoutName, message.Suggest(layoutName, Layouts()))
	case count == 0 || count > packed.MostShards || slices.Contains(shards, nil):
		return fail.Argument("there must be from 1 to %d shards", packed.MostShards)
	case k2.Ways[i].NeedsSquare && root*root != count:
		return fail.Argument("the layout %s needs a square number of shards, such as %d", layoutName, (root+1)*(root+1))
	case opts.Structure == Interleaved || opts.Structure == Attributed:
		return fail.Option("Structure", "shards need the structure k2 or triples")
	}
	return pack(ctx, w, stream, opts, packed.Options{Shards: shards, Layout: k2.Ways[i]})
}

// ShardBits returns the memory of each shard, or nil if the graph has none.
func (f *File) ShardBits() (bits []int64) {
	if t, ok := f.parts().Store.(*packed.Triples); ok {
		for _, s := range t.Shards {
			bits = append(bits, s.Size())
		}
	}
	return bits
}
