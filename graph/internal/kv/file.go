// Package kv is sorted tables of keys and values in one file, which checks all that it reads.
//
// Nothing but the header is ever written twice. A table is a few sorted runs, of which the
// newest has the last word. A change appends runs and a new manifest, and counts once the
// header points at that. So readers need no lock, and a crash leaves the old state or the new.
//
// Each pointer has the checksum of what it points at. docs/stored-files.md gives the bytes.
package kv

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/sys"
)

// Version is the version of the format.
const Version = 2

const (
	magic = "scjoin store"
	// The header has two copies, each in a page of its own. They are written and synced in
	// turn, so that a crash can tear only one, and damage to one loses nothing. The one that
	// counts comes last, as after an earlier crash the other may be stale or torn.
	pageSize   = 4096
	headerSize = len(magic) + 4 + pointerSize + 4
	firstBlock = 2 * pageSize
)

// ErrForeign is the error for a file in which neither copy of the header is whole.
var ErrForeign = fail.Errorf("%w: it has no header", fault.ErrDamaged)

// A File is open for one goroutine. After a failure it reads as if it were empty and takes no
// changes, and Err and Commit return that failure.
type File struct {
	// Meta is the owner's own description of the tables, as JSON.
	Meta json.RawMessage
	// BeforeWrite, if it is set, may fail each write.
	BeforeWrite func() error

	file      *os.File
	memory    int64
	blockSize int                         // unless it is zero, it replaces the usual one
	watch     func(data []byte, at int64) // a test's, which sees each write before it is made
	tables    map[string]*Table
	committed int64 // where the manifest ends
	end       int64 // with what is pending
	pending   []byte
	held      int64 // the memory of the changes that are in no run
	cache     map[int64][]byte
	branches  map[int64]*branch
	cached    int64 // the memory of both
	tornCopy  bool
	reliedOn  int64 // where the copy of the header is that counts
	err       error
}

type manifest struct {
	Meta   json.RawMessage  `json:"meta"`
	Tables map[string][]run `json:"tables"`
}

func newFile(file *os.File, memory int64) *File {
	return &File{
		file:     file,
		memory:   memory,
		tables:   map[string]*Table{},
		cache:    map[int64][]byte{},
		branches: map[int64]*branch{},
		end:      firstBlock,
	}
}

// Create starts a file, which keeps about so many bytes in memory.
func Create(path string, memory int64) (*File, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_TRUNC, 0o666)
	if err != nil {
		return nil, fail.WithoutPath(err)
	}
	return newFile(file, memory), nil
}

// Open opens a file with a flag of os.OpenFile. Only one File at a time may change it.
func Open(path string, flag int, memory int64) (*File, error) {
	file, err := os.OpenFile(path, flag, 0)
	if err != nil {
		return nil, fail.WithoutPath(err)
	}
	f := newFile(file, memory)
	if err := f.load(); err != nil {
		_ = file.Close() // nothing was written
		return nil, err
	}
	return f, nil
}

func (f *File) load() error {
	root, err := f.readHeader()
	if err != nil {
		return err
	}
	info, err := f.file.Stat()
	if err != nil {
		return err
	}
	f.committed = root.At + int64(root.Size)
	f.end = f.committed
	if info.Size() < f.end {
		return fail.Errorf("%w: its file is truncated", fault.ErrDamaged)
	}
	var m manifest
	if text := f.read(root); f.err == nil && json.Unmarshal(text, &m) != nil {
		f.Damaged("its manifest is wrong")
	}
	f.Meta = m.Meta
	for name, runs := range m.Tables {
		f.Table(name).runs = runs
	}
	return f.err
}

// readHeader returns the later manifest of the copies that are whole.
func (f *File) readHeader() (root pointer, err error) {
	for at := int64(0); at < firstBlock; at += pageSize {
		header := make([]byte, headerSize)
		if _, err := f.file.ReadAt(header, at); err != nil && err != io.EOF {
			return root, fail.WithoutPath(err)
		}
		body, sum := header[:headerSize-4], binary.BigEndian.Uint32(header[headerSize-4:])
		if !bytes.HasPrefix(body, []byte(magic)) || sys.Checksum(body) != sum {
			f.tornCopy = true
			continue
		}
		if version := binary.BigEndian.Uint32(body[len(magic):]); version != Version {
			return root, fail.Errorf("it has format version %d, and this scjoin reads up to %d", version, Version)
		}
		if p := pointerFrom(body[len(magic)+4:]); p.At > root.At {
			root, f.reliedOn = p, at
		}
	}
	if root.At == 0 {
		return root, ErrForeign
	}
	return root, nil
}

