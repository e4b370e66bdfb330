package graphio

import (
	"context"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/packed"
	"github.com/scjoin/scjoin/internal/file/format"
)

func (s Source) scanPacked(ctx context.Context, file *format.File, sink graph.Sink) error {
	source, size, err := file.RandomAccess()
	var f *packed.File
	if err == nil {
		f, err = packed.Load(source, size)
	}
	if err != nil {
		return &fault.InputError{Path: file.Path, Err: err}
	}
	defer f.Parts().Release()
	if s.Undirected || s.NoNodeLabels {
		sink = adjuster{sink, s}
	}
	return f.Parts().Scan(ctx, sink)
}

// An adjuster is a sink that applies a source's options to a graph that does not come in batches.
type adjuster struct {
	graph.Sink
	source Source
}

func (a adjuster) SetInitial(name string) {
	if system, ok := a.Sink.(interface{ SetInitial(string) }); ok {
		system.SetInitial(name)
	}
}

func (a adjuster) Node(name, label []byte) error {
	if a.source.NoNodeLabels {
		label = nil
	}
	return a.Sink.Node(name, label)
}

func (a adjuster) Edge(source, label, target []byte) error {
	if err := a.Sink.Edge(source, label, target); err != nil || !a.source.Undirected {
		return err
	}
	return a.Sink.Edge(target, label, source)
}
