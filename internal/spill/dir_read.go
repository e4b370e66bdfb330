package spill

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/sys"
)

// ErrDamaged is the error for a file that is not as it was written.
var ErrDamaged = fail.Errorf("%w: it is not as it was written", fault.ErrDamaged)

// A checkBuffer holds as much of a file as is checked at a time.
type checkBuffer [128 << 10]byte

var fileBuffers = sync.Pool{New: func() any { return new(checkBuffer) }}

// Open opens a file, after checking all of it.
func (d *Dir) Open(f File) (*os.File, error) {
	r, err := d.OpenReader(f, len(checkBuffer{}))
	if err != nil {
		return nil, err
	}
	return r.file, nil
}

// A Reader reads a file from its start, in pieces. The whole file is checked first, and each piece
// again as it is read, so that nothing damaged gets out even if the file changes meanwhile.
type Reader struct {
	dir       *Dir
	stored    File
	file      *os.File
	pieceSize int
	sums      []uint32 // of the file up to each piece, and of all
	at        int64
}

// OpenReader opens a file, to read it in pieces of about some size.
func (d *Dir) OpenReader(f File, pieceSize int) (*Reader, error) {
	const leastPiece = 512 // which bounds the memory for the checksums
	r := &Reader{dir: d, stored: f, pieceSize: min(max(pieceSize, leastPiece), len(checkBuffer{})), sums: []uint32{0}}
	var err error
	if r.file, err = os.Open(filepath.Join(d.Path, filepath.Base(f.Name))); err == nil {
		if err = r.check(); err != nil {
			r.Close()
		}
	}
	if err != nil {
		return nil, d.describe("reading", f.Name, err)
	}
	d.Read.Add(f.Size)
	return r, nil
}

func (r *Reader) check() (err error) {
	buffer := fileBuffers.Get().(*checkBuffer)
	defer fileBuffers.Put(buffer)
	wholePieces := buffer[:len(buffer)/r.pieceSize*r.pieceSize]
	found := File{Name: r.stored.Name}
	for err == nil {
		var n int
		n, err = r.file.ReadAt(wholePieces, found.Size)
		found.Size += int64(n)
		for piece := range slices.Chunk(wholePieces[:n], r.pieceSize) {
			found.CRC = sys.ContinueChecksum(found.CRC, piece)
			r.sums = append(r.sums, found.CRC)
		}
	}
	switch {
	case err != io.EOF:
		return err
	case found != r.stored:
		return ErrDamaged
	}
	return nil
}

// AppendNext appends the next piece. After the last, it returns io.EOF.
func (r *Reader) AppendNext(dst []byte) ([]byte, error) {
	size := int(min(int64(r.pieceSize), r.stored.Size-r.at))
	if size == 0 {
		return dst, io.EOF
	}
	dst = slices.Grow(dst, size)
	piece := dst[len(dst):][:size]
	_, err := r.file.ReadAt(piece, r.at)
	if err == io.EOF || err == nil && sys.ContinueChecksum(r.sums[0], piece) != r.sums[1] {
		err = ErrDamaged
	}
	if err != nil {
		return dst, r.dir.describe("reading", r.stored.Name, err)
	}
	r.at, r.sums = r.at+int64(size), r.sums[1:]
	return dst[:len(dst)+size], nil
}

// Close closes the file.
func (r *Reader) Close() { _ = r.file.Close() } // it was only read
