//go:build !linux

package sys

import (
	"cmp"

	"github.com/pbnjay/memory"
)

// available returns half of the machine's memory. What these systems call free leaves out their caches.
func available() int64 { return cmp.Or(int64(memory.TotalMemory()/2), fallback) }

// HasAddressLimit reports whether the system may refuse memory that the machine has.
func HasAddressLimit() bool { return false }

func newGauge() func() int64 { return nil }
