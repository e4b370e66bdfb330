// Package input is the first step of a file's way in. It decompresses and decodes a file,
// and cuts text into blocks that threads can scan on their own.
package input

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"os"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/sys"
)

// HeadSize is how much of an input is looked at to tell its format.
const HeadSize = 256 << 10

// An Input is a decompressed stream whose start can be looked at before it is read.
type Input struct {
	*bufio.Reader
	Compression string // "gzip", "zstd", "bzip2" or ""
	Encoding    string // set by Decode

	isSettled bool // the encoding
	raw       *meter
	closers   []func()
}

// meter counts what is read from the source, and stops reading on cancellation.
type meter struct {
	ctx    context.Context
	source io.Reader
	size   int64 // 0 if unknown
	read   atomic.Int64
}

func (m *meter) Read(p []byte) (int, error) {
	if err := m.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := m.source.Read(p)
	m.read.Add(int64(n))
	return n, err
}

// Open is NewInput for a file.
func Open(ctx context.Context, path string, history int) (*Input, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fail.WithoutPath(err)
	}
	var in *Input
	if err = showToWatcher(ctx, file); err == nil {
		in, err = NewInput(ctx, file, history)
	}
	if err != nil {
		_ = file.Close() // it was only read
		return nil, err
	}
	in.closers = append(in.closers, func() { _ = file.Close() })
	return in, nil
}

// NewInput reads from source, which it does not close. Compression is told by
// content, never by name. A zstd stream may have a window of at most history bytes.
func NewInput(ctx context.Context, source io.Reader, history int) (*Input, error) {
	in := &Input{raw: &meter{ctx: ctx, source: source}}
	if file, ok := source.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			in.raw.size = info.Size()
		}
	}
	in.push(in.raw)
	if err := in.decompress(history); err != nil {
		in.Close()
		return nil, err
	}
	return in, nil
}

// push makes r the stream that is read.
func (in *Input) push(r io.Reader) { in.Reader = bufio.NewReaderSize(&sticky{source: r}, HeadSize) }

// sticky repeats its first error. A bufio.Reader reports an error only once, and
// one that a Peek has seen must still end the read that follows.
type sticky struct {
	source io.Reader
	err    error
}

func (s *sticky) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.source.Read(p)
	}
	return n, s.err
}

// Head returns the next HeadSize bytes, or more after Widen, without consuming them. It
// also reports whether they are all that is left.
func (in *Input) Head() (head []byte, whole bool, err error) {
	head, err = in.Peek(in.Size())
	if err == io.EOF {
		return head, true, nil
	}
	return head, false, fail.WithoutPath(err)
}

// Replace makes r the stream that is read, for a format that holds text in some other way.
func (in *Input) Replace(r io.Reader) { in.push(r) }

// Widen doubles the size of the head.
func (in *Input) Widen() { in.Reader = bufio.NewReaderSize(&sticky{source: in.Reader}, 2*in.Size()) }

// Fraction returns how much of the source has been read, or 0 if its size is unknown.
func (in *Input) Fraction() float64 {
	if in.raw.size == 0 {
		return 0
	}
	read := in.raw.read.Load()
	if in.Compression == "" {
		read = max(0, read-int64(in.Buffered()))
	}
	return min(1, float64(read)/float64(in.raw.size))
}

// PlainSize returns the size of a file that is not compressed, and otherwise 0.
func (in *Input) PlainSize() int64 {
	if in.Compression != "" {
		return 0
	}
	return in.raw.size
}

// CanReopen reports whether the source is a plain file.
func (in *Input) CanReopen() bool { return in.raw.size > 0 }

// Close releases what Open and NewInput acquired.
func (in *Input) Close() {
	for _, release := range in.closers {
		release()
	}
}

// RandomAccess returns the rest of the input for reading at any offset. Unless it is
// a plain file, that takes a temporary copy in dir.
func (in *Input) RandomAccess(dir string) (io.ReaderAt, int64, error) {
	if file, ok := in.raw.source.(*os.File); ok && in.PlainSize() > 0 {
		if at, err := file.Seek(0, io.SeekCurrent); err == nil && at == in.raw.read.Load() {
			return file, in.raw.size, nil
		}
	}
	if head, whole, err := in.Head(); whole || err != nil {
		return bytes.NewReader(head), int64(len(head)), err
	}
	copied, _, err := in.Spill(dir, in)
	if err != nil {
		return nil, 0, err
	}
	return copied, copied.Size(), nil
}

// Spill copies source into a temporary file, which release or Close removes.
func (in *Input) Spill(dir string, source io.Reader) (_ *io.SectionReader, release func(), err error) {
	file, err := sys.CreateTemp(dir, 0o600)
	if err != nil {
		return nil, nil, fail.Errorf("making a temporary file (see {TempDir}): %w", err)
	}
	_ = os.Remove(file.Name()) // at once, where the system allows it
	in.closers = append(in.closers, file.Remove)
	size, err := io.Copy(file.File, source)
	return io.NewSectionReader(file, 0, size), file.Remove, err
}
