//go:build !unix

package budget

import "math"

// OpenFiles returns how many files the process may have open.
func OpenFiles() int { return math.MaxInt32 }
