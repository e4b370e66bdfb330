//go:build !linux && !darwin && !windows

package sys

func available() int64 { return fallback }

func newGauge() func() int64 { return nil }
