package near

// These are the inner loops of a search. None of them branches on a count.

// addList counts some places. It appends those that are new to the first n of reached, and returns how many that then has.
//
//go:noinline
func addList(counts, reached []uint32, n int, list []uint32) int {
	for _, place := range list {
		count := counts[place]
		counts[place], reached[n] = count+1, place
		if count == 0 {
			n++
		}
	}
	return n
}

// A counted is a place on a shelf, with the number of elements that its row is known to share.
type counted struct{ place, count uint32 }

// selectCounts returns, in dst, those of some places that have at least some count.
//
//go:noinline
func selectCounts(dst []counted, places, counts []uint32, least int) []counted {
	n := 0
	for _, place := range places {
		count := counts[place]
		dst[n] = counted{place, count}
		if int(count) >= least {
			n++
		}
	}
	return dst[:n]
}

//go:noinline
func addBitmap(rows []counted, bitmap []uint64) {
	for i := range rows {
		row := &rows[i]
		if word := int(row.place / 64); word < len(bitmap) {
			row.count += uint32(bitmap[word] >> (row.place % 64) & 1)
		}
	}
}

// countOfLeaders returns a high count that at least k rows have, or zero.
func countOfLeaders(rows []counted, k int) int {
	const most = 31
	if k == 0 || len(rows) <= k {
		return 0
	}
	// Most rows have the same few counts. With several tables, one need not wait for the one before.
	var having [4][most + 1]int32
	for i, row := range rows {
		having[i%len(having)][min(row.count, most)]++
	}
	for count := most; count > 0; count-- {
		for i := range having {
			k -= int(having[i][count])
		}
		if k <= 0 {
			return count
		}
	}
	return 0
}
