package disk

import (
	"cmp"
	"math"
	"os"

	"github.com/scjoin/scjoin/internal/file/folder"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/setio"
)

// This file reads set files within a memory budget: into memory if they fit, and otherwise
// into a stock of working files.

// A Loader reads one source or two.
type Loader struct {
	// Space has no folder yet. Its weights say what the rows will take when they are used.
	Space   spill.Space
	Sources []setio.Source

	IsStrict bool  // the budget was given, so even a reading into memory keeps its limits
	Room     int64 // for rows in memory; with zero they go to disk whatever their size
	KeepIDs  bool  // on disk; otherwise the rows are known by their numbers
	TempDir  string

	// OpenDir returns the folder for working files. It is called only if they are needed.
	OpenDir func() (*spill.Dir, error)
}

// Loaded is the sources, in one of two forms.
type Loaded struct {
	Tables []*rel.Table
	Stock  *spill.Stock
}

// Load reads the sources to their ends.
func (r *Loader) Load() (Loaded, error) {
	if r.arePlainlySmall() {
		if tables, err := r.readAtOnce(); tables != nil || err != nil {
			return Loaded{Tables: tables}, err
		}
	}
	return r.readInParts()
}

// source returns one of the sources, as it is to be read.
func (r *Loader) source(i int, keepsLimits bool) setio.Source {
	source := r.Sources[i]
	source.Path = NameOf(source)
	source.Threads, source.TempDir = r.Space.Threads, cmp.Or(source.TempDir, r.TempDir)
	if keepsLimits {
		source.Memory = min(cmp.Or(source.Memory, math.MaxInt64), r.Space.Working)
	}
	return source
}

// NameOf returns what messages call a source.
func NameOf(source setio.Source) string {
	if source.Reader != nil {
		return cmp.Or(source.Path, "input")
	}
	return source.Path
}

// weigh returns the memory that the rows of each source need in a join. A single one is both sides.
func (r *Loader) weigh(dict *rel.Dict, sizes []spill.Size) int64 {
	both := sizes[0].Plus(sizes[len(sizes)-1])
	return dict.Size(0) + r.Space.WeighInJoin(both, len(dict.Texts()) > 0)
}

func sizeOf(t *rel.Table) spill.Size {
	flat := t.Relation().Flat()
	return spill.Size{
		Rows: int64(flat.Len()), Elements: int64(len(flat.Elems)),
		IDBytes: int64(t.IDs().TextBytes()), CellBytes: t.Columns().Cells.Size(),
	}
}

// SizeOf returns a source's size if it is known, and whether it can be read twice.
func SizeOf(source setio.Source) (size int64, isFile bool) {
	if source.Reader != nil {
		return 0, false
	}
	info, err := os.Stat(source.Path)
	switch {
	case folder.IsGlob(source.Path):
		return 0, true
	case err != nil: // reading will report it
		return 1, true
	case info.IsDir():
		return 0, true
	}
	return info.Size(), info.Mode().IsRegular()
}
