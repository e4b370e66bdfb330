//go:build !linux

package sys

import "unsafe"

func adviseHuge(unsafe.Pointer, uintptr) {}
