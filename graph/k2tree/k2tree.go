// Package k2tree keeps a graph in a few bits an edge, and answers in both directions without
// unpacking it. It has the structures of Sandra Álvarez García's thesis (2014).
//
//	err := k2tree.Pack(ctx, out, graphio.Source{Path: "dump.nt.gz"}, k2tree.Options{})
//	...
//	file, err := k2tree.Open("dump.k2")
//	...
//	defer file.Close()
//	for edge := range file.Edges(k2tree.Pattern{Target: new("<https://schema.org/Person>")}) { ... }
//
// Package query answers SPARQL on a File.
package k2tree

import (
	"bytes"
	"context"
	"iter"
	"os"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/packed"
	"github.com/scjoin/scjoin/internal/fail"
)

// A File is a packed graph. Any number of goroutines may read it. It is a graph.Stream.
type File packed.File

func (f *File) parts() *packed.FileParts { return (*packed.File)(f).Parts() }

// Open maps a file and any shards into memory, and checks all of them. Damage is an error that wraps fault.ErrDamaged.
// The file must not be written to while it is open.
func Open(path string) (*File, error) {
	f, err := open(path)
	if err != nil {
		return nil, &fault.InputError{Path: path, Err: fail.WithoutPath(err)}
	}
	return (*File)(f), nil
}

func open(path string) (*packed.File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	return packed.Load(file, info.Size())
}

// Load is Open for a file's bytes, which it copies.
func Load(data []byte) (*File, error) {
	f, err := packed.Load(bytes.NewReader(data), int64(len(data)))
	return (*File)(f), err
}

// Close releases the file. Neither it nor anything that came from it may be used afterwards.
func (f *File) Close() {
	if f != nil && f.parts().Release != nil {
		f.parts().Release()
		f.parts().Release = nil
	}
}

// Info says what a file holds.
type Info struct {
	Structure    Structure
	Nodes, Edges int64
	// StructureBits is the memory of the edges, with rank and indexes. NameBits is that of the names,
	// labels and attributes.
	StructureBits, NameBits int64
}

// Info returns what the file holds.
func (f *File) Info() Info {
	s := f.parts().Sizes()
	return Info{structures[f.parts().Structure], s.Nodes, s.Edges, s.StructureBits, s.NameBits}
}

// Scan implements graph.Stream.
func (f *File) Scan(ctx context.Context, sink graph.Sink) error {
	if f == nil || sink == nil {
		return fail.Nil("file or the sink")
	}
	if err := fail.Context(ctx); err != nil {
		return err
	}
	return f.parts().Scan(ctx, sink)
}

// An Edge has its parts by name.
type Edge struct{ Source, Label, Target string }

// A Pattern says which edges are wanted. A part that is nil may be anything.
type Pattern struct{ Source, Label, Target *string }

// Edges yields each distinct edge that fits a pattern, in no set order.
func (f *File) Edges(p Pattern) iter.Seq[Edge] {
	store := f.parts().Store
	return func(yield func(Edge) bool) {
		pattern := packed.Triple{packed.Free, packed.Free, packed.Free}
		for i, name := range []*string{p.Source, p.Label, p.Target} {
			if name == nil {
				continue
			}
			term, isFound := store.FindName([]byte(*name))
			if !isFound {
				return
			}
			pattern[i] = term
		}
		var buf []byte
		name := func(term uint32) string {
			buf = store.AppendName(buf[:0], term)
			return string(buf)
		}
		store.MatchEdges(pattern, func(t packed.Triple) bool { return yield(Edge{name(t[0]), name(t[1]), name(t[2])}) })
	}
}
