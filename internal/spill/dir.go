// Package spill keeps data outside memory: a folder of working files, rows in Arrow files, the external
// sort, and a dictionary that may overflow.
//
// Each working file is written once and has a checksum, so that damage is found before it can change an answer.
package spill

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/sys"
)

// FilePrefix starts the name of every file that a Dir creates.
const FilePrefix = "scjoin-"

// A Dir is safe for concurrent use.
type Dir struct {
	Path          string
	Written, Read atomic.Int64 // bytes

	// Fault, if it is set, is asked before each write, and may fail it.
	Fault func(*Dir) error

	temporary *sys.TempFolder // nil if the folder outlives the process
	serial    atomic.Int64
}

// A File is a finished file.
type File struct {
	Name string `json:"name"`
	Size int64  `json:"size"`
	CRC  uint32 `json:"crc32c"`
}

// TemporaryDir makes a new folder in parent, or in the system's place if that is empty.
func TemporaryDir(parent string) (*Dir, error) {
	sys.SweepTemp(parent)
	folder, err := sys.NewTempFolder(parent)
	if err != nil {
		return nil, fail.Errorf("making a temporary folder (see {TempDir}): %w", err)
	}
	return &Dir{Path: folder.Path, temporary: folder}, nil
}

// DurableDir uses a folder that outlives the process. Its files are synced.
func DurableDir(path string) *Dir { return &Dir{Path: path} }

// AskFault returns the error with which the next write is to fail, if any.
func (d *Dir) AskFault() error {
	if d.Fault == nil {
		return nil
	}
	return d.Fault(d)
}

// IsDurable reports whether the folder outlives the process.
func (d *Dir) IsDurable() bool { return d.temporary == nil }

// Close removes a temporary folder.
func (d *Dir) Close() {
	if d.temporary != nil {
		d.temporary.Remove()
	}
}

func (d *Dir) describe(doing, name string, err error) error {
	if err == nil {
		return nil
	}
	var hint message.Text
	if doing == "writing" && !d.IsDurable() {
		hint = message.Of("; {TempDir} names another place")
	}
	return fail.Errorf("%s the working file %s: %w%s", doing, filepath.Join(d.Path, name), fail.WithoutPath(err), hint)
}

// A Writer writes one file.
type Writer struct {
	*bufio.Writer
	raw rawWriter
}

type rawWriter struct {
	dir  *Dir
	file *os.File
	File
}

func (w *rawWriter) Write(p []byte) (n int, err error) {
	if err = w.dir.AskFault(); err == nil {
		n, err = w.file.Write(p)
	}
	w.Size, w.CRC = w.Size+int64(n), sys.ContinueChecksum(w.CRC, p[:n])
	w.dir.Written.Add(int64(n))
	return n, w.dir.describe("writing", w.Name, err)
}

// Create starts a file. The * in pattern becomes a number that makes the name new.
func (d *Dir) Create(pattern string, bufferSize int) (*Writer, error) {
	for {
		name := FilePrefix + strings.Replace(pattern, "*", fmt.Sprintf("%06d", d.serial.Add(1)), 1)
		file, err := os.OpenFile(filepath.Join(d.Path, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
		if errors.Is(err, os.ErrExist) {
			continue
		} else if err != nil {
			return nil, d.describe("writing", name, err)
		}
		w := &Writer{raw: rawWriter{d, file, File{Name: name}}}
		w.Writer = bufio.NewWriterSize(&w.raw, bufferSize)
		return w, nil
	}
}

// Finish closes the file.
func (w *Writer) Finish() (File, error) {
	defer w.Abandon()
	if err := w.Flush(); err != nil {
		return File{}, err
	}
	var err error
	if w.raw.dir.IsDurable() {
		err = w.raw.file.Sync()
	}
	return w.raw.File, w.raw.dir.describe("writing", w.raw.Name, errors.Join(err, w.raw.file.Close()))
}

// Abandon closes the file if Finish has not. It goes when the folder is cleaned.
func (w *Writer) Abandon() { _ = w.raw.file.Close() }

// Remove removes files that are no longer needed.
func (d *Dir) Remove(files ...File) {
	for _, f := range files {
		_ = os.Remove(filepath.Join(d.Path, filepath.Base(f.Name))) // or else when the folder is cleaned
	}
}
