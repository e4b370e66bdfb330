package bench

import (
	"maps"
	"slices"
)

// A Histogram says how often each value occurs.
type Histogram map[int64]int64

// Values returns those that occur, in order.
func (h Histogram) Values() []int64 { return slices.Sorted(maps.Keys(h)) }

// Totals returns the number of occurrences, and the sum of their values.
func (h Histogram) Totals() (count, sum int64) {
	for value, times := range h {
		count += times
		sum += value * times
	}
	return count, sum
}

// Median returns the middle value, or the higher of two.
func (h Histogram) Median() int64 {
	count, _ := h.Totals()
	var seen int64
	for _, value := range h.Values() {
		seen += h[value]
		if seen > count/2 {
			return value
		}
	}
	return 0
}
