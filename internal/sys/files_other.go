//go:build !unix

package sys

import "math"

// MostOpenFiles returns how many files the process may have open.
func MostOpenFiles() int { return math.MaxInt32 }
