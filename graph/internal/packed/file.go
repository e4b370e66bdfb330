// Package packed is the .k2 file: a graph as K²-trees, with its names. docs/stored-files.md gives the format.
package packed

import (
	"bufio"
	"errors"
	"hash/crc32"
	"io"
	"os"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/k2"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/sys"
)

// version 1 differs only in the names of Triples, which are all in a Dict.
const version = 2

// A Structure is how a file holds its edges.
type Structure uint64

// The structures.
const (
	OneTree Structure = iota
	TreePerLabel
	Interleaved
	WithAttributes

	sharded // Triples without cells, and then its structure and its shards' checksums
	oneShard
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

func write(w io.Writer, structure Structure, e *k2.Encoder) (uint32, error) {
	sum := crc32.New(crc32.MakeTable(crc32.Castagnoli))
	out := bufio.NewWriter(io.MultiWriter(w, sum))
	_, _ = out.WriteString(Magic) // Flush reports a failure
	_, _ = out.Write(sys.Bytes([]uint64{version, uint64(structure)}))
	if err := e.Flush(out); err != nil {
		return 0, err
	}
	if err := out.Flush(); err != nil {
		return 0, err
	}
	_, err := w.Write(sys.Bytes([]uint64{uint64(sum.Sum32())}))
	return sum.Sum32(), err
}

// Load maps a plain file into memory, or reads anything else, and checks all of it. Shards are found
// by the file's name.
func Load(source io.ReaderAt, size int64) (*File, error) {
	parts := FileParts{Release: func() {}}
	words, err := parts.checkedWords(source, size)
	if err == nil {
		err = parts.decode(words, source)
	}
	if err != nil {
		parts.Release()
		return nil, err
	}
	return &File{parts}, nil
}

// checkedWords returns a whole file, which Release then gives up too.
func (p *FileParts) checkedWords(source io.ReaderAt, size int64) (words []uint64, err error) {
	if size%8 != 0 || size < 8*(headerWords+1) {
		return nil, errDamaged
	}
	magic := make([]byte, len(Magic))
	if _, err := source.ReadAt(magic, 0); err != nil {
		return nil, err
	}
	if string(magic) != Magic {
		return nil, fail.Damage("it is not a packed graph, or it is damaged")
	}
	if file, ok := source.(*os.File); ok {
		if mapped, unmap, isMapped := sys.Map(file, size); isMapped {
			others := p.Release
			words = mapped
			p.Release = func() {
				unmap()
				others()
			}
		}
	}
	if words == nil {
		words = sys.Unset[uint64](int(size / 8))
		if _, err := io.ReadFull(io.NewSectionReader(source, 0, size), sys.Bytes(words)); err != nil {
			return nil, err
		}
	}
	body := words[:len(words)-1]
	switch {
	case uint64(sys.Checksum(sys.Bytes(body))) != words[len(body)]:
		return nil, errDamaged
	case words[1] == 0 || words[1] > version:
		return nil, fail.Errorf("it has format version %d, and this scjoin reads up to %d", words[1], version)
	}
	return words, nil
}

func (p *FileParts) decode(words []uint64, source io.ReaderAt) error {
	d := &k2.Decoder{Words: words[headerWords : len(words)-1]}
	var checksums k2.Ints
	p.Structure = Structure(words[2])
	switch p.Structure {
	case oneShard:
		return errors.New("it is one shard of a packed graph; name the file without the numbers at its end")
	case WithAttributes:
		p.Store = decodeAttributed(d)
	case sharded:
		p.Store = decodeTriples(d, words[1])
		p.Structure = Structure(d.Numbers(1)[0])
		checksums = d.Ints()
		d.Need(p.Structure <= TreePerLabel && checksums.Len() > 0 && checksums.Len() <= MostShards)
	default:
		p.Store = decodeTriples(d, words[1])
	}
	if d.Failed || len(d.Words) > 0 || p.Structure > WithAttributes {
		return errDamaged
	}
	if checksums.Len() == 0 {
		return nil
	}
	file, isFile := source.(*os.File)
	if !isFile {
		return errors.New("a graph with shards must be opened by its path, and not be compressed")
	}
	return p.loadShards(file.Name(), checksums)
}

// Magic starts a packed file.
const Magic = "\x89scjk2\r\n"
