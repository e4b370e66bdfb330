//go:build unix

package sys

import (
	"math"
	"syscall"
)

// MostOpenFiles returns how many files the process may have open.
func MostOpenFiles() int {
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_NOFILE, &limit) != nil {
		return math.MaxInt32
	}
	return int(min(limit.Cur, math.MaxInt32))
}