// Err returns the first failure.
func (f *File) Err() error { return f.err }

func (f *File) fail(err error) { f.err = cmp.Or(f.err, fail.WithoutPath(err)) }

// Damaged fails the file, and says why.
func (f *File) Damaged(why string) { f.fail(fail.Errorf("%w: %s", fault.ErrDamaged, why)) }

// CheckHeader fails the file unless both copies of its header are whole.
func (f *File) CheckHeader() {
	if f.tornCopy {
		f.Damaged("a copy of its header is not as it was written; the next update mends that")
	}
}

// Size returns the length of the file.
func (f *File) Size() int64 { return f.end }

// read returns a block, which must not be changed.
func (f *File) read(p pointer) []byte {
	if block, isCached := f.cache[p.At]; isCached || f.err != nil {
		return block
	}
	if p.At < firstBlock || p.At > f.end-int64(p.Size) {
		f.Damaged("a block lies outside its file")
		return nil
	}
	if p.At+int64(p.Size) > f.end-int64(len(f.pending)) {
		f.writePending()
	}
	block := make([]byte, p.Size)
	_, err := f.file.ReadAt(block, p.At)
	if errors.Is(err, io.EOF) || err == nil && sys.Checksum(block) != p.Sum {
		f.Damaged(fmt.Sprintf("the block at byte %d is not as it was written", p.At))
	}
	f.fail(err)
	if f.err != nil {
		return nil
	}
	f.makeRoom(len(block))
	f.cache[p.At] = block
	return block
}

// makeRoom accounts for one more item in the caches, and empties them if they are full.
func (f *File) makeRoom(size int) {
	const perItem = 96 // bytes in a map
	f.cached += int64(perItem + size)
	if f.cached > f.memory/2 {
		clear(f.cache)
		clear(f.branches)
		f.cached = 0
	}
}

// append adds a block to the end of the file.
func (f *File) append(block []byte) pointer {
	const mostPending = 256 << 10
	p := pointer{f.end, uint32(len(block)), sys.Checksum(block)}
	f.pending, f.end = append(f.pending, block...), f.end+int64(len(block))
	if len(f.pending) >= mostPending {
		f.writePending()
	}
	return p
}

func (f *File) writePending() {
	f.writeAt(f.pending, f.end-int64(len(f.pending)))
	f.pending = f.pending[:0]
}

func (f *File) writeAt(data []byte, at int64) {
	if f.err == nil && f.BeforeWrite != nil {
		f.fail(f.BeforeWrite())
	}
	if f.err == nil {
		f.fail(f.write(data, at))
	}
}

func (f *File) write(data []byte, at int64) error {
	if f.watch != nil {
		f.watch(data, at)
	}
	_, err := f.file.WriteAt(data, at)
	return err
}

func (f *File) sync() {
	if f.err == nil {
		f.fail(f.file.Sync())
	}
}

// Commit makes all changes count, and last.
func (f *File) Commit() error {
	f.flush()
	m := manifest{f.Meta, map[string][]run{}}
	for name, t := range f.tables {
		m.Tables[name] = t.runs
	}
	text, err := json.Marshal(m)
	f.fail(err)
	header := f.append(text).appendTo(binary.BigEndian.AppendUint32([]byte(magic), Version))
	header = binary.BigEndian.AppendUint32(header, sys.Checksum(header))
	f.writePending()
	f.sync()
	first, second := pageSize-f.reliedOn, f.reliedOn
	f.writeAt(header, first)
	if f.err != nil {
		return f.err
	}
	f.committed, f.reliedOn = f.end, first
	f.sync()
	if f.err != nil {
		return f.err
	}
	// The change has been made, whatever becomes of the second copy.
	if f.write(header, second) == nil {
		_ = f.file.Sync()
	}
	return nil
}

// Close drops what has not been committed. It may be called again.
func (f *File) Close() {
	if f.end > f.committed {
		_ = f.file.Truncate(f.committed) // or else the next change overwrites it
	}
	_ = f.file.Close() // all that counts has been synced
}
