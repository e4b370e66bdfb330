//go:build !race

package budget

const isSizeMeaningful = true
