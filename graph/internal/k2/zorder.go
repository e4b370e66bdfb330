package k2

// Z returns a cell's place in Z-order.
func Z(row, column uint32) uint64 { return spread(row)<<1 | spread(column) }

// FromZ undoes Z.
func FromZ(z uint64) (row, column uint32) { return squeeze(z >> 1), squeeze(z) }

// squeeze undoes spread.
func squeeze(x uint64) uint32 {
	x &= 0x5555555555555555
	x = (x | x>>1) & 0x3333333333333333
	x = (x | x>>2) & 0x0f0f0f0f0f0f0f0f
	x = (x | x>>4) & 0x00ff00ff00ff00ff
	x = (x | x>>8) & 0x0000ffff0000ffff
	return uint32(x | x>>16)
}

// spread puts a zero before each bit.
func spread(n uint32) uint64 {
	x := uint64(n)
	x = (x | x<<16) & 0x0000ffff0000ffff
	x = (x | x<<8) & 0x00ff00ff00ff00ff
	x = (x | x<<4) & 0x0f0f0f0f0f0f0f0f
	x = (x | x<<2) & 0x3333333333333333
	return (x | x<<1) & 0x5555555555555555
}

// cellBit returns a cell's bit in a leaf.
func cellBit(z uint64, leafShift uint32) uint64 {
	z &= 1<<(2*leafShift) - 1
	row, column := z>>1&1|z>>2&2|z>>3&4, z&1|z>>1&2|z>>2&4
	return 1 << (row<<leafShift | column)
}
