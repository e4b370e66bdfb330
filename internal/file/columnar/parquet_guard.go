package columnar

import (
	"encoding/binary"
	"io"
	"sync"
	_ "unsafe" // for go:linkname

	"github.com/apache/arrow/go/v15/arrow/memory"
	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/compress"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/schema"
	"github.com/klauspost/compress/s2"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
)

// The Parquet library trusts the sizes in a file. What is here checks them before it
// allocates, and adds the codec that it lacks.

type cappedAllocator struct{ Limits }

func (a cappedAllocator) Allocate(size int) []byte {
	a.allow("a Parquet page", int64(size))
	return memory.DefaultAllocator.Allocate(size)
}

func (a cappedAllocator) Reallocate(size int, b []byte) []byte {
	a.allow("a Parquet page", int64(size))
	return memory.DefaultAllocator.Reallocate(size, b)
}

func (cappedAllocator) Free([]byte) {}

// checkedPages checks the counts from which the decoders size their own slices.
type checkedPages struct {
	file.PageReader
	column *schema.Column
	limits Limits
}

func (p checkedPages) Next() bool {
	if !p.PageReader.Next() {
		return false
	}
	page := p.Page()
	values, data := int64(page.NumValues()), page.Data()
	p.limits.allow("a decoded Parquet page", 4*values)
	switch page := page.(type) {
	case *file.DictionaryPage:
		need(4*values <= int64(len(data)), "a dictionary has more values than bytes")
		return true
	case *file.DataPageV2:
		data = data[page.RepetitionLevelByteLen()+page.DefinitionLevelByteLen():]
	}
	switch parquet.Encoding(page.Encoding()) {
	case parquet.Encodings.DeltaBinaryPacked, parquet.Encodings.DeltaLengthByteArray, parquet.Encodings.DeltaByteArray:
		if _, first := page.(*file.DataPageV1); first {
			for _, levels := range []int16{p.column.MaxRepetitionLevel(), p.column.MaxDefinitionLevel()} {
				if levels > 0 {
					data = data[4+int64(le.Uint32(data)):]
				}
			}
		}
		// The header is the values in a block, the miniblocks in a block, and all values.
		for _, most := range []int64{1 << 16, 1 << 11, values} {
			n, size := binary.Uvarint(data)
			need(size >= 0 && n <= uint64(most), "a delta-coded page has an impossible header")
			data = data[size:]
		}
	}
	return true
}

// codecs is the library's table, for which it has no way to register.
//
//go:linkname codecs github.com/apache/arrow/go/v15/parquet/compress.codecs
var codecs map[compress.Compression]compress.Codec

const lz4Raw compress.Compression = 7

// The table is changed before any goroutine can be reading it.
func init() {
	codecs[lz4Raw] = bounded{decode: func(dst, src []byte) ([]byte, error) {
		n, err := lz4.UncompressBlock(src, dst)
		return dst[:n], err
	}}
	codecs[compress.Codecs.Snappy] = bounded{codecs[compress.Codecs.Snappy], func(dst, src []byte) ([]byte, error) {
		if n, err := s2.DecodedLen(src); err != nil || n > len(dst) {
			return nil, io.ErrShortBuffer
		}
		return s2.Decode(dst, src)
	}}
	decoder := sync.OnceValues(func() (*zstd.Decoder, error) { return zstd.NewReader(nil, zstd.WithDecodeAllCapLimit(true)) })
	codecs[compress.Codecs.Zstd] = bounded{codecs[compress.Codecs.Zstd], func(dst, src []byte) ([]byte, error) {
		d, err := decoder()
		if err != nil {
			return nil, err
		}
		return d.DecodeAll(src, dst[:0:len(dst)])
	}}
}

// bounded is a codec that decodes no more than the page says that it holds. Like
// the library's own, it panics on bad data.
type bounded struct {
	compress.Codec
	decode func(dst, src []byte) ([]byte, error)
}

func (b bounded) Decode(dst, src []byte) []byte {
	if len(dst) == 0 && b.Codec != nil { // another user of the library, which wants it to allocate
		return b.Codec.Decode(dst, src)
	}
	decoded, err := b.decode(dst, src)
	checkIntact(err)
	return decoded
}
