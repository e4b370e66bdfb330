//go:build !linux

package mem

import "unsafe"

func adviseHuge(unsafe.Pointer, uintptr) {}

// Unmap does nothing on this system.
func Unmap(uintptr, int64) {}
