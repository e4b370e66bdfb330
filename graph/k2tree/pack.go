package k2tree

import (
	"context"
	"io"
	"slices"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/disk"
	"github.com/scjoin/scjoin/graph/internal/packed"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/sys"
)

// A Structure is a way to hold a graph's edges.
type Structure string

// The structures.
const (
	K2          Structure = "k2"          // one tree, without the edges' labels
	Triples     Structure = "triples"     // a tree for each label, with each node's lists of labels
	Interleaved Structure = "interleaved" // one tree for all labels
	Attributed  Structure = "attributed"  // a multigraph with types and attributes

	// Auto is Attributed for a graphio.Source of GraphML or of an Attributed file, and otherwise as no structure.
	Auto Structure = "auto"
)

// structures are in the order of their numbers in a file.
var structures = []Structure{K2, Triples, Interleaved, Attributed}

// Options adjust Pack.
type Options struct {
	// The kind of file. Under auto, it is attributed for GraphML and attributed files, k2 if no edge has a
	// label, and otherwise triples. The kind k2 drops the labels of edges.
	//
	// If it is empty, it is K2 where no edge has a label, and otherwise Triples.
	Structure Structure `flag:"structure KIND" for:"pack"`
	// Use K = 2 at every level, and plain bits for the leaves.
	//
	// Otherwise the top levels have K = 4, and the leaves are coded through a vocabulary, as far as that pays.
	Plain bool `flag:"plain" for:"pack"`
	// Memory is the budget in bytes, as in package extmem. An Attributed graph must fit in it.
	Memory int64 `like:"extmem.Options.Memory"`
	// Threads is the number of threads that sort. Zero means all processors.
	Threads int `like:"question.Options.Threads"`
	// TempDir is where the working files go. The default is the system's place.
	TempDir string `like:"question.Reading.TempDir"`
}

// Pack writes a graph as a .k2 file. An Attributed one takes attributes from a stream that gives
// them to a graph.AttributeSink, and keeps repeated edges.
func Pack(ctx context.Context, w io.Writer, stream graph.Stream, opts Options) error {
	return pack(ctx, w, stream, opts, packed.Options{})
}

func pack(ctx context.Context, w io.Writer, stream graph.Stream, opts Options, packing packed.Options) (err error) {
	structure := slices.Index(structures, opts.Structure)
	switch {
	case w == nil || stream == nil:
		return fail.Nil("writer or the stream")
	case structure < 0 && opts.Structure != "" && opts.Structure != Auto:
		return fail.Option("Structure", "unknown structure %q", opts.Structure)
	case opts.Threads < 0:
		return fail.Negative("Threads")
	}
	env, err := disk.NewEnv(ctx, opts.Memory, opts.TempDir, nil)
	if err != nil {
		return err
	}
	defer env.Dir.Close()
	env.Threads = sys.Threads(opts.Threads)
	packing.Structure = packed.Structure(max(structure, 0))
	packing.Chooses = structure < 0
	packing.IsPlain = opts.Plain
	packing.KeepsAttributes = opts.Structure == Auto
	return packed.Pack(env, w, env.Limit(stream), packing)
}
