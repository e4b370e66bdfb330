package parquet

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"sync"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/s2"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
)

var errSize = errors.New("a page does not have the size that it claims")

var zstdDecoder = sync.OnceValue(func() *zstd.Decoder {
	d, _ := zstd.NewReader(nil, zstd.WithDecodeAllCapLimit(true), zstd.WithDecoderConcurrency(0)) // the options are valid
	return d
})

// decompress fills dst from src, which must hold exactly that much.
func decompress(codec int64, dst, src []byte) {
	var (
		n   int
		err error
	)
	switch codec {
	case codecSnappy:
		if n, err = s2.DecodedLen(src); err == nil && n == len(dst) {
			_, err = s2.Decode(dst, src)
		}
	case codecZstd:
		var out []byte
		out, err = zstdDecoder().DecodeAll(src, dst[:0])
		n = len(out)
	case codecGzip:
		var r io.Reader
		if r, err = gzip.NewReader(bytes.NewReader(src)); err == nil {
			n, err = readAll(dst, r)
		}
	case codecBrotli:
		n, err = readAll(dst, brotli.NewReader(bytes.NewReader(src)))
	case codecRawLZ4:
		n, err = lz4.UncompressBlock(src, dst)
	case codecLegacyLZ4:
		n, err = legacyLZ4(dst, src)
	case codecLZO:
		column.Must(errors.New("not supported: Parquet compressed with LZO"))
	default:
		column.Must(fail.Errorf("not supported: Parquet's compression number %d; the file is damaged, or newer than this reader",
			codec))
	}
	column.Decoded(err)
	column.Need(n == len(dst), errSize.Error())
}

// readAll reads a stream to its end, where its checksum is checked.
func readAll(dst []byte, r io.Reader) (int, error) {
	n, err := io.ReadFull(r, dst)
	if err != nil {
		return n, err
	}
	if _, err = io.ReadFull(r, make([]byte, 1)); err == io.EOF {
		return n, nil
	}
	return n, cmp.Or(err, errSize)
}

// legacyLZ4 reads the codec on which writers never agreed: Hadoop's blocks, each after
// its two sizes; or one bare block; or a frame.
func legacyLZ4(dst, src []byte) (int, error) {
	if hadoopLZ4(dst, src) {
		return len(dst), nil
	}
	if bytes.HasPrefix(src, []byte("\x04\x22\x4d\x18")) {
		return readAll(dst, lz4.NewReader(bytes.NewReader(src)))
	}
	return lz4.UncompressBlock(src, dst)
}

// hadoopLZ4 reads blocks. Each is its size and then chunks, each after its packed size.
func hadoopLZ4(dst, src []byte) bool {
	const sizeOfSize = 4
	cut := func(of *[]byte) (part []byte, fits bool) {
		if len(src) < sizeOfSize {
			return nil, false
		}
		size := int64(binary.BigEndian.Uint32(src))
		src = src[sizeOfSize:]
		if size > int64(len(*of)) {
			return nil, false
		}
		part, *of = (*of)[:size], (*of)[size:]
		return part, true
	}
	for len(src) > 0 {
		block, fits := cut(&dst)
		for fits && len(block) > 0 {
			var chunk []byte
			chunk, fits = cut(&src)
			n, err := lz4.UncompressBlock(chunk, block)
			if err != nil {
				return false
			}
			block = block[n:]
		}
		if !fits {
			return false
		}
	}
	return len(dst) == 0
}

// newCompressor returns a codec by its name, "gzip", "zstd" or "" for Snappy, and one
// thread's function for it. That returns src compressed, in dst if there is room.
func newCompressor(name string) (codec int, compress func(dst, src []byte) []byte) {
	switch name {
	case "gzip":
		w := gzip.NewWriter(nil)
		return codecGzip, func(dst, src []byte) []byte {
			out := bytes.NewBuffer(dst[:0])
			w.Reset(out)
			_, _ = w.Write(src) // a buffer takes anything
			_ = w.Close()
			return out.Bytes()
		}
	case "zstd":
		// The options are valid.
		w, _ := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(1<<20), zstd.WithZeroFrames(true))
		return codecZstd, func(dst, src []byte) []byte { return w.EncodeAll(src, dst[:0]) }
	}
	return codecSnappy, func(dst, src []byte) []byte { return s2.EncodeSnappy(dst[:cap(dst)], src) }
}
