package simd

import "math/bits"

// SignFactor hashes an element: its bit in a signature is the top of its product with this.
const SignFactor = 0x9e3779b1

// SignRows stores a signature of one word for each row, and for each element the number of its
// row. Row i is elems[offsets[i]:offsets[i+1]], and owners starts at the first row's first element.
// It has a capacity of Slack more than those elements.
func SignRows(sigs []uint64, owners, elems []uint32, offsets []int) {
	first, last := offsets[0], offsets[len(sigs)]
	signRows(sigs, owners[:last-first+Slack], elems[:last], offsets)
}

func signRowsGo(sigs []uint64, owners, elems []uint32, offsets []int) {
	for row := range sigs {
		var sig uint64
		set := elems[offsets[row]:offsets[row+1]]
		own := owners[offsets[row]-offsets[0]:][:len(set)]
		for i, e := range set {
			sig |= 1 << (e * SignFactor >> 26)
			own[i] = uint32(row)
		}
		sigs[row] = sig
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
