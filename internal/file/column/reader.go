package column

import (
	"io"

	"github.com/scjoin/scjoin/internal/fail"
)

// A Reader reads some fields of a columnar file, a window of rows at a time.
type Reader interface {
	Fields() []Field
	// Rows returns the number of the file's rows.
	Rows() int64
	// Metadata returns what the file's writer has stored under a key, or "".
	Metadata(key string) string
	// Descend makes the table that of the structs in one of its fields. It is called
	// before Select, and at most once.
	Descend(records Field)
	// Select chooses the fields to read, which are supported ones.
	Select(fields []Field)
	// Next resets a vector for each chosen field, and fills them with the next rows.
	// After the last row comes io.EOF.
	Next(into []Vector) (rows int, err error)
	// Fraction returns how much of the file has been returned.
	Fraction() float64
	// Notes returns what a person should be told about the file.
	Notes() []string
	// Close waits for any work in the background.
	Close()
}

// Limits bound what a file can make a Reader use.
type Limits struct {
	Buffer int // bytes of one decoded Arrow buffer, Parquet page or window
	Window int // values that a window aims at
	Ahead  int // pages or batches that may be decompressed in the background
	// Spill, if set, stores a large decoded buffer outside memory.
	Spill func(io.Reader) (io.ReaderAt, func(), error)
}

// Allow fails, as package intact does, unless something of a size may be held.
func (l Limits) Allow(what string, size int64) {
	Need(size >= 0, "a negative size")
	if size > int64(l.Buffer) {
		Must(fail.Limit("%s of %d bytes is over the limit of %d; "+
			"the file is damaged, or needs smaller batches or a larger {Memory}", what, size, l.Buffer))
	}
}

// WindowRows returns the most rows of a window of so many columns.
func (l Limits) WindowRows(columns int) int {
	const fullColumns, fewestRows = 16, 256
	return min(l.Window, max(fewestRows, l.Window*fullColumns/max(columns, 1)))
}
