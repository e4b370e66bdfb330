package sys

import (
	"runtime"
	"sync"
)

// ThreadsEach returns the threads for each of several tasks that run at once. If they have the
// whole machine, each gets more than its part: the scheduler then gives the processors
// of a task that ends early to the others.
func ThreadsEach(threads, tasks int) int {
	part := max(1, threads/max(tasks, 1))
	if threads >= runtime.GOMAXPROCS(0) {
		return min(threads, 2*part)
	}
	return part
}

// Async starts a task in the background, and returns the function that waits for its
// result. A panic of the task is raised in that function.
func Async[T any](task func() T) (result func() T) {
	result = sync.OnceValue(task)
	go func() {
		defer func() { _ = recover() }() // result panics again
		result()
	}()
	return result
}
