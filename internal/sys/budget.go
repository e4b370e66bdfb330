package sys

import (
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/scjoin/scjoin/internal/fail"
)

// This file holds what the algorithms on disk share about memory: how much
// there is, and how much of it is theirs to fill.

const (
	// LeastBudget is the smallest budget that works.
	LeastBudget = 48 << 20
	// program is the part of a budget for the code, the runtime and the readers' buffers.
	program = 32 << 20
	// perThread is about what a thread needs to parse and to write.
	perThread = 4 << 20
	// fallback is the budget where the machine's memory cannot be told.
	fallback = 8 << 30
)

// A Budget is a share-out of the memory of a process.
type Budget struct {
	Total   int64
	Working int64 // for the data and its indexes
	Threads int
}

// NewBudget shares out total bytes. Zero is three quarters of what the machine, the
// container and GOMEMLIMIT leave. A small budget allows fewer threads.
func NewBudget(total int64, threads int) (Budget, error) {
	if total < 0 {
		return Budget{}, fail.Negative("Memory")
	}
	if total == 0 {
		total = BudgetOrFree(0)
	}
	if total < LeastBudget {
		return Budget{}, fail.Option("Memory", "a memory budget of %s is too small; the least that works is %s",
			FormatSize(total), FormatSize(LeastBudget))
	}
	threads = int(min(int64(Threads(threads)), total/(8*perThread)))
	return Budget{total, total - program - int64(threads)*perThread, threads}, nil
}

// BudgetOrFree returns a budget that was given, or for zero the default.
func BudgetOrFree(total int64) int64 {
	if total > 0 {
		return total
	}
	if inForce := enforced.Load(); inForce > 0 { // the runtime's limit is then only a part of it
		return inForce
	}
	return max(LeastBudget, min(available()/4*3, debug.SetMemoryLimit(-1)))
}

// BufferSize returns one part in so many of some working memory, but at least some size and at most
// another. That is also the answer if the memory is zero, which is no limit.
func BufferSize(working, part int64, least, most int) int {
	if working == 0 {
		return most
	}
	return int(min(max(working/part, int64(least)), int64(most)))
}

// ParseSize reads a size such as 256MiB, 1.5G or 500MB. Only kB, MB, GB and TB are powers of 1,000.
// Zero counts as one byte, as it would stand for the default.
func ParseSize(text string) (int64, error) {
	const largest = 1 << 60
	if strings.TrimRight(text, "kmgtKMGT") != text {
		text += "i"
	}
	size, err := humanize.ParseBytes(text)
	return int64(max(1, min(size, largest))), err
}

// FormatSize writes a size as ParseSize reads it. It rounds up, so that a size which it advises is enough.
func FormatSize(size int64) string { return fmt.Sprintf("%dMiB", (size+1<<20-1)>>20) }
