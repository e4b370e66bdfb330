// Package sys is scjoin's use of the machine: threads, large arrays, the memory budget, checksums,
// and files that are temporary or replaced in one step.
package sys

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// maxThreads bounds per-thread state, whatever a caller asks for.
const maxThreads = 1024

// Threads returns the number of workers for a request, where 0 or less means
// all processors.
func Threads(requested int) int {
	if requested <= 0 {
		return runtime.GOMAXPROCS(0)
	}
	return min(requested, maxThreads)
}

// Parallel runs work(0) to work(workers-1) at the same time and waits for them.
// A worker's panic or Goexit is raised again on the calling goroutine.
func Parallel(workers int, work func(worker int)) {
	if workers == 1 {
		work(0)
		return
	}
	var (
		group   sync.WaitGroup
		once    sync.Once
		rethrow func()
	)
	for w := range workers {
		group.Go(func() {
			hasReturned := false
			defer func() {
				if p := recover(); p != nil {
					once.Do(func() { rethrow = func() { panic(p) } })
				} else if !hasReturned {
					once.Do(func() { rethrow = runtime.Goexit })
				}
			}()
			work(w)
			hasReturned = true
		})
	}
	group.Wait()
	if rethrow != nil {
		rethrow()
	}
}

// ParallelFor hands the tasks 0 to n-1, in order, to whichever worker is free. A worker
// takes no further task once work has returned false.
func ParallelFor(workers, n int, work func(worker, task int) bool) {
	var next atomic.Int64
	Parallel(min(workers, n), func(w int) {
		for {
			if t := int(next.Add(1)) - 1; t >= n || !work(w, t) {
				return
			}
		}
	})
}

// NthPart returns the i-th of parts equal ranges of 0 to n.
func NthPart(n, parts, i int) (from, to int) {
	return int(int64(n) * int64(i) / int64(parts)), int(int64(n) * int64(i+1) / int64(parts))
}
