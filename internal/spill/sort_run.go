package spill

import (
	"cmp"
	"encoding/binary"
	"io"

	"github.com/scjoin/scjoin/internal/fail"
)

// A file of records is each record's length, as a uvarint, and then its bytes.

// AppendRecord appends a record as it is in a file.
func AppendRecord[T string | []byte](dst []byte, record T) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(record))), record...)
}

// AppendPair appends two texts as one record. Those with the same first text sort together.
func AppendPair(dst, first, second []byte) []byte { return append(AppendRecord(dst, first), second...) }

// SplitPair undoes AppendPair.
func SplitPair(pair []byte) (first, second []byte) {
	size, n := binary.Uvarint(pair)
	return pair[n:][:size], pair[n:][size:]
}

// WriteRun makes a file of the records that produce yields.
func WriteRun(dir *Dir, pattern string, bufferSize int, produce func(yield func(record []byte) error) error) (File, error) {
	w, err := dir.Create(pattern, bufferSize)
	if err != nil {
		return File{}, err
	}
	defer w.Abandon()
	if err := produce(func(record []byte) error {
		_, err := w.Write(AppendRecord(w.AvailableBuffer(), record))
		return err
	}); err != nil {
		return File{}, err
	}
	return w.Finish()
}

// A RunReader reads a file of records.
type RunReader struct {
	file   *Reader
	buf    []byte
	unread []byte
	Record []byte // valid until the next call of Next
	err    error
}

// OpenRun checks a file of records and opens it.
func OpenRun(dir *Dir, f File, bufferSize int) (*RunReader, error) {
	file, err := dir.OpenReader(f, bufferSize)
	if err != nil {
		return nil, err
	}
	return &RunReader{file: file}, nil
}

// Next moves to the next record, and reports whether there is one.
func (r *RunReader) Next() bool {
	for {
		size, n := binary.Uvarint(r.unread)
		if n > 0 && size <= uint64(len(r.unread)-n) {
			r.Record, r.unread = r.unread[n:n+int(size)], r.unread[n+int(size):]
			return true
		}
		if r.err != nil {
			return false
		}
		if len(r.unread) < len(r.buf) {
			r.buf = r.buf[:copy(r.buf, r.unread)]
		}
		r.buf, r.err = r.file.AppendNext(r.buf)
		r.unread = r.buf
	}
}

// Close closes the file, and returns any error that ended Next.
func (r *RunReader) Close() error {
	r.file.Close()
	switch {
	case r.err != io.EOF:
		return r.err
	case len(r.unread) > 0:
		return fail.Errorf("a file of records: %w", ErrDamaged)
	}
	return nil
}

// EachRecord calls f with each record of a file, until f fails.
func EachRecord(dir *Dir, file File, f func(record []byte) error) error {
	r, err := OpenRun(dir, file, mostBuffer)
	if err != nil {
		return err
	}
	for err == nil && r.Next() {
		err = f(r.Record)
	}
	return cmp.Or(err, r.Close())
}

// EachRecordIn is Each for records in memory.
func EachRecordIn(data []byte, f func(record []byte) error) (err error) {
	r := RunReader{unread: data, err: io.EOF}
	for err == nil && r.Next() {
		err = f(r.Record)
	}
	return err
}
