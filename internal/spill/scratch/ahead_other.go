//go:build !linux

package scratch

import "os"

func readAhead(*os.File, int64, int64) {}
