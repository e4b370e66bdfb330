package extmem

import (
	"encoding/binary"

	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/internal/spill/extsort"
)

// Rows go into result files as bytes. All numbers
// here are uvarints.
//
//	text     its length, and its bytes
//	ID       1 and a text, or 0 and the integer's 64 bits
//	element  twice its code if that needs no dictionary; or else 1 and a text
//	set      the number of its elements, and each of them

// appendNumbers appends each in 4 bytes, big-endian, so that records sort by them.
func appendNumbers(dst []byte, numbers ...uint32) []byte {
	for _, n := range numbers {
		dst = binary.BigEndian.AppendUint32(dst, n)
	}
	return dst
}

func appendSet(dst []byte, set []uint32, texts rel.Texts) []byte {
	dst = binary.AppendUvarint(dst, uint64(len(set)))
	for _, code := range set {
		if !rel.IsText(code) {
			dst = binary.AppendUvarint(dst, 2*uint64(code))
		} else {
			dst = extsort.AppendRecord(append(dst, 1), texts.Text(code))
		}
	}
	return dst
}

// A decoder reads such bytes. They come from files whose checksums have been checked.
type decoder []byte

func (d *decoder) number() uint64 {
	n, size := binary.Uvarint(*d)
	*d = (*d)[size:]
	return n
}

func (d *decoder) take(n int) []byte {
	taken := (*d)[:n]
	*d = (*d)[n:]
	return taken
}

func (d *decoder) text() []byte { return d.take(int(d.number())) }

// A tableBuilder makes a small table of decoded rows.
type tableBuilder struct {
	sets  rel.Builder
	ids   table.IDs
	bytes int
}

func (b *tableBuilder) addID(d *decoder) {
	before := len(*d)
	*d = b.ids.AppendEncoded(*d)
	b.bytes += before - len(*d) + 32
}

// addElements adds a set's elements to the current row.
func (b *tableBuilder) addElements(d *decoder) {
	for range d.number() {
		if n := d.number(); n == 1 {
			text := d.text()
			b.sets.Elems = append(b.sets.Elems, b.sets.Dict().CodeNormal(text))
			b.bytes += len(text) + 32
		} else {
			b.sets.Elems, b.bytes = append(b.sets.Elems, uint32(n/2)), b.bytes+4
		}
	}
}

// take returns the table, and starts another with a new dictionary.
func (b *tableBuilder) take(next *rel.Dict, textIDs bool) *table.Table {
	if textIDs {
		b.ids.MakeTextual()
	}
	t := table.New(b.sets.Take(), b.ids, table.Report{})
	b.ids, b.bytes = table.IDs{}, 0
	b.sets.UseDict(next)
	return t
}
