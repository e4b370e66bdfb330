package cluster

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

func init() {
	beam.RegisterDoFn(listGraph)
	beam.RegisterDoFn(&readGraphFn{})
}

// A key is a name as it sorts in package graph: a tag, and then a number's four bytes or a text's own. Labels come last.
const numberTag, textTag, labelTag = 'a', 'b', 'c'

func appendKey(dst, name []byte) []byte {
	if n, isNumber := rel.Number(name); isNumber {
		return binary.BigEndian.AppendUint32(append(dst, numberTag), n)
	}
	return append(append(dst, textTag), name...)
}

func nameOf(key string) string {
	if key[0] == numberTag {
		return strconv.Itoa(int(binary.BigEndian.Uint32([]byte(key[1:]))))
	}
	return key[1:]
}

// A link is an edge, or with noTarget a node and its label.
type link struct{ source, label, target uint32 }

const noTarget = math.MaxUint32

// An edgeBlock is a part of a file. Its links are positions in its keys; a label's is doubled, plus one for a reverse.
type edgeBlock struct {
	Keys  []string
	Links []byte
}

// readGraph returns a PCollection<KV<string, []byte>> of edgeBlocks, each under a name that a retry gives again.
func readGraph(scope beam.Scope, source graphio.Source, opts Options) beam.PCollection {
	files := beam.Reshuffle(scope, beam.ParDo(scope, listGraph, beam.Create(scope, source.Path)))
	blocks := beam.ParDo(scope, &readGraphFn{source, opts.Direction, opts.sizes().BlockLinks}, files)
	if source.NodeLabels == nil {
		return blocks
	}
	labels := *source.NodeLabels
	labels.Nodes, labels.NodeLabels = true, nil
	return beam.Flatten(scope, blocks, readGraph(scope.Scope("labels"), labels, opts))
}

// A graphFile counts from 1.
type graphFile struct {
	Path   string
	Number int64
}

func listGraph(ctx context.Context, glob string, emit func(graphFile)) error {
	paths, err := matching(ctx, glob)
	for i, path := range paths {
		emit(graphFile{path, int64(i + 1)})
	}
	return err
}

type readGraphFn struct {
	Reading    graphio.Source
	Direction  graph.Direction
	BlockLinks int
}

func (f *readGraphFn) ProcessElement(ctx context.Context, file graphFile, emit func(string, []byte)) (failure error) {
	defer wordError(&failure)
	source, blocks := f.Reading, 0
	sink := &blockSink{direction: f.Direction, fullLinks: f.BlockLinks, positions: map[string]uint32{}, emit: func(b edgeBlock) {
		emit(fmt.Sprint(source.Nodes, " ", file.Number, " ", blocks), encode(b))
		blocks++
	}}
	sink.filesBefore = int(file.Number) - 1
	err := withFile(ctx, file.Path, func(in io.Reader) error {
		source.Path = file.Path
		source.Reader = in
		source.Note = func(note fault.Note) { log.Warn(ctx, worded(note.Message())) }
		return source.Scan(ctx, sink)
	})
	sink.flush(1)
	return err
}

// FilesBefore keeps the anonymous nodes of each file apart.
func (s *blockSink) FilesBefore() int { return s.filesBefore }

type blockSink struct {
	filesBefore int
	direction   graph.Direction
	fullLinks   int
	emit        func(edgeBlock)
	positions   map[string]uint32
	keys        []string
	links       []link
	key         []byte
}

func (s *blockSink) position(key []byte) uint32 {
	s.key = key
	position, isKnown := s.positions[string(key)]
	if !isKnown {
		position = uint32(len(s.keys))
		s.keys = append(s.keys, string(key))
		s.positions[s.keys[position]] = position
	}
	return position
}

func (s *blockSink) node(name []byte) uint32 { return s.position(appendKey(s.key[:0], name)) }

func (s *blockSink) label(text []byte) uint32 {
	return 2 * s.position(append(append(s.key[:0], labelTag), text...))
}

func (s *blockSink) Node(name, label []byte) error {
	s.links = append(s.links, link{s.node(name), s.label(label), noTarget})
	s.flush(s.fullLinks)
	return nil
}

func (s *blockSink) Edge(source, label, target []byte) error {
	l := link{s.node(source), s.label(label), s.node(target)}
	if s.direction != graph.Backward {
		s.links = append(s.links, l)
	}
	if s.direction == graph.Backward || s.direction == graph.Both {
		s.links = append(s.links, link{l.target, l.label + 1, l.source})
	}
	s.flush(s.fullLinks)
	return nil
}

func (s *blockSink) flush(least int) {
	if len(s.links) >= least {
		s.emit(edgeBlock{s.keys, sys.Cast[byte](s.links)})
		s.keys, s.links = s.keys[:0], s.links[:0]
		clear(s.positions)
	}
}
