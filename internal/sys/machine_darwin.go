package sys

import "golang.org/x/sys/unix"

// available asks for the percentage of memory that is free or can be made so at once, which
// is what the system itself judges its pressure by.
func available() int64 {
	size, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return fallback
	}
	percent, err := unix.SysctlUint32("kern.memorystatus_level")
	if err != nil {
		return int64(size / 2)
	}
	return int64(size / 100 * uint64(percent))
}

// newGauge returns the function that tells the process's peak of resident memory.
func newGauge() func() int64 {
	return func() int64 {
		var usage unix.Rusage
		_ = unix.Getrusage(unix.RUSAGE_SELF, &usage) // it fails only for a wrong argument
		return usage.Maxrss
	}
}
