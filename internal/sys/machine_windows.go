package sys

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

func available() int64 {
	// MEMORYSTATUSEX
	status := struct {
		length, load     uint32
		total, available uint64
		_                [5]uint64
	}{length: 64}
	query := windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")
	if ok, _, _ := query.Call(uintptr(unsafe.Pointer(&status))); ok == 0 {
		return fallback
	}
	return int64(status.available)
}

func newGauge() func() int64 { return nil }
