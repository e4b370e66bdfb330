package simd

import "math/bits"

// SignatureBit returns the bit that an element sets in a signature of so many words, which are fewer than 1,024.
func SignatureBit(e uint32, words int) uint32 { return e * 0x9e3779b1 >> 16 * uint32(64*words) >> 16 }

// SignRows stores a signature of so many words for each row, and for each element the number of its
// row. Row i is elems[offsets[i]:offsets[i+1]], and owners starts at the first row's first element.
// It has a capacity of Slack more than those elements.
func SignRows(sigs []uint64, words int, owners, elems []uint32, offsets []int) {
	rows := len(offsets) - 1
	first, last := offsets[0], offsets[rows]
	signRows(sigs[:rows*words], words, owners[:last-first+Slack], elems[:last], offsets)
}

func signRowsGo(sigs []uint64, words int, owners, elems []uint32, offsets []int) {
	clear(sigs)
	for row := range len(offsets) - 1 {
		sig, set := sigs[row*words:][:words], elems[offsets[row]:offsets[row+1]]
		ownersOfSet := owners[offsets[row]-offsets[0]:][:len(set)]
		if words == 1 { // the usual kind stays in a register
			var word uint64
			for i, e := range set {
				word |= 1 << (SignatureBit(e, 1) % 64)
				ownersOfSet[i] = uint32(row)
			}
			sig[0] = word
			continue
		}
		for i, e := range set {
			bit := SignatureBit(e, words)
			sig[bit/64] |= 1 << (bit % 64)
			ownersOfSet[i] = uint32(row)
		}
	}
}

// Lookup keeps the values that a directory marks, each replaced by its number there, and returns how many
// they are. The tags move with their values. Both have Slack of spare capacity. A directory's word is 32 marks,
// under the count of all earlier ones, which is below 2³¹. The vector kernel checks no index.
func Lookup(values, tags []uint32, directory []uint64) int {
	_, _ = values[:len(values)+Slack], tags[:len(values)+Slack]
	return lookup(values, tags, directory)
}

func lookupGo(values, tags []uint32, directory []uint64) (n int) {
	tags = tags[:len(values)]
	for i, v := range values {
		word := directory[v/32]
		values[n], tags[n] = uint32(word>>32)+uint32(bits.OnesCount32(uint32(word)&(1<<(v%32)-1))), tags[i]
		n += int(word >> (v % 32) & 1)
	}
	return n
}
