//go:build race

package sys

// The race detector's own memory is several times the program's, and would count as part of it.
const isSizeMeaningful = false
