package extsort

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/scjoin/scjoin/internal/spill/scratch"
)

// A file of records is each record's length, as a uvarint, and then its bytes.

// AppendRecord appends a record as it is in a file.
func AppendRecord[T string | []byte](dst []byte, record T) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(record))), record...)
}

// Write makes a file of the records that produce yields.
func Write(dir *scratch.Dir, pattern string, bufferSize int, produce func(yield func(record []byte) error) error) (scratch.File, error) {
	w, err := dir.Create(pattern, bufferSize)
	if err != nil {
		return scratch.File{}, err
	}
	defer w.Abandon()
	if err := produce(func(record []byte) error {
		_, err := w.Write(AppendRecord(w.AvailableBuffer(), record))
		return err
	}); err != nil {
		return scratch.File{}, err
	}
	return w.Finish()
}

// A Reader reads a file of records.
type Reader struct {
	file   *os.File
	buf    []byte
	unread []byte
	Record []byte // valid until the next call of Next
	err    error
}

// Open checks a file of records and opens it.
func Open(dir *scratch.Dir, f scratch.File, bufferSize int) (*Reader, error) {
	const leastBuffer = 16
	file, err := dir.Open(f)
	if err != nil {
		return nil, err
	}
	return &Reader{file: file, buf: make([]byte, max(bufferSize, leastBuffer))}, nil
}

// Next moves to the next record, and reports whether there is one.
func (r *Reader) Next() bool {
	for {
		size, n := binary.Uvarint(r.unread)
		if n > 0 && size <= uint64(len(r.unread)-n) {
			r.Record, r.unread = r.unread[n:n+int(size)], r.unread[n+int(size):]
			return true
		}
		if r.err != nil {
			return false
		}
		kept := copy(r.buf, r.unread)
		if kept == len(r.buf) {
			r.buf = slices.Grow(r.buf, kept)[:2*kept]
		}
		n, r.err = r.file.Read(r.buf[kept:])
		r.unread = r.buf[:kept+n]
	}
}

// Close closes the file, and returns any error that ended Next.
func (r *Reader) Close() error {
	_ = r.file.Close() // it was only read
	if r.err == io.EOF && len(r.unread) > 0 {
		r.err = scratch.ErrDamaged
	}
	if r.err != nil && r.err != io.EOF {
		return fmt.Errorf("reading the working file %s: %w", r.file.Name(), r.err)
	}
	return nil
}

// Each calls f with each record of a file, until f fails.
func Each(dir *scratch.Dir, file scratch.File, f func(record []byte) error) error {
	r, err := Open(dir, file, mostBuffer)
	if err != nil {
		return err
	}
	for err == nil && r.Next() {
		err = f(r.Record)
	}
	return cmp.Or(err, r.Close())
}
