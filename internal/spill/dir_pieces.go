package spill

import (
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/scjoin/scjoin/internal/sys"
)

// What follows is for files whose owner checksums each piece by itself. Such a file is open
// only while it is used, so any number of them can be under way.

// Start makes an empty file, and returns its name. The pattern is as for Create.
func (d *Dir) Start(pattern string) (string, error) {
	w, err := d.Create(pattern, 1)
	if err != nil {
		return "", err
	}
	w.Abandon()
	return w.raw.Name, nil
}

// Append adds to a file.
func (d *Dir) Append(name string, data []byte) error {
	if err := d.AskFault(); err != nil {
		return d.describe("writing", name, err)
	}
	return d.change(name, func(file *os.File) error {
		n, err := file.Write(data)
		d.Written.Add(int64(n))
		return err
	})
}

// Seal ends the writing of a file.
func (d *Dir) Seal(name string) error {
	if !d.IsDurable() {
		return nil
	}
	return d.change(name, (*os.File).Sync)
}

func (d *Dir) change(name string, do func(*os.File) error) error {
	file, err := os.OpenFile(filepath.Join(d.Path, name), os.O_WRONLY|os.O_APPEND, 0)
	if err == nil {
		err = cmp.Or(do(file), file.Close())
	}
	return d.describe("writing", name, err)
}

// Pieces reads a file at any position. It is safe for concurrent use.
type Pieces struct {
	dir  *Dir
	name string
	file *os.File
}

// OpenPieces opens a file without checking it.
func (d *Dir) OpenPieces(name string) (*Pieces, error) {
	file, err := os.Open(filepath.Join(d.Path, filepath.Base(name)))
	if err != nil {
		return nil, d.describe("reading", name, err)
	}
	return &Pieces{d, name, file}, nil
}

// CreatePieces makes a file for Put and Get. The pattern is as for Create.
func (d *Dir) CreatePieces(pattern string) (*Pieces, error) {
	name, err := d.Start(pattern)
	if err != nil {
		return nil, err
	}
	file, err := os.OpenFile(filepath.Join(d.Path, name), os.O_RDWR, 0)
	return &Pieces{d, name, file}, d.describe("writing", name, err)
}

// Put writes a piece, and returns the checksum that Get needs.
func (p *Pieces) Put(piece []byte, at int64) (sum uint32, err error) {
	_, err = p.file.WriteAt(piece, at)
	p.dir.Written.Add(int64(len(piece)))
	return sys.Checksum(piece), p.dir.describe("writing", p.name, err)
}

// Get reads a piece that Put has written, and checks it.
func (p *Pieces) Get(piece []byte, at int64, sum uint32) error {
	if err := p.Fill(piece, at); err != nil {
		return err
	}
	if sys.Checksum(piece) != sum {
		return p.Damaged()
	}
	return nil
}

// Remove closes the file, and removes it.
func (p *Pieces) Remove() {
	p.Close()
	p.dir.Remove(File{Name: p.name})
}

// Fill reads all of a piece. A file that ends before is damaged.
func (p *Pieces) Fill(piece []byte, at int64) error {
	_, err := p.file.ReadAt(piece, at)
	if errors.Is(err, io.EOF) {
		return p.Damaged()
	}
	p.dir.Read.Add(int64(len(piece)))
	return p.dir.describe("reading", p.name, err)
}

// Expect has the system start to read some bytes, which will soon be needed.
func (p *Pieces) Expect(from, to int64) { readAhead(p.file, from, to) }

// Damaged returns the error for a piece that fails its check.
func (p *Pieces) Damaged() error { return p.dir.describe("reading", p.name, ErrDamaged) }

// Close closes the file.
func (p *Pieces) Close() { _ = p.file.Close() } // it was only read
