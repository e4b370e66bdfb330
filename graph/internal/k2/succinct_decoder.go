package k2

// A Decoder reads streams in the order in which they were added. Once it has failed, all are empty.
type Decoder struct {
	Words  []uint64
	Failed bool
}

// Need fails the decoder unless something is so.
func (d *Decoder) Need(ok bool) { d.Failed = d.Failed || !ok }

func (d *Decoder) stream() (words []uint64, n uint64) {
	d.Need(len(d.Words) >= 2 && d.Words[0]/64 <= uint64(len(d.Words)-2) && d.Words[0] < 1<<totalBits)
	if d.Failed {
		return make([]uint64, 1), 0
	}
	n = d.Words[0]
	words, d.Words = d.Words[1:2+n/64], d.Words[2+n/64:]
	return words, n
}

// Numbers reads so many numbers.
func (d *Decoder) Numbers(count int) []uint64 {
	words, n := d.stream()
	d.Need(n == 64*uint64(count))
	if d.Failed {
		return make([]uint64, count)
	}
	return words[:count]
}

// Bits reads a bitmap, and counts its ones.
func (d *Decoder) Bits() Bits { return newBits(d.stream()) }

// Ints reads numbers of one width.
func (d *Decoder) Ints() Ints {
	width := d.Numbers(1)[0]
	words, n := d.stream()
	d.Need(width >= 1 && width <= 64)
	if d.Failed {
		return Ints{}
	}
	return Ints{words, n / width, width}
}
