package rel

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/sys"
)

// Values are a column, and the way to read it.
type Values struct {
	Column
	Keyer Keyer
}

// Constant returns the values of one row, which is never NULL.
func Constant(text string, keyer Keyer) Values {
	cells := new(IDs)
	cells.AppendText(asBytes(text))
	key, _ := keyer(nil, asBytes(text))
	return Values{Column{cells: cells}, func(dst, _ []byte) ([]byte, bool) { return append(dst, key...), true }}
}

// AppendRank appends bytes by which a row's value sorts, with NULL last.
func (v Values) AppendRank(dst []byte, row uint32, isLargerFirst bool) []byte {
	const value, null = 0, 1
	key, isThere := v.Keyer(append(dst, value), v.Cell(int(row)))
	if !isThere {
		return append(dst, null)
	}
	if isLargerFirst {
		invert(key[len(dst)+1:])
	}
	return key
}

// A sortedKey has the start of a key as numbers, which settle most comparisons.
type sortedKey struct {
	high, low uint64
	rest      string
	place     *uint32
}

func (a sortedKey) compare(b sortedKey) int {
	if a.high != b.high {
		return cmp.Compare(a.high, b.high)
	}
	if a.low != b.low {
		return cmp.Compare(a.low, b.low)
	}
	return strings.Compare(a.rest, b.rest)
}

// A stretch is some rows of a column, on their way to their places.
type stretch struct {
	Values
	places []uint32 // by row; at first its cell's position among the distinct ones
	byCell []uint32
}

// Places returns for each row of some columns its value's place among all of theirs, from 1. Equal
// values share one, and NULL has 0.
func Places(threads int, columns ...Values) [][]uint32 {
	var stretches []*stretch
	places := make([][]uint32, len(columns))
	for i, v := range columns {
		places[i] = sys.Make[uint32](v.Len())
		for k, part := range v.parts() {
			stretches = append(stretches, &stretch{Values: Values{part, v.Keyer}, places: places[i][k*partRows:][:part.Len()]})
		}
	}
	runs := make([][]sortedKey, len(stretches))
	sys.ParallelFor(threads, len(stretches), func(_, i int) bool {
		runs[i] = stretches[i].sortedKeys()
		return true
	})
	keys, place := mergeRuns(threads, runs), uint32(0)
	for i, key := range keys {
		if i == 0 || keys[i-1].compare(key) != 0 {
			place++
		}
		*key.place = place
	}
	for _, s := range stretches {
		for row, position := range s.places {
			s.places[row] = s.byCell[position]
		}
	}
	return places
}

// sortedKeys returns those of the distinct cells.
func (s *stretch) sortedKeys() []sortedKey {
	firsts, positions := s.distinct()
	copy(s.places, positions)
	s.byCell = make([]uint32, len(firsts))
	keys := make([]sortedKey, 0, len(firsts))
	var key []byte
	for i, first := range firsts {
		var isThere bool
		if key, isThere = s.Keyer(key[:0], s.Cell(int(first))); isThere {
			var start [16]byte
			rest := key[copy(start[:], key):]
			high, low := binary.BigEndian.Uint64(start[:]), binary.BigEndian.Uint64(start[8:])
			keys = append(keys, sortedKey{high, low, string(rest), &s.byCell[i]})
		}
	}
	return sorted(keys)
}

// sorted sorts the keys of a stretch as plain integers, which is several times as fast: the first bits in which
// they differ, and below those their positions. Only the keys that agree in those bits are then compared.
func sorted(keys []sortedKey) []sortedKey {
	const positions = partRows - 1
	var differing uint64
	for _, key := range keys {
		differing |= key.high ^ keys[0].high
	}
	shared, order := bits.LeadingZeros64(differing), make([]uint64, len(keys))
	for i, key := range keys {
		order[i] = (key.high<<shared|key.low>>(64-shared))&^positions | uint64(i)
	}
	slices.Sort(order)
	inOrder, tiesFrom := make([]sortedKey, len(keys)), 0
	for i, packed := range order {
		inOrder[i] = keys[packed&positions]
		if i+1 == len(order) || order[i+1]&^positions != packed&^positions {
			slices.SortFunc(inOrder[tiesFrom:i+1], sortedKey.compare)
			tiesFrom = i + 1
		}
	}
	return inOrder
}

// mergeRuns merges sorted runs two at a time.
func mergeRuns(threads int, runs [][]sortedKey) []sortedKey {
	for len(runs) > 1 {
		half := (len(runs) + 1) / 2
		sys.ParallelFor(threads, len(runs)-half, func(_, i int) bool {
			runs[i], runs[half+i] = mergeTwo(runs[i], runs[half+i]), nil
			return true
		})
		runs = runs[:half]
	}
	if len(runs) == 0 {
		return nil
	}
	return runs[0]
}

func mergeTwo(a, b []sortedKey) []sortedKey {
	both := sys.Make[sortedKey](len(a) + len(b))[:0]
	for len(a) > 0 && len(b) > 0 {
		if a[0].compare(b[0]) <= 0 {
			both, a = append(both, a[0]), a[1:]
		} else {
			both, b = append(both, b[0]), b[1:]
		}
	}
	return append(append(both, a...), b...)
}
