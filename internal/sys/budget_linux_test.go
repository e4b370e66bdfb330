package sys

import (
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAvailable(t *testing.T) {
	for want, files := range map[int64]map[string]string{
		4 << 20: {},
		1000:    {"proc/self/cgroup": "0::/a/b\n", "sys/fs/cgroup/a/b/memory.max": "max\n", "sys/fs/cgroup/a/memory.max": "1000\n"},
		2000:    {"proc/self/cgroup": "3:cpu:/x\n2:memory:/docker/x\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "2000\n"},
		3000:    {"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "9000\n", "sys/fs/cgroup/memory.high": "3000\n"},
		4000: {
			"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "9000\n", "sys/fs/cgroup/memory.current": "8000\n",
			"sys/fs/cgroup/memory.stat": "anon 5000\ninactive_file 2000\nactive_file 1000\n",
		},
		5000: {
			"proc/self/cgroup": "2:memory:/\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "9000\n",
			"sys/fs/cgroup/memory/memory.usage_in_bytes": "6000\n", "sys/fs/cgroup/memory/memory.stat": "inactive_file 7\ntotal_inactive_file 2000\n",
		},
	} {
		root := fstest.MapFS{"proc/meminfo": {Data: []byte("MemTotal: 9000 kB\nMemAvailable:   4096 kB\n")}}
		for name, content := range files {
			root[name] = &fstest.MapFile{Data: []byte(content)}
		}
		assert.Equal(t, want, availableIn(system{root}))
	}
}

func FuzzParse(f *testing.F) {
	for text, want := range map[string]int64{"256MiB": 256 << 20, "1.5g": 3 << 29, "500 MB": 5e8, "7": 7} {
		got, err := ParseSize(text)
		require.NoError(f, err)
		require.Equal(f, want, got)
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if size, err := ParseSize(text); err == nil {
			again, err := ParseSize(FormatSize(size))
			require.NoError(t, err)
			require.GreaterOrEqual(t, again, size)
		}
	})
}
