//go:build unix

package sys

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"
)

var descriptorPattern = regexp.MustCompile(`^/(?:dev|proc/(\d+)(?:/task/\d+)?)/fd/\d+$`)

// isDescriptor reports whether a path, whose folder has no links, names an open file of a process.
func isDescriptor(path string) bool { return descriptorPattern.MatchString(path) }

// openDescriptor returns a file that writes where the descriptor would write next.
func openDescriptor(path string) (*os.File, error) {
	if process := descriptorPattern.FindStringSubmatch(path)[1]; process != "" && !isOwn(process) {
		return os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	}
	number, err := strconv.Atoi(filepath.Base(path))
	if err != nil {
		return nil, unix.EBADF
	}
	copied, err := unix.FcntlInt(uintptr(number), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(copied), path), nil
}

// isOwn asks /proc, whose numbers may be those of another namespace.
func isOwn(process string) bool {
	self, _ := os.Readlink("/proc/self")
	return process == self
}

func mayWrite(path string) bool { return unix.Access(path, unix.W_OK) == nil }

// keepOwner gives a file the owner and the group of another, as far as this user may.
func keepOwner(file *os.File, of fs.FileInfo) {
	const unchanged = -1
	if stat, ok := of.Sys().(*syscall.Stat_t); ok && file.Chown(int(stat.Uid), int(stat.Gid)) != nil {
		_ = file.Chown(unchanged, int(stat.Gid))
	}
}

func isUnsupported(err error) bool {
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, unix.EINVAL)
}
