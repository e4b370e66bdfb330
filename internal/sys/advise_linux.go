package sys

import (
	"syscall"
	"unsafe"
)

// adviseHuge widens the range to whole huge pages. The Go heap is mapped in larger
// units than that, so the margins are heap too, and later allocations gain.
func adviseHuge(p unsafe.Pointer, size uintptr) {
	const hugePage = 2 << 20
	from, to := uintptr(p)&^(hugePage-1), (uintptr(p)+size+hugePage-1)&^(hugePage-1)
	// Only advice: a kernel without huge pages refuses it, and nothing is lost.
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, from, to-from, syscall.MADV_HUGEPAGE)
}
