package sys

// Bucket is a stable counting sort. It replaces each key, which must be below
// buckets, by its item's position in sorted order, and returns where each bucket
// starts, with one more entry for the end.
func Bucket(workers int, keys []uint32, buckets int) (starts []uint32) {
	const leastPart = 1 << 12 // keys
	// Each part has its own counters, which must not outweigh the keys.
	parts := max(1, min(workers, len(keys)/max(buckets, leastPart)))
	next := make([][]uint32, parts)
	Parallel(parts, func(p int) {
		counts := Make[uint32](buckets)
		from, to := NthPart(len(keys), parts, p)
		for _, k := range keys[from:to] {
			counts[k]++
		}
		next[p] = counts
	})
	starts = Make[uint32](buckets + 1)
	var total uint32
	for b := range buckets {
		for _, counts := range next {
			counts[b], total = total, total+counts[b]
		}
		starts[b+1] = total
	}
	Parallel(parts, func(p int) {
		at := next[p]
		from, to := NthPart(len(keys), parts, p)
		for i, k := range keys[from:to] {
			keys[from+i] = at[k]
			at[k]++
		}
	})
	return starts
}
