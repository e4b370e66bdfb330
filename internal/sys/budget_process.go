package sys

import (
	"context"
	"runtime"
	"runtime/debug"
	"sync/atomic"
	"time"

	"github.com/scjoin/scjoin/internal/fail"
)

// What follows changes the whole process, so only a main program starts it.

// enforced is the budget in force, or zero.
var enforced atomic.Int64

// Enforce makes the collector keep the process within the budget, until release is called.
func (b Budget) Enforce() (release func()) {
	const outsideHeap = 16 << 20 // the executable's pages
	limitBefore := debug.SetMemoryLimit(b.Total - outsideHeap)
	totalBefore := enforced.Swap(b.Total)
	return func() {
		debug.SetMemoryLimit(limitBefore)
		enforced.Store(totalBefore)
	}
}

// CollectGarbage says that much has just become garbage, so that what comes next can reuse its
// memory. It does nothing unless the program has called Enforce: a library has no right to
// stop its host.
func CollectGarbage() {
	if enforced.Load() > 0 {
		runtime.GC()
	}
}

// Watch returns an error once the process is about to pass the budget by a quarter. It is
// the last resort, for memory that no limit of a reader foresees. Where the system does not
// tell a process's size, it finds nothing. It returns once the context ends.
func (b Budget) Watch(ctx context.Context) error {
	const (
		// In this time a thread can touch a few MiB of new memory, and the margin allows for that.
		interval = 2 * time.Millisecond
		margin   = 4 << 20
	)
	resident := newGauge()
	if resident == nil || !isSizeMeaningful {
		<-ctx.Done()
		return ctx.Err()
	}
	if resident() > b.Total/2 {
		debug.FreeOSMemory() // what earlier calls have left is not this one's
	}
	for most := b.Total + b.Total/4 - margin; resident() <= most; time.Sleep(interval) {
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return fail.Limit("this input needs more memory than the budget of %s; raise {Memory}", FormatSize(b.Total))
}
