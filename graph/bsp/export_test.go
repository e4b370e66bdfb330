package bsp

import "github.com/scjoin/scjoin/graph/internal/disk"

// WithWorkingMemory returns options under which the work on disk has only so many bytes.
func WithWorkingMemory(working int64) Options {
	tuning := disk.Defaults()
	tuning.Working = working
	return Options{tuning: tuning}
}
