//go:build !linux && !darwin && !windows

package budget

func available() int64 { return fallback }

func newGauge() func() int64 { return nil }
