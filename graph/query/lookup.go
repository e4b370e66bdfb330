package query

import (
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/scjoin/scjoin/graph/internal/packed"
)

// A lookup finds the triples of a pattern, for one value after another at some of its positions.
//
// The chain strategy asks the trees each time. The independent one solves the pattern once, and sorts
// that. Left to itself, a lookup chains until that has cost as much as the other would.
type lookup struct {
	*run
	pattern packed.Triple
	keys    []int   // the positions that are given
	left    float64 // searches, until it sorts

	sorted []packed.Triple
	starts []uint32 // in sorted, by the first key's high bits
	shift  int
}

// searchCost is what it takes to search a tree for a row or a column, in triples that are scanned and sorted.
const searchCost = 8

func (r *run) newLookup(pattern packed.Triple, keys []int, size float64) *lookup {
	l := &lookup{run: r, pattern: pattern, keys: keys}
	switch {
	case len(keys) == 0 || r.Join == Chain || r.Join == Interactive:
		l.left = math.Inf(1)
	case r.Join != Independent:
		l.left = size / searchCost
	}
	return l
}

// estimate returns about how many triples a pattern has.
func (r *run) estimate(pattern packed.Triple) float64 {
	const worthCounting = 64
	const beyondCount = 4 // a guess at how many times more there are, if the counting stops
	extent := r.store.Extent(pattern[1])
	if pattern[0] == packed.Free && pattern[2] == packed.Free {
		return float64(extent.Triples)
	}
	mean := float64(extent.Triples) / float64(max(extent.Subjects, 1))
	if pattern[0] == packed.Free {
		mean = float64(extent.Triples) / float64(max(extent.Objects, 1))
	}
	if len(r.patterns) == 1 { // there is nothing to choose
		return mean
	}
	count := 0.0
	isAll := r.store.Match(pattern, func(packed.Triple) bool {
		count++
		return count < worthCounting
	})
	if isAll {
		return count
	}
	return max(mean, beyondCount*count)
}

func (l *lookup) match(pattern packed.Triple, visit func(packed.Triple) bool) bool {
	if !l.tick() {
		return false
	}
	l.left--
	if l.left < 0 && l.starts == nil {
		l.sort()
	}
	if l.starts == nil {
		return l.err == nil && l.store.Match(pattern, visit)
	}
	bucket := int(pattern[l.keys[0]] >> l.shift)
	if bucket+1 >= len(l.starts) {
		return true
	}
	triples := l.sorted[l.starts[bucket]:l.starts[bucket+1]]
	if len(l.keys) > 1 || l.shift > 0 {
		first := sort.Search(len(triples), func(i int) bool { return l.compare(&triples[i], &pattern) >= 0 })
		triples = triples[first:]
	}
	for i := 0; i < len(triples) && l.compare(&triples[i], &pattern) == 0; i++ {
		if !visit(triples[i]) {
			return false
		}
	}
	return true
}

func (l *lookup) compare(a, b *packed.Triple) int {
	for _, key := range l.keys {
		if a[key] != b[key] {
			return int(a[key]) - int(b[key])
		}
	}
	return 0
}

// sort solves the pattern, unless that does not fit. The lookup then chains, if it may.
func (l *lookup) sort() {
	const spareBits = 2 // for more buckets than triples
	all, fits := l.collect()
	if !fits {
		l.left = math.Inf(1)
		if l.Join == Independent {
			l.failTooLarge()
		}
		return
	}
	termBits := bits.Len32(l.store.Terms())
	l.sorted = radixSorted(all, l.keys, termBits)
	l.shift = max(0, termBits-bits.Len(uint(len(all)))-spareBits)
	l.starts = startsOf(l.sorted, 1<<(termBits-l.shift), func(t *packed.Triple) uint32 { return t[l.keys[0]] >> l.shift })
}

// collect returns the pattern's triples, and takes the memory to sort them if there is enough.
func (l *lookup) collect() (all []packed.Triple, fits bool) {
	const perTriple, batch = 48, 1 << 10
	used := l.used
	fits = l.store.Match(l.pattern, func(t packed.Triple) bool {
		startsBatch := len(all)%batch == 0
		all = append(all, t)
		return !startsBatch || l.reserve(perTriple*batch) && l.isAlive()
	})
	if !fits {
		l.used = used
	}
	return all, fits
}

// radixSorted sorts triples by some positions, from the last one's lowest digit on. It may change the list.
func radixSorted(all []packed.Triple, keys []int, termBits int) []packed.Triple {
	const digitBits = 11
	spare := make([]packed.Triple, len(all))
	for _, key := range slices.Backward(keys) {
		for shift := 0; shift < termBits; shift += digitBits {
			places := startsOf(all, 1<<digitBits, func(t *packed.Triple) uint32 { return t[key] >> shift % (1 << digitBits) })
			for _, t := range all {
				digit := t[key] >> shift % (1 << digitBits)
				spare[places[digit]] = t
				places[digit]++
			}
			all, spare = spare, all
		}
	}
	return all
}

// startsOf returns where each of so many buckets starts, and the end.
func startsOf(triples []packed.Triple, buckets int, bucketOf func(*packed.Triple) uint32) []uint32 {
	starts := make([]uint32, buckets+1)
	for i := range triples {
		starts[bucketOf(&triples[i])+1]++
	}
	for i := range buckets {
		starts[i+1] += starts[i]
	}
	return starts
}
