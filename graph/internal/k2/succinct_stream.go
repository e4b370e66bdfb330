package k2

import (
	"cmp"
	"io"
	"math/bits"

	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
)

// A file is streams of bits. Each is its length in a word of 64 bits, and then its words, up to the
// one in which that position lies. Bits count from the lowest.

// An Encoder collects the streams of a file, which may grow in any order.
type Encoder struct {
	Dir        *spill.Dir // if it is set, long streams wait there
	streams    []*Stream
	spillWords int // unless it is zero, it replaces the usual number
}

// A Stream is bits that are being written.
type Stream struct {
	dir        *spill.Dir
	spillWords int
	words      []uint64
	last       uint64 // the word that is not full
	n          uint64
	spilled    spill.File
	err        error
}

// usualSpillWords is how much of a stream stays in memory.
const usualSpillWords = 16 << 10

// Stream adds a stream.
func (e *Encoder) Stream() *Stream {
	e.streams = append(e.streams, &Stream{dir: e.Dir, spillWords: cmp.Or(e.spillWords, usualSpillWords)})
	return e.streams[len(e.streams)-1]
}

// Numbers adds a stream of a few numbers.
func (e *Encoder) Numbers(numbers ...uint64) {
	s := e.Stream()
	for _, n := range numbers {
		s.Append(n, 64)
	}
}

// Append adds the lowest bits of a value, which has no others.
func (s *Stream) Append(value, width uint64) {
	used := s.n % 64
	s.last |= value << used
	s.n += width
	if used+width < 64 {
		return
	}
	s.words = append(s.words, s.last)
	s.last = value >> (64 - used)
	if len(s.words) >= s.spillWords && s.dir != nil {
		s.spill()
	}
}

// AppendBit adds a bit.
func (s *Stream) AppendBit(isSet bool) {
	if isSet {
		s.Append(1, 1)
	} else {
		s.Append(0, 1)
	}
}

// Len returns the number of bits.
func (s *Stream) Len() uint64 { return s.n }

func (s *Stream) spill() {
	if s.spilled.Name == "" && s.err == nil {
		s.spilled.Name, s.err = s.dir.Start("bits-*.run")
	}
	data := sys.Bytes(s.words)
	if s.err == nil {
		s.err = s.dir.Append(s.spilled.Name, data)
	}
	s.spilled.Size += int64(len(data))
	s.spilled.CRC = sys.ContinueChecksum(s.spilled.CRC, data)
	s.words = s.words[:0]
}

func (s *Stream) writeTo(w io.Writer) error {
	if s.err != nil {
		return s.err
	}
	if _, err := w.Write(sys.Bytes([]uint64{s.n})); err != nil {
		return err
	}
	if s.spilled.Name != "" {
		file, err := s.dir.Open(s.spilled)
		if err != nil {
			return err
		}
		defer file.Close()
		if _, err := io.Copy(w, file); err != nil {
			return err
		}
	}
	_, err := w.Write(sys.Bytes(append(s.words, s.last)))
	return err
}

// Bytes returns the length of all streams in a file.
func (e *Encoder) Bytes() (n int64) {
	for _, s := range e.streams {
		n += 8 * int64(2+s.n/64)
	}
	return n
}

// Flush writes all streams.
func (e *Encoder) Flush(w io.Writer) error {
	for _, s := range e.streams {
		if err := s.writeTo(w); err != nil {
			return err
		}
	}
	return nil
}

// Decoder returns a decoder of streams that have no folder.
func (e *Encoder) Decoder() *Decoder {
	words := make([]uint64, 0, e.Bytes()/8)
	for _, s := range e.streams {
		words = append(append(append(words, s.n), s.words...), s.last)
	}
	return &Decoder{Words: words}
}

// An IntWriter writes Ints.
type IntWriter struct {
	stream *Stream
	width  uint64
}

// Ints starts numbers up to some value.
func (e *Encoder) Ints(most uint64) IntWriter {
	width := uint64(bits.Len64(most | 1))
	e.Numbers(width)
	return IntWriter{e.Stream(), width}
}

// Add adds a number.
func (w IntWriter) Add(value uint64) { w.stream.Append(value, w.width) }

// AddInts adds some numbers as Ints.
func AddInts[T uint32 | uint64](e *Encoder, values []T) {
	var most T
	for _, value := range values {
		most = max(most, value)
	}
	w := e.Ints(uint64(most))
	for _, value := range values {
		w.Add(uint64(value))
	}
}
