package input

import (
	"bytes"
	"compress/bzip2"
	"context"
	"errors"
	"io"
	"math"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/scjoin/scjoin/internal/fail"
)

// MostHistory is the window of zstd --long=31.
const MostHistory = min(1<<31, math.MaxInt)

var errLongWindow = fail.Limit("its zstd window is larger than the memory budget allows; " +
	"raise {Memory}, or compress it without --long")

func (in *Input) decompress(history int) error {
	head, _, err := in.Head()
	if err != nil {
		return err
	}
	var r io.Reader
	switch {
	case bytes.HasPrefix(head, []byte{0x1f, 0x8b}):
		in.Compression = "gzip"
		r, err = gzip.NewReader(in.Reader)
	case isZstd(head):
		in.Compression = "zstd"
		var z *zstd.Decoder

		if z, err = zstd.NewReader(in.Reader, zstd.WithDecoderConcurrency(1),
			zstd.WithDecoderMaxWindow(uint64(history))); err == nil {
			r, in.closers = z, append(in.closers, z.Close)
		}
	case len(head) >= 10 && string(head[:3]) == "BZh" && (string(head[4:10]) == "1AY&SY" || string(head[4:10]) == "\x17rE8P\x90"):
		in.Compression, r = "bzip2", bzip2.NewReader(in.Reader)
	default:
		return nil
	}
	if err != nil {
		return damaged(in.Compression, err)
	}
	in.push(&decompressor{r, in.Compression})
	return nil
}

// isZstd recognizes a frame, or the skippable frame with which pzstd starts.
func isZstd(head []byte) bool {
	return bytes.HasPrefix(head, []byte{0x28, 0xb5, 0x2f, 0xfd}) ||
		len(head) >= 4 && head[0]&0xf0 == 0x50 && string(head[1:4]) == "\x2a\x4d\x18"
}

type decompressor struct {
	source io.Reader
	name   string
}

func (d *decompressor) Read(p []byte) (int, error) {
	n, err := d.source.Read(p)
	if err != nil && err != io.EOF {
		err = damaged(d.name, err)
	}
	return n, err
}

func damaged(compression string, err error) error {
	switch {
	case errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
		return err
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return errLongWindow
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		return fail.Damage("the %s data is truncated: it ends part-way", compression)
	}
	return fail.Damage("the %s data is damaged: %w", compression, err)
}
