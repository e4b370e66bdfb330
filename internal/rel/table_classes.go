package rel

import (
	"bytes"
	"cmp"
	"hash/maphash"

	"golang.org/x/text/unicode/norm"

	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// Classes numbers the distinct IDs in the order of their first rows. It returns each
// row's number, and each number's first row; or neither, if the IDs plainly differ.
func (l *IDs) Classes(folding Folding) (labels, firsts []uint32) {
	if l.textual && (folding == Loose || !simd.IsASCII(l.text) && !norm.NFC.IsNormal(l.text)) {
		normal := new(IDs)
		for i := range l.n {
			normal.AppendText(l.Normal(nil, i, folding))
		}
		l = normal
	}
	if l.ascend() {
		return nil, nil
	}
	return l.classify()
}

// AreDistinct reports whether no ID is there twice.
func (l *IDs) AreDistinct() bool {
	labels, firsts := l.Classes(AsWritten)
	return len(labels) == len(firsts)
}

// ascend reports whether the IDs rise, by their bytes or as "row9" and "row10" do.
func (l *IDs) ascend() bool {
	for i := 1; i < len(l.ints); i++ {
		if l.ints[i] <= l.ints[i-1] {
			return false
		}
	}
	byBytes, byLength := true, true
	for i := 1; i < len(l.ends) && (byBytes || byLength); i++ {
		before, this := l.textAt(i-1), l.textAt(i)
		order := bytes.Compare(before, this)
		byBytes = byBytes && order < 0
		byLength = byLength && cmp.Or(len(before)-len(this), order) < 0
	}
	return byBytes || byLength
}

// The seed is secret, so that no input can be made to collide.
var seed = maphash.MakeSeed()

func (l *IDs) hash(row int) uint32 {
	if l.textual {
		return uint32(maphash.Bytes(seed, l.textAt(row)))
	}
	return uint32(maphash.Comparable(seed, l.ints[row]))
}

func (l *IDs) areEqual(i, k int) bool {
	if l.textual {
		return bytes.Equal(l.textAt(i), l.textAt(k))
	}
	return l.ints[i] == l.ints[k]
}

// A classTable has in each slot a hash and, in the low half, a class plus one.
type classTable []uint64

func (t classTable) home(hash uint32) uint32 { return uint32(uint64(hash) * uint64(len(t)) >> 32) }

func (t classTable) next(at uint32) uint32 { return (at + 1) & uint32(len(t)-1) }

func (t classTable) grown() classTable {
	larger := classTable(sys.Make[uint64](4 * len(t)))
	for _, slot := range t {
		if slot != 0 {
			at := larger.home(uint32(slot >> 32))
			for larger[at] != 0 {
				at = larger.next(at)
			}
			larger[at] = slot
		}
	}
	return larger
}

// classBatch is how many rows are hashed at a time, so that their cache misses overlap.
const classBatch = 256

func (l *IDs) classify() (labels, firsts []uint32) {
	labels = sys.Unset[uint32](l.n)
	slots := make(classTable, 4*classBatch)
	var hashes, homes [classBatch]uint32
	for from := 0; from < l.n; from += classBatch {
		n := min(classBatch, l.n-from)
		if 3*(len(firsts)+n) > 2*len(slots) && len(slots) < 1<<32 {
			slots = slots.grown()
		}
		for i := range n {
			hashes[i] = l.hash(from + i)
			homes[i] = slots.home(hashes[i])
		}
		simd.Prefetch(slots, homes[:n])
		firsts = sys.Grow(firsts, n)
		for i, at := range homes[:n] {
			row, hash := from+i, uint64(hashes[i])
			for slots[at] != 0 && (slots[at]>>32 != hash || !l.areEqual(row, int(firsts[uint32(slots[at])-1]))) {
				at = slots.next(at)
			}
			if slots[at] == 0 {
				firsts = append(firsts, uint32(row))
				slots[at] = hash<<32 | uint64(len(firsts))
			}
			labels[row] = uint32(slots[at]) - 1
		}
	}
	return labels, firsts
}

// Normal returns the form in which ID i is compared. That is Unicode NFC, and only a loose
// folding goes further. It uses buf for an integer.
func (l *IDs) Normal(buf []byte, i int, folding Folding) []byte {
	text := l.Text(buf, i)
	if folding == Loose {
		return asBytes(Normalize(asString(text), Loose))
	}
	if simd.IsASCII(text) {
		return text
	}
	return norm.NFC.Bytes(text)
}
