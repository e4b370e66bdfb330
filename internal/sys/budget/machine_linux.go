package budget

import (
	"io/fs"
	"os"
	"path"
	"strconv"
	"strings"
)

func available() int64 { return availableIn(os.DirFS("/")) }

// availableIn returns the least of the free memory and the limits of the process's
// control groups, of version 1 or 2.
func availableIn(root fs.FS) int64 {
	read := func(name string) string {
		content, _ := fs.ReadFile(root, name) // a missing file sets no limit
		return strings.TrimSpace(string(content))
	}
	least := int64(fallback)
	if _, rest, found := strings.Cut(read("proc/meminfo"), "MemAvailable:"); found {
		number, _, _ := strings.Cut(rest, "kB")
		if kB, err := strconv.ParseInt(strings.TrimSpace(number), 10, 64); err == nil {
			least = kB << 10
		}
	}
	for line := range strings.Lines(read("proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 || fields[1] != "" && !strings.Contains(fields[1], "memory") {
			continue
		}
		mount, file := "sys/fs/cgroup", "memory.max"
		if fields[1] != "" {
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			if limit, err := strconv.ParseInt(read(path.Join(mount, group, file)), 10, 64); err == nil {
				least = min(least, limit)
			}
			if group == "/" {
				break
			}
		}
	}
	return least
}
