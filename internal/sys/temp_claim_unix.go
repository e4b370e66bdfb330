//go:build unix && !aix

package sys

import (
	"os"

	"golang.org/x/sys/unix"
)

// claim locks a file through a descriptor of its own, so that the lock outlasts Close.
func claim(file *os.File) (release func(), err error) {
	held, err := unix.FcntlInt(file.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	// On a file system without locks this fails, and so does every sweep's.
	for unix.Flock(held, unix.LOCK_EX) == unix.EINTR {
		continue
	}
	return func() { _ = unix.Close(held) }, nil
}

// removeIfAbandoned calls first, and removes a file, unless some process has claimed that.
func removeIfAbandoned(path string, first func()) {
	file, err := os.OpenFile(path, os.O_RDONLY|unix.O_NOFOLLOW|unix.O_NONBLOCK, 0)
	if err != nil {
		return
	}
	defer file.Close()
	if unix.Flock(int(file.Fd()), unix.LOCK_SH|unix.LOCK_NB) == nil {
		first()
		_ = os.Remove(path)
	}
}
