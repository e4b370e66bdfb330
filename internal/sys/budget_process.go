package sys

import (
	"runtime"
	"runtime/debug"
	"sync/atomic"
	"time"

	"github.com/scjoin/scjoin/internal/fail"
)

// What follows changes the whole process, so only a main program starts it.

var isEnforced atomic.Bool

// Enforce makes the collector keep the process within the budget.
func (b Budget) Enforce() {
	const outsideHeap = 16 << 20 // the executable's pages
	debug.SetMemoryLimit(b.Total - outsideHeap)
	isEnforced.Store(true)
}

// CollectGarbage says that much has just become garbage, so that what comes next can reuse its
// memory. It does nothing unless the program has called Enforce: a library has no right to
// stop its host.
func CollectGarbage() {
	if isEnforced.Load() {
		runtime.GC()
	}
}

// Watch returns an error once the process is about to pass the budget by a quarter. It is
// the last resort, for memory that no limit of a reader foresees. Where the system does not
// tell a process's size, it never returns.
func (b Budget) Watch() error {
	const (
		// In this time a thread can touch a few MiB of new memory, and the margin allows for that.
		interval = 2 * time.Millisecond
		margin   = 4 << 20
	)
	resident := newGauge()
	if resident == nil || !isSizeMeaningful {
		select {}
	}
	for most := b.Total + b.Total/4 - margin; resident() <= most; {
		time.Sleep(interval)
	}
	return fail.Limit("this input needs more memory than the budget of %s; raise `Memory`", FormatSize(b.Total))
}
