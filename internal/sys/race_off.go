//go:build !race

package sys

const isSizeMeaningful = true
