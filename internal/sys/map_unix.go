//go:build unix

package sys

import (
	"os"
	"syscall"
	"unsafe"
)

// Map maps a file's words for reading, if the system can. They must not be used after release.
func Map(file *os.File, size int64) (words []uint64, release func(), ok bool) {
	data, err := syscall.Mmap(int(file.Fd()), 0, int(size), syscall.PROT_READ, syscall.MAP_SHARED)
	if err != nil {
		return nil, func() {}, false
	}
	return unsafe.Slice((*uint64)(unsafe.Pointer(&data[0])), size/8), func() { _ = syscall.Munmap(data) }, true
}
