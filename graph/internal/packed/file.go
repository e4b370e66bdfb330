// Package packed is the .k2 file: a graph as K²-trees, with its names. docs/packed.md gives the format.
package packed

import (
	"bufio"
	"fmt"
	"hash/crc32"
	"io"
	"os"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/succinct"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/sys/fail"
	"github.com/scjoin/scjoin/internal/sys/mem"
	"github.com/scjoin/scjoin/internal/sys/scratch"
)

const version = 1

// A Structure is how a file holds its edges.
type Structure uint64

// The structures.
const (
	OneTree Structure = iota
	TreePerLabel
	Interleaved
	WithAttributes
)

// Free stands in a pattern for any term.
const Free = 1<<32 - 1

// A Triple is the terms of a subject, a predicate and an object.
type Triple [3]uint32

// A Store is a graph as triples of numbered terms. Equal terms have one number.
type Store interface {
	graph.Stream
	// Terms returns a bound on the numbers.
	Terms() uint32
	// AppendTerm appends a term as SPARQL writes it.
	AppendTerm(dst []byte, term uint32) []byte
	// Find returns the number of a term that is so written.
	Find(term string) (uint32, bool)
	// IsNode reports whether a term is the subject or the object of a triple.
	IsNode(term uint32) bool
	// Match visits each triple that fits a pattern once, and reports whether the visitor wants more.
	Match(pattern Triple, visit func(Triple) bool) bool
	// MatchEdges is Match for the triples that are edges, whose terms all have names.
	MatchEdges(pattern Triple, visit func(Triple) bool) bool
	// AppendName and FindName are AppendTerm and Find for names as the graph had them.
	AppendName(dst []byte, term uint32) []byte
	FindName(name []byte) (uint32, bool)
	// Extent returns the size of a predicate, which may be Free. It may be an estimate.
	Extent(predicate uint32) Extent
	Sizes() Sizes
}

// An Extent is a number of triples, and of their distinct subjects and objects.
type Extent struct{ Triples, Subjects, Objects int64 }

// Sizes are what a file holds, and the bits that its two halves take in memory.
type Sizes struct{ Nodes, Edges, StructureBits, NameBits int64 }

// A File is checked and ready. Any number of goroutines may read it.
type File struct{ parts FileParts }

// FileParts are the fields of a File.
type FileParts struct {
	Structure
	Store
	Release func()
}

// Parts returns the fields.
func (f *File) Parts() *FileParts { return &f.parts }

var errDamaged = fail.Damage("the packed graph is damaged or truncated")

// The words before the streams: the magic, the version, the structure. One follows them, with the CRC-32C of all others.
const headerWords = 3

func write(w io.Writer, structure Structure, e *succinct.Encoder) error {
	sum := crc32.New(crc32.MakeTable(crc32.Castagnoli))
	out := bufio.NewWriter(io.MultiWriter(w, sum))
	_, _ = out.WriteString(format.PackedMagic) // Flush reports a failure
	_, _ = out.Write(mem.Bytes([]uint64{version, uint64(structure)}))
	if err := e.Flush(out); err != nil {
		return err
	}
	if err := out.Flush(); err != nil {
		return err
	}
	_, err := w.Write(mem.Bytes([]uint64{uint64(sum.Sum32())}))
	return err
}

// Load maps a plain file into memory, or reads anything else, and checks all of it.
func Load(source io.ReaderAt, size int64) (*File, error) {
	if size%8 != 0 || size < 8*(headerWords+1) {
		return nil, errDamaged
	}
	words, release, isMapped := []uint64(nil), func() {}, false
	if file, ok := source.(*os.File); ok {
		words, release, isMapped = mem.Map(file, size)
	}
	if !isMapped {
		words = mem.Unset[uint64](int(size / 8))
		if _, err := io.ReadFull(io.NewSectionReader(source, 0, size), mem.Bytes(words)); err != nil {
			return nil, err
		}
	}
	parts, err := decode(words)
	if err != nil {
		release()
		return nil, err
	}
	parts.Release = release
	return &File{parts}, nil
}

func decode(words []uint64) (parts FileParts, err error) {
	body := words[:len(words)-1]
	switch {
	case string(mem.Bytes(words[:1])) != format.PackedMagic:
		return parts, fail.Damage("it is not a packed graph, or it is damaged")
	case uint64(scratch.Checksum(mem.Bytes(body))) != words[len(body)]:
		return parts, errDamaged
	case words[1] != version:
		return parts, fmt.Errorf("it has format version %d, and this scjoin reads up to %d", words[1], version)
	}
	d := &succinct.Decoder{Words: body[headerWords:]}
	if parts.Structure = Structure(words[2]); parts.Structure == WithAttributes {
		parts.Store = decodeAttributed(d)
	} else {
		parts.Store = decodeTriples(d)
	}
	if d.Failed || len(d.Words) > 0 || parts.Structure > WithAttributes {
		return parts, errDamaged
	}
	return parts, nil
}
