package bench

import (
	"math"
	"time"
)

// This file times short trials.

// TimedRuns is how often a trial is timed.
const TimedRuns = 5

// BestTime returns the least seconds that a trial takes.
func BestTime(trial func()) float64 {
	least := math.Inf(1)
	for range TimedRuns {
		start := time.Now()
		trial()
		least = min(least, time.Since(start).Seconds())
	}
	return least
}
