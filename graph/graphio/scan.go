package graphio

import (
	"cmp"
	"context"
	"strings"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/graph/internal/packed"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/sys"
)

// A scan is one reading of a source's files, without its node labels. Every graph is opened here.
type scan struct {
	Source
	giver

	ctx    context.Context
	files  int
	done   int            // of those
	told   []message.Text // the notes so far
	sample *nodeSample    // if a table of nodes will follow
}

// threadsForASink keep busy a sink that takes rows one by one. More would only take memory.
const threadsForASink = 2

func (s *scan) run() error {
	s.dropsNodeLabels, s.spellsAsTypes = s.NoNodeLabels, s.labelsAreTypes
	if !s.TypeLabels {
		return s.readFiles()
	}
	sorter, err := newTypeSorter(s.ctx, s.memory, s.TempDir)
	if err != nil {
		return err
	}
	defer sorter.close()
	s.types = sorter
	if err := s.readFiles(); err != nil {
		return err
	}
	if !s.hasSeenTypes {
		s.tell(s.Path, message.Of("no edge is an rdf:type, so {TypeLabels} gives no labels"))
	}
	return sorter.label(s.sink)
}

// tell passes on the notes that are new.
func (s *scan) tell(path string, notes ...message.Text) {
	before := len(s.told)
	s.told = message.AppendNew(s.told, notes...)
	for _, note := range s.told[before:] {
		if s.Note != nil {
			s.Note(fault.Note{Path: path, Text: note})
		}
	}
}

// opener returns what lists, opens and sniffs the files, in the way that suits the sink.
func (s *scan) opener() *format.Source {
	graphSubject := &subject{asked: asked{
		SourceCol: s.SourceCol, LabelCol: s.LabelCol, TargetCol: s.TargetCol, Undirected: s.Undirected,
		NoNodeLabels: s.NoNodeLabels, isOfNodes: s.Nodes, wantsLabels: s.wantsLabels, wantsAttributes: s.wantsAttributes(),
		edgeEnds: s.edgeEnds,
	}}
	opener := &format.Source{
		Formats: ofGraphs, Flags: sniff.Flags{Reading: s.reading(), Subject: graphSubject},
		Path: s.Path, Reader: s.Reader, Limits: cmp.Or(s.limits, format.DefaultLimits()),
		Threads: sys.Threads(s.Threads), TempDir: s.TempDir,
	}
	if s.Nodes {
		opener.Formats = ofNodes
	}
	if _, inMemory := s.sink.(*graph.Builder); !inMemory {
		opener.Frugal = true
		opener.Threads = min(opener.Threads, threadsForASink)
	}
	if earlier, ok := s.sink.(digraph.Continued); ok {
		opener.FilesBefore = earlier.FilesBefore()
	}
	return opener
}

func (s *scan) readFiles() (err error) {
	opener := s.opener()
	if s.files, err = opener.List(s.ctx); err != nil {
		return err
	}
	for ; s.done < s.files; s.done++ {
		file, err := opener.Next(s.ctx)
		if err != nil {
			return err
		}
		if s.done == 0 && s.Describe != nil {
			s.Describe(strings.Join(file.Facts, ", "))
		}
		if file.Format == Packed {
			err = s.readPacked(file)
		} else {
			err = s.readBatches(file)
		}
		file.Close()
		if err != nil {
			return err
		}
	}
	return nil
}

// expectAttributes lets the sink make way for another, if the first file has attributes of its own.
func (s *scan) expectAttributes() {
	if chooser, ok := s.sink.(packed.Chooser); ok && s.done == 0 {
		s.sink = cmp.Or(chooser.ForAttributes(), s.sink)
	}
}

func (s *scan) readBatches(file *format.File) error {
	if file.Format == GraphML {
		s.expectAttributes()
		subjectOf(file).wantsAttributes = s.wantsAttributes()
	}
	s.tell(file.Path, file.Notes...)
	if initial := subjectOf(file).initial; initial != "" {
		s.SetInitial(initial)
	}
	newConsumer := s.consumers(sniffer{subjectOf(file), &file.Layout})
	return file.Scan(func() format.Consumer {
		consumer := newConsumer()
		return format.Consumer{Build: consumer.Build, Deliver: func(b *column.Batch) error {
			s.tell(file.Path, b.Notes...)
			s.sample.add(b)
			if s.edgeEnds != nil {
				s.tell(file.Path, s.edgeEnds.noteVariants(b)...)
				s.edgeEnds = nil // the first batch is enough
			}
			if s.Progress != nil {
				s.Progress((float64(s.done) + b.Fraction) / float64(s.files))
			}
			return consumer.Deliver(b)
		}}
	})
}

// consumers returns what makes each thread's way to the sink. A graph.Builder has its names
// coded on all threads. Any other sink gets the rows one by one.
func (s *scan) consumers(layout sniffer) func() format.Consumer {
	builder, ok := s.sink.(*graph.Builder)
	if !ok || s.changesLabels() {
		return func() format.Consumer {
			rows := &rowGiver{giver: &s.giver, layout: layout}
			return format.Consumer{Build: func(*column.Batch) {}, Deliver: rows.give}
		}
	}
	dicts := builder.Dicts()
	return func() format.Consumer {
		l := &linker{into: builder, dicts: dicts, layout: layout}
		return format.Consumer{Build: l.build, Deliver: l.deliver}
	}
}

func (s *scan) readPacked(file *format.File) error {
	source, size, err := file.RandomAccess()
	var f *packed.File
	if err == nil {
		f, err = packed.Load(source, size)
	}
	if err != nil {
		return &fault.InputError{Path: file.Path, Err: err}
	}
	defer f.Parts().Release()
	multigraph, hasAttributes := f.Parts().Store.(*packed.Attributed)
	if hasAttributes {
		s.expectAttributes()
	}
	plain := packedGiver{&s.giver, s.Undirected}
	if hasAttributes && s.wantsAttributes() {
		return multigraph.Scan(s.ctx, &attributedGiver{packedGiver: plain})
	}
	return f.Parts().Scan(s.ctx, plain)
}
