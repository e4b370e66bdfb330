package budget

import "golang.org/x/sys/unix"

func available() int64 {
	if size, err := unix.SysctlUint64("hw.memsize"); err == nil {
		return int64(size)
	}
	return fallback
}
