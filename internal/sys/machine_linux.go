package sys

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"golang.org/x/sys/unix"
)

// available returns the least of the free memory, what the process's control group has left, and what ulimit leaves.
func available() int64 {
	least := min(cmp.Or(sizeIn("/proc/meminfo", "MemAvailable:"), fallback), addressable())
	if limit, err := memlimit.FromCgroup(); err == nil {
		return min(least, int64(min(limit, math.MaxInt64))-usedInContainer("/sys/fs/cgroup"))
	}
	return least
}

// usedInContainer returns what a container's processes hold, such as the frames of a Python program.
// It is zero outside a container, where the topmost group is the whole machine and has no limit.
func usedInContainer(group string) int64 {
	if _, err := os.Stat(group + "/memory.max"); err != nil {
		return 0
	}
	return numberIn(group+"/memory.stat", "anon ")
}

// sizeIn is numberIn for a file that gives sizes in kB. It returns bytes.
func sizeIn(path, key string) int64 { return numberIn(path, key) << 10 }

// numberIn returns the number that follows a key in a file of Linux, or zero.
func numberIn(path, key string) (n int64) {
	text, _ := os.ReadFile(path) // a missing file has no key
	_, rest, _ := strings.Cut(string(text), key)
	_, _ = fmt.Sscan(rest, &n)
	return n
}

// addressLimits are ulimit -v and -d, with the key of what counts against each.
var addressLimits = map[int]string{unix.RLIMIT_AS: "VmSize:", unix.RLIMIT_DATA: "VmData:"}

// addressable returns the memory that the limits on the address space leave.
func addressable() int64 {
	// The heap never gives addresses back, and its free parts are not all of a useful size.
	const addressesForEachByte = 2
	room := int64(math.MaxInt64)
	for resource, key := range addressLimits {
		var limit unix.Rlimit
		if unix.Getrlimit(resource, &limit) == nil && limit.Cur < math.MaxInt64 {
			room = min(room, (int64(limit.Cur)-sizeIn("/proc/self/status", key))/addressesForEachByte)
		}
	}
	return room
}

// newGauge returns the function that tells the process's resident memory.
func newGauge() func() int64 {
	file, err := os.Open("/proc/self/statm")
	if err != nil {
		return nil
	}
	buf := make([]byte, 128)
	return func() int64 {
		n, _ := file.ReadAt(buf, 0)
		_, rest, _ := strings.Cut(string(buf[:n]), " ")
		resident, _, _ := strings.Cut(rest, " ")
		pages, _ := strconv.ParseInt(resident, 10, 64)
		return pages * int64(os.Getpagesize())
	}
}

// HasAddressLimit reports whether the system may refuse memory that the machine has.
func HasAddressLimit() bool { return addressable() < math.MaxInt64 }
