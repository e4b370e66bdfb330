package cluster

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"io"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
)

// A draftWriter writes lines to files under new names, so that two attempts never share one.
type draftWriter struct {
	ctx       context.Context
	fs        filesystem.Interface
	prefix    string
	mostBytes int // of a file
	paths     []string
	file      io.WriteCloser
	size      int
	isFull    bool // and at the end of a line
}

func (w *draftWriter) start() (err error) {
	if err := w.close(); err != nil {
		return err
	}
	w.paths = append(w.paths, w.prefix+rand.Text())
	w.size = 0
	w.isFull = false
	w.file, err = w.fs.OpenWrite(w.ctx, w.paths[len(w.paths)-1])
	return err
}

func (w *draftWriter) close() (err error) {
	if w.file != nil {
		err = w.file.Close()
		w.file = nil
	}
	return err
}

func (w *draftWriter) Write(p []byte) (written int, err error) {
	for written < len(p) {
		if w.isFull {
			if err := w.start(); err != nil {
				return written, err
			}
		}
		part := p[written:]
		room := min(max(w.mostBytes-w.size, 0), len(part))
		if end := bytes.IndexByte(part[room:], '\n'); end >= 0 {
			part, w.isFull = part[:room+end+1], true
		}
		n, err := w.file.Write(part)
		written += n
		w.size += n
		if err != nil {
			return written, err
		}
	}
	return written, nil
}

// draft writes one file or more, and returns their names.
func (o output) draft(ctx context.Context, fs filesystem.Interface, write func(io.Writer) error) ([]string, error) {
	w := &draftWriter{ctx: ctx, fs: fs, prefix: o.drafts(), mostBytes: o.ShardBytes}
	if err := w.start(); err != nil {
		return nil, err
	}
	err := write(w)
	return w.paths, errors.Join(err, w.close())
}

// put writes a small file, whole or not at all.
func (o output) put(ctx context.Context, fs filesystem.Interface, path string, text []byte) error {
	draft := o.drafts() + rand.Text()
	if err := filesystem.Write(ctx, fs, draft, text); err != nil {
		return err
	}
	return filesystem.Rename(ctx, fs, draft, path)
}

// shards writes the drafts of a partition, which counts something.
func (o output) shards(ctx context.Context, partition int, emit func(shard), write func(io.Writer) (int64, error)) error {
	return o.with(ctx, func(fs filesystem.Interface) error {
		var count int64
		paths, err := o.draft(ctx, fs, func(w io.Writer) (err error) {
			count, err = write(w)
			return err
		})
		if err != nil {
			return err
		}
		for i, path := range paths {
			emit(shard{partition, i, path, count})
			count = 0 // the first has it all
		}
		return nil
	})
}
