package columnar

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
)

// A batch hands out the arrays of a message, in the order of the schema.
type batch struct {
	*arrowReader
	body                     message
	nodes, buffers, variadic []byte // what is left of these lists
	codec                    int64  // uncompressed, or a CompressionType
}

const (
	uncompressed = iota - 1
	lz4Frame
	zstdFrame
)

func (r *arrowReader) newBatch(m message, header flatTable) *batch {
	b := &batch{r, m, header.vector(1, 16), header.vector(2, 16), header.vector(4, 8), uncompressed}
	if compression := header.table(3); compression.buf != nil {
		b.codec = compression.number(0, 1)
		need(b.codec == lz4Frame || b.codec == zstdFrame, "the compression is unknown")
	}
	return b
}

func take(list *[]byte) int64 {
	n := integer((*list)[:8], true)
	*list = (*list)[8:]
	need(n >= 0, "a count is negative")
	return n
}

func (b *batch) array(f *field) *array {
	a := &array{field: f, reader: b.arrowReader, len: int(take(&b.nodes)), nulls: take(&b.nodes)}
	n := int64(f.buffers)
	if f.layout == viewText {
		n += take(&b.variadic)
	}
	for range n {
		offset, size := take(&b.buffers), take(&b.buffers)
		need(size == 0 || offset <= b.body.next-b.body.body && size <= b.body.next-b.body.body-offset, "a buffer lies outside its batch")
		a.buffers = append(a.buffers, &buffer{batch: b, source: b.source, offset: b.body.body + offset, size: size, packed: b.codec != uncompressed && size > 0})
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
}

// slice returns n bytes from an offset. They are valid until the next call.
func (b *buffer) slice(from, n int64) []byte {
	b.unpack()
	need(from >= 0 && n >= 0 && from <= b.size && n <= b.size-from, "a value lies outside its buffer")
	if from < b.from || from+n > b.from+int64(len(b.cache)) {
		// Read ahead, or all of a dictionary that is small enough, since it is read at random.
		start, size := from, min(max(n, 64<<10), b.size-from)
		if b.batch.body.kind == dictionaryMessage && b.batch.fits(b.size) {
			start, size = 0, b.size
		}
		b.batch.allow("a buffer", size)
		b.cache, b.from = slices.Grow(b.cache[:0], int(size))[:size], start
		readAt(b.source, b.cache, b.offset+start)
	}
	return b.cache[from-b.from:][:n:n]
}

// fits reports whether a buffer may be held in memory whole.
func (l Limits) fits(size int64) bool { return l.Spill == nil || size <= 1<<20 }

// unpack decompresses a buffer: its decoded size, or -1 if it is not compressed,
// and then one frame.
func (b *buffer) unpack() {
	if !b.packed {
		return
	}
	need(b.size >= 8, "a compressed buffer has no length")
	size := integer(b.batch.bytes(b.offset, 8), true)
	b.packed, b.offset, b.size = false, b.offset+8, b.size-8
	if size == -1 {
		return
	}
	b.batch.allow("a decoded Arrow buffer", size)
	frame := &exactly{b.batch.codecs.open(b.batch.codec, io.NewSectionReader(b.source, b.offset, b.size)), size}
	if b.offset, b.size = 0, size; b.batch.fits(size) {
		// The memory grows with what really comes out, not with what the file claims.
		decoded := bytes.NewBuffer(make([]byte, 0, min(size, 16<<20)+bytes.MinRead))
		_, err := decoded.ReadFrom(frame)
		check(err)
		b.cache, b.source = decoded.Bytes(), bytes.NewReader(decoded.Bytes())
		return
	}
	source, release, err := b.batch.Spill(frame)
	check(err)
	if b.source = source; b.batch.body.kind == batchMessage {
		b.batch.releases = append(b.batch.releases, release)
	}
}

// exactly fails unless its source has just so many bytes.
type exactly struct {
	source io.Reader
	left   int64
}

func (e *exactly) Read(p []byte) (int, error) {
	n, err := e.source.Read(p)
	switch e.left -= int64(n); {
	case e.left < 0 || err == io.EOF && e.left > 0:
		return n, fmt.Errorf("%w: a buffer does not have the length that it claims", errDamaged)
	case err != nil && err != io.EOF:
		return n, fmt.Errorf("%w: %w", errDamaged, err)
	}
	return n, err
}

// decoders keeps a decoder of each kind, as they have large buffers.
type decoders struct {
	lz4  *lz4.Reader
	zstd *zstd.Decoder
}

func (d *decoders) open(codec int64, frame io.Reader) io.Reader {
	if codec == lz4Frame {
		if d.lz4 == nil {
			d.lz4 = lz4.NewReader(nil)
		}
		d.lz4.Reset(frame)
		return d.lz4
	}
	if d.zstd == nil {
		var err error
		d.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(1<<27))
		check(err)
	}
	check(d.zstd.Reset(frame))
	return d.zstd
}
