package sys

import (
	"runtime"
	"slices"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"
)

func TestGrowKeepsTheContents(t *testing.T) {
	var (
		numbers, want []uint64
		pointers      []*uint64
	)
	for i := range uint64(4 * large) {
		numbers, want = append(Grow(numbers, 1), i), append(want, i)
		pointers = append(Grow(pointers, 1), new(i))
		if i&(i-1) == 0 {
			runtime.GC()
			require.Zero(t, uintptr(unsafe.Pointer(&numbers[0]))%8)
		}
	}
	require.Equal(t, want, numbers)
	require.True(t, slices.EqualFunc(pointers, want, func(p *uint64, i uint64) bool { return *p == i }))
}
