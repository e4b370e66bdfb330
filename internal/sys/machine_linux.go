package sys

import (
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

func available() int64 { return min(availableIn(system{os.DirFS("/")}), addressable()) }

// A system is the files in which Linux tells of itself. A missing one reads as empty.
type system struct{ root fs.FS }

func (s system) read(name string) string {
	content, _ := fs.ReadFile(s.root, name)
	return strings.TrimSpace(string(content))
}

// number returns the number that a file holds, or that follows a key at the start of a line.
func (s system) number(name, key string) (n int64, found bool) {
	for line := range strings.Lines(s.read(name)) {
		fields := strings.Fields(line)
		if key != "" {
			if len(fields) == 0 || fields[0] != key {
				continue
			}
			fields = fields[1:]
		}
		if len(fields) > 0 {
			n, err := strconv.ParseInt(fields[0], 10, 64)
			return n, err == nil
		}
	}
	return 0, false
}

// A controller is the names of the files of one version of control groups.
type controller struct {
	mount       string
	limits      []string
	usage       string
	reclaimable []string // in memory.stat: the cache of files, which gives way
}

var (
	version1 = controller{"sys/fs/cgroup/memory", []string{"memory.limit_in_bytes"}, "memory.usage_in_bytes", []string{"total_inactive_file", "total_active_file"}}
	version2 = controller{"sys/fs/cgroup", []string{"memory.max", "memory.high"}, "memory.current", []string{"inactive_file", "active_file"}}
)

// unlimited is less than the number that version 1 shows for no limit, and more than any machine has.
const unlimited = 1 << 62

// room returns what a control group may still use.
func (c controller) room(s system, group string) int64 {
	file := func(name string) string { return path.Join(c.mount, group, name) }
	limit := int64(math.MaxInt64)
	for _, name := range c.limits {
		if own, found := s.number(file(name), ""); found {
			limit = min(limit, own)
		}
	}
	if limit >= unlimited { // the figures of use are slow to read
		return limit
	}
	used, _ := s.number(file(c.usage), "")
	for _, key := range c.reclaimable {
		cache, _ := s.number(file("memory.stat"), key)
		used -= cache
	}
	return limit - max(used, 0)
}

// availableIn returns the least of the free memory and the room in the process's control groups.
func availableIn(s system) int64 {
	least := int64(fallback)
	if kB, found := s.number("proc/meminfo", "MemAvailable:"); found {
		least = kB << 10
	}
	for line := range strings.Lines(s.read("proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 || fields[1] != "" && !strings.Contains(fields[1], "memory") {
			continue
		}
		c := version2
		if fields[1] != "" {
			c = version1
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			least = min(least, c.room(s, group))
			if group == "/" {
				break
			}
		}
	}
	return least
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
			kB, _ := system{os.DirFS("/")}.number("proc/self/status", key)
			room = min(room, (int64(limit.Cur)-kB<<10)/addressesForEachByte)
		}
	}
	return room
}

// HasAddressLimit reports whether the system may refuse memory that the machine has.
func HasAddressLimit() bool { return addressable() < math.MaxInt64 }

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
