// Package disk is where graphs are worked on outside memory: a folder, a budget, and rows of numbers
// that can be sorted and scanned.
package disk

import (
	"cmp"
	"context"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
)

// recordBuffer is the bytes that are read or written at a time in a file of records.
const recordBuffer = 64 << 10

// An Env is where the work is done.
type Env struct {
	Ctx     context.Context
	Dir     *spill.Dir
	Memory  int64 // working memory, in bytes
	Threads int   // that sort rows; zero is one
	*Tuning
}

// Tuning holds the sizes of the work. Tests change them, to reach the paths of large graphs on tiny ones.
type Tuning struct {
	Working    int64                  // replaces the budget's working memory, unless it is zero
	ChunkItems int                    // the most in a chunk of a signature, and at least 3; a part of the store's format
	PageItems  int64                  // the numbers in a page of an array
	Patience   int                    // how many quiet rounds cost as much as making the arrays
	SetupCost  int64                  // of building a store, whatever its size, in lookups
	Fault      func(*spill.Dir) error // as in a spill.Dir
}

// Defaults returns the tuning for real use.
func Defaults() *Tuning {
	return &Tuning{ChunkItems: 256, PageItems: 256, Patience: 3, SetupCost: 20_000}
}

// NewEnv makes a temporary folder in parent, which the caller must close. The tuning may be nil.
func NewEnv(ctx context.Context, memory int64, parent string, t *Tuning) (Env, error) {
	b, err := sys.NewBudget(memory, 1)
	if err := cmp.Or(err, fail.Context(ctx)); err != nil {
		return Env{}, err
	}
	dir, err := spill.TemporaryDir(parent)
	if err != nil {
		return Env{}, err
	}
	t = cmp.Or(t, Defaults())
	dir.Fault = t.Fault
	return Env{Ctx: ctx, Dir: dir, Memory: cmp.Or(t.Working, b.Working), Tuning: t}, nil
}

// Limit returns a stream that keeps its buffers in proportion to the memory, if it has a way to.
func (e Env) Limit(stream graph.Stream) graph.Stream {
	if limitable, ok := stream.(interface {
		Within(memory int64) graph.Stream
	}); ok {
		return limitable.Within(e.Memory)
	}
	return stream
}

// OpenRecords opens a file of records.
func (e Env) OpenRecords(file spill.File) (*spill.RunReader, error) {
	return spill.OpenRun(e.Dir, file, recordBuffer)
}

// WriteRecords makes a file of the records that produce yields.
func (e Env) WriteRecords(name string, produce func(yield func(record []byte) error) error) (spill.File, error) {
	return spill.WriteRun(e.Dir, name+"-*.run", recordBuffer, produce)
}
