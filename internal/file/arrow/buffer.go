package arrow

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"
	"sync"
	"unsafe"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/sys"
)

// A batch hands out the arrays of a message, in the order of the schema.
type batch struct {
	*reader
	body                     message
	nodes, buffers, variadic []byte   // what is left of these lists
	codec                    int64    // uncompressed, or a CompressionType
	releases                 []func() // of its spilled buffers
}

const (
	uncompressed = iota - 1
	lz4Frame
	zstdFrame
)

func (r *reader) newBatch(m message, header flatTable) *batch {
	b := &batch{
		reader:   r,
		body:     m,
		nodes:    header.vector(1, 16),
		buffers:  header.vector(2, 16),
		variadic: header.vector(4, 8),
		codec:    uncompressed,
	}
	if compression := header.table(3); compression.buf != nil {
		b.codec = compression.number(0, 1)
		column.Need(b.codec == lz4Frame || b.codec == zstdFrame, "the compression is unknown")
	}
	return b
}

func take(list *[]byte) int64 {
	column.Need(len(*list) >= 8, "a batch does not fit the schema")
	n := integer((*list)[:8], true)
	*list = (*list)[8:]
	column.Need(n >= 0, "a count is negative")
	return n
}

func (b *batch) array(f *field) *array {
	a := &array{field: f, reader: b.reader, len: int(take(&b.nodes)), nulls: take(&b.nodes)}
	n := int64(f.buffers)
	if f.layout == viewText {
		n += take(&b.variadic)
	}
	for range n {
		offset, size := take(&b.buffers), take(&b.buffers)
		column.Need(size == 0 || offset <= b.body.next-b.body.body && size <= b.body.next-b.body.body-offset,
			"a buffer lies outside its batch")
		isPacked := b.codec != uncompressed && size > 0
		a.buffers = append(a.buffers,
			&buffer{batch: b, source: b.source, offset: b.body.body + offset, size: size, packed: isPacked})
	}
	for _, child := range f.children {
		a.children = append(a.children, b.array(child))
	}
	return a
}

// A buffer is a range of bytes, read when and where it is needed.
type buffer struct {
	batch        *batch
	source       io.ReaderAt
	offset, size int64
	packed       bool // it has yet to be decompressed

	cache []byte
	from  int64 // where cache starts
	jumps int   // reads that did not go on from the cache
}

// slice returns n bytes from an offset. They are valid until the next call.
func (b *buffer) slice(from, n int64) []byte {
	const readAhead, manyJumps = 64 << 10, 16
	b.unpack()
	column.Need(from >= 0 && n >= 0 && from <= b.size && n <= b.size-from, "a value lies outside its buffer")
	if from < b.from || from+n > b.from+int64(len(b.cache)) {
		if from < b.from || from > b.from+int64(len(b.cache))+readAhead {
			b.jumps++
		}
		// Read ahead, unless the buffer is read at random, as a dictionary is and the texts of shuffled views.
		start, size := from, min(max(n, readAhead), b.size-from)
		isRandom, hasBudget := b.jumps > manyJumps, b.batch.limits.Spill != nil
		if (b.batch.body.kind == dictionaryMessage || isRandom && !hasBudget) && b.fits(b.size) {
			start, size = 0, b.size
		} else if isRandom {
			size = min(max(n, readAhead/64), size)
		}
		b.batch.limits.Allow("a buffer", size)
		b.cache, b.from = slices.Grow(b.cache[:0], int(size))[:size], start
		column.ReadAt(b.source, b.cache, b.offset+start)
	}
	return b.cache[from-b.from:][:n:n]
}

// read is slice straight into dst.
func (b *buffer) read(dst []byte, from int64) {
	const worthACall = 4096
	b.unpack()
	if len(dst) < worthACall {
		copy(dst, b.slice(from, int64(len(dst))))
		return
	}
	column.Need(from >= 0 && int64(len(dst)) <= b.size-from, "a value lies outside its buffer")
	column.ReadAt(b.source, dst, b.offset+from)
}

var isBigEndianHost = binary.NativeEndian.Uint16([]byte{0, 1}) == 1

func bytesOf(numbers []uint32) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(numbers))), 4*len(numbers))
}

// fits reports whether a buffer may be held in memory whole.
func (b *buffer) fits(size int64) bool {
	const mostHeld = 1 << 20
	return b.batch.limits.Spill == nil || size <= mostHeld
}

// unpack decompresses a buffer: its decoded size, or -1 if it is not compressed,
// and then one frame.
func (b *buffer) unpack() {
	const mostTrusted = 16 << 20 // of the size that the file claims
	if !b.packed {
		return
	}
	column.Need(b.size >= 8, "a compressed buffer has no length")
	size := integer(b.batch.bytes(b.offset, 8), true)
	b.packed = false
	b.offset += 8
	b.size -= 8
	if size == -1 {
		return
	}
	b.batch.limits.Allow("a decoded Arrow buffer", size)
	codecs := idleDecoders.Get().(*decoders)
	defer idleDecoders.Put(codecs)
	frame := &exactly{codecs.open(b.batch.codec, io.NewSectionReader(b.source, b.offset, b.size)), size}
	b.offset, b.size = 0, size
	if b.fits(size) {
		// The memory grows with what really comes out, not with what the file claims.
		decoded := bytes.NewBuffer(sys.Unset[byte](int(min(size, mostTrusted)) + bytes.MinRead)[:0])
		_, err := decoded.ReadFrom(frame)
		column.Must(err)
		b.cache, b.source = decoded.Bytes(), bytes.NewReader(decoded.Bytes())
		return
	}
	source, release, err := b.batch.limits.Spill(frame)
	column.Must(err)
	b.source, b.batch.releases = source, append(b.batch.releases, release)
}

// exactly fails unless its source has just so many bytes.
type exactly struct {
	source io.Reader
	left   int64
}

func (e *exactly) Read(p []byte) (int, error) {
	n, err := e.source.Read(p)
	e.left -= int64(n)
	switch {
	case e.left < 0 || err == io.EOF && e.left > 0:
		return n, fail.Errorf("%w: a buffer does not have the length that it claims", column.ErrDamaged)
	case err != nil && err != io.EOF:
		return n, fail.Errorf("%w: %w", column.ErrDamaged, err)
	}
	return n, err
}

// decoders keeps a decoder of each kind, as they have large buffers.
type decoders struct {
	lz4  *lz4.Reader
	zstd *zstd.Decoder
}

var idleDecoders = sync.Pool{New: func() any { return new(decoders) }}

func (d *decoders) open(codec int64, frame io.Reader) io.Reader {
	const mostWindow = 1 << 27
	if codec == lz4Frame {
		if d.lz4 == nil {
			d.lz4 = lz4.NewReader(nil)
		}
		d.lz4.Reset(frame)
		return d.lz4
	}
	if d.zstd == nil {
		var err error
		d.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(mostWindow))
		column.Must(err)
	}
	column.Must(d.zstd.Reset(frame))
	return d.zstd
}
