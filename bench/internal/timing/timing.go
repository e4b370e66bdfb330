// Package timing times short trials.
package timing

import (
	"math"
	"time"
)

// Runs is how often a trial is timed.
const Runs = 5

// Best returns the least seconds that a trial takes.
func Best(trial func()) float64 {
	least := math.Inf(1)
	for range Runs {
		start := time.Now()
		trial()
		least = min(least, time.Since(start).Seconds())
	}
	return least
}
