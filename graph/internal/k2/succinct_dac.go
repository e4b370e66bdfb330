package k2

import (
	"cmp"
	"maps"
	"math/bits"
	"slices"
)

// A DAC is numbers in directly addressable codes. Each is cut into chunks, the lowest first, with
// an array for each level. A bitmap says which go on, and its rank finds their next chunk.
type DAC struct {
	chunks []Ints
	goesOn []Bits // for each level but the last
}

// Len returns how many numbers there are.
func (d *DAC) Len() uint64 { return d.chunks[0].Len() }

// At returns number i.
func (d *DAC) At(i uint64) (value uint64) {
	for level, shift := 0, uint64(0); ; level++ {
		value |= d.chunks[level].At(i) << shift
		if level == len(d.goesOn) || !d.goesOn[level].At(i) {
			return value
		}
		i = d.goesOn[level].Rank(i)
		shift += d.chunks[level].width
	}
}

// Size returns the bits that the numbers take in memory.
func (d *DAC) Size() (size int64) {
	for i := range d.chunks {
		size += d.chunks[i].Size()
	}
	for i := range d.goesOn {
		size += d.goesOn[i].Size()
	}
	return size
}

// DAC reads one.
func (d *Decoder) DAC() (dac DAC) {
	levels := d.Numbers(1)[0]
	d.Need(levels <= 64)
	dac.chunks = []Ints{d.Ints()}
	for ; levels > 1 && !d.Failed; levels-- {
		dac.goesOn = append(dac.goesOn, d.Bits())
		dac.chunks = append(dac.chunks, d.Ints())
	}
	return dac
}

// A DACWriter writes a DAC.
type DACWriter struct {
	chunks []IntWriter
	goesOn []*Stream
}

// DAC starts one whose levels have some widths.
func (e *Encoder) DAC(widths []uint64) *DACWriter {
	w := new(DACWriter)
	e.Numbers(uint64(len(widths)))
	for level, width := range widths {
		if level > 0 {
			w.goesOn = append(w.goesOn, e.Stream())
		}
		w.chunks = append(w.chunks, e.Ints(1<<width-1))
	}
	return w
}

// Add adds a number.
func (w *DACWriter) Add(value uint64) {
	for level, chunks := range w.chunks {
		chunks.Add(value & (1<<chunks.width - 1))
		value >>= chunks.width
		if level < len(w.goesOn) {
			w.goesOn[level].AppendBit(value > 0)
		}
		if value == 0 {
			return
		}
	}
}

// A Ranking numbers the distinct items of a list by their frequency, for a DAC.
type Ranking[T cmp.Ordered] struct {
	Items  []T      // the commonest first
	Widths []uint64 // that make the DAC smallest
	Size   int64    // of the DAC, in bits
	ranks  map[T]uint64
}

// Rank takes each item's count, and keeps the map for its own use.
func Rank[T cmp.Ordered](counts map[T]uint64) Ranking[T] {
	r := Ranking[T]{ranks: counts}
	r.Items = slices.SortedFunc(maps.Keys(counts), func(a, b T) int {
		return cmp.Or(cmp.Compare(counts[b], counts[a]), cmp.Compare(a, b))
	})
	longest := bits.Len(uint(max(len(r.Items)-1, 1)))
	longer := make([]int64, longest) // how many uses have a rank of more than so many bits
	for rank, item := range r.Items {
		for length := range bits.Len(uint(rank | 1)) {
			longer[length] += int64(counts[item])
		}
		counts[item] = uint64(rank)
	}
	r.Widths, r.Size = bestWidths(longer)
	return r
}

// bestWidths returns the levels of the smallest DAC, and its bits, given how many numbers are longer than
// each length. The best levels for the bits from each on follow from those for the later ones.
func bestWidths(longer []int64) ([]uint64, int64) {
	longest := len(longer)
	sizes, widths := make([]int64, longest+1), make([][]uint64, longest+1)
	for from := longest - 1; from >= 0; from-- {
		sizes[from] = longer[from] * int64(longest-from)
		widths[from] = []uint64{uint64(longest - from)}
		for to := from + 1; to < longest; to++ {
			flags := longer[from] + longer[from]/blockWords
			if size := longer[from]*int64(to-from) + flags + sizes[to]; size < sizes[from] {
				sizes[from] = size
				widths[from] = append([]uint64{uint64(to - from)}, widths[to]...)
			}
		}
	}
	return widths[0], sizes[0]
}

// Of returns an item's rank.
func (r *Ranking[T]) Of(item T) uint64 { return r.ranks[item] }
