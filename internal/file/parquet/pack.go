package parquet

import (
	"encoding/binary"
	"hash/crc32"
	"math"
	"math/bits"

	"github.com/scjoin/scjoin/internal/file/column"
)

// A packer is one thread's memory for encoding a row group. A chunk is one data page,
// after a dictionary if its values repeat.
type packer struct {
	codec    int
	compress func(dst, src []byte) []byte

	out                      []byte // the row group
	body, packed             []byte // of a page
	repetitions, definitions []uint32
	indexes                  []uint32
	known                    map[string]uint32
}

// A packedChunk says where a chunk lies in its row group, and what it has.
type packedChunk struct {
	start, data, end int
	size             int64 // before compression
	entries, nulls   int
	least, most      string // plain; only of integers
}

func (p *packer) pack(v *column.Vector, physical int) packedChunk {
	c := packedChunk{start: len(p.out)}
	values := v
	if v.Form == column.Lists {
		values = v.Items
	}
	indexes, distinct := p.buildDictionary(values, physical)
	encoding := plain
	if distinct > 0 {
		encoding = runDictionary
		p.addPage(&c, dictionaryPage, pageDictionary, newStruct().i32(dataValues, distinct).i32(dataEncoding, plain))
	}
	c.data = len(p.out)
	c.entries, c.nulls = p.startWithLevels(v)
	if distinct > 0 {
		width := max(1, bits.Len(uint(distinct-1)))
		p.body = appendHybrid(append(p.body, byte(width)), indexes, width)
	} else {
		p.body = appendAll(p.body, values, physical)
	}
	detail := newStruct().i32(dataValues, c.entries).i32(dataEncoding, encoding)
	p.addPage(&c, dataPage, pageData, detail.i32(dataDefinitionEncoding, runLength).i32(dataRepetitionEncoding, runLength))
	c.end = len(p.out)
	c.least, c.most = bounds(values, physical)
	return c
}

// addPage compresses the body, and adds it to the row group after its header.
func (p *packer) addPage(c *packedChunk, kind, field int, detail *structWriter) {
	p.packed = p.compress(p.packed, p.body)
	header := newStruct().
		i32(pageType, kind).
		i32(pageSize, len(p.body)).
		i32(pagePackedSize, len(p.packed)).
		i32(pageChecksum, int(int32(crc32.ChecksumIEEE(p.packed)))).
		nested(field, detail).
		end()
	p.out = append(append(p.out, header...), p.packed...)
	c.size += int64(len(header) + len(p.body))
}

func appendInt(dst []byte, n int64, physical int) []byte {
	if physical == typeInt32 {
		return le.AppendUint32(dst, uint32(n))
	}
	return le.AppendUint64(dst, uint64(n))
}

func appendPlain(dst []byte, v *column.Vector, i, physical int) []byte {
	if physical != typeBytes {
		return appendInt(dst, v.Ints[i], physical)
	}
	text := v.Spans[i].Of(v.Data)
	return append(le.AppendUint32(dst, uint32(len(text))), text...)
}

func appendAll(dst []byte, v *column.Vector, physical int) []byte {
	if physical == typeBoolean {
		return v.AppendBits(dst, false)
	}
	for i := range v.Len {
		if !v.IsNull(i) {
			dst = appendPlain(dst, v, i, physical)
		}
	}
	return dst
}

// trial is how many values are looked at before a dictionary may be given up. It is given
// up if hardly any has repeated by then.
const trial, fewRepeats = 4096, 64

// buildDictionary makes the body a dictionary of v, and returns the values' indexes and
// the dictionary's length. That is zero if there should be none.
func (p *packer) buildDictionary(v *column.Vector, physical int) (indexes []uint32, distinct int) {
	if physical == typeBoolean {
		return nil, 0
	}
	if v.Form == column.Coded {
		p.body = appendAll(p.body[:0], v.Dictionary, physical)
		return v.Small, v.Dictionary.Len
	}
	if p.known == nil {
		p.known = map[string]uint32{}
	}
	clear(p.known)
	p.body, p.indexes = p.body[:0], p.indexes[:0]
	for i := range v.Len {
		if v.IsNull(i) {
			continue
		}
		start := len(p.body)
		p.body = appendPlain(p.body, v, i, physical)
		index, seen := p.known[string(p.body[start:])]
		if seen {
			p.body = p.body[:start]
		} else {
			index = uint32(len(p.known))
			p.known[string(p.body[start:])] = index
		}
		p.indexes = append(p.indexes, index)
		if len(p.indexes) == trial && trial-len(p.known) < fewRepeats {
			return nil, 0
		}
	}
	return p.indexes, len(p.known)
}

// The definition levels of the schema that is written.
const levelNull, levelPresent, levelNullItem, levelItem = 0, 1, 2, 3

// startWithLevels makes the body a vector's levels, and counts its entries and those of
// them that are no value.
func (p *packer) startWithLevels(v *column.Vector) (entries, nulls int) {
	p.body = p.body[:0]
	if v.Form != column.Lists && len(v.Nulls) > 0 {
		p.definitions = p.definitions[:0]
		for i := range v.Len {
			p.definitions = append(p.definitions, levelPresent)
			if v.IsNull(i) {
				p.definitions[i], nulls = levelNull, nulls+1
			}
		}
		p.addLevels(p.definitions, 1)
		return v.Len, nulls
	}
	if v.Form != column.Lists {
		run := append(binary.AppendUvarint(nil, uint64(v.Len)<<1), levelPresent)
		p.body = append(le.AppendUint32(p.body, uint32(len(run))), run...)
		return v.Len, 0
	}
	p.repetitions, p.definitions = p.repetitions[:0], p.definitions[:0]
	add := func(repetition int, definition uint32) {
		p.repetitions, p.definitions = append(p.repetitions, uint32(repetition)), append(p.definitions, definition)
		if definition != levelItem {
			nulls++
		}
	}
	for i := range v.Len {
		from, to := v.List(i)
		switch {
		case v.IsNull(i):
			add(0, levelNull)
		case from == to:
			add(0, levelPresent)
		}
		for k := from; k < to; k++ {
			if v.Items.IsNull(k) {
				add(min(k-from, 1), levelNullItem)
			} else {
				add(min(k-from, 1), levelItem)
			}
		}
	}
	p.addLevels(p.repetitions, 1)
	p.addLevels(p.definitions, bits.Len(levelItem))
	return len(p.definitions), nulls
}

func (p *packer) addLevels(levels []uint32, width int) {
	start := len(p.body)
	p.body = appendHybrid(le.AppendUint32(p.body, 0), levels, width)
	le.PutUint32(p.body[start:], uint32(len(p.body)-start-4))
}

// bounds returns the least and the greatest of some integers, or nothing.
func bounds(v *column.Vector, physical int) (least, most string) {
	if v.Form == column.Coded {
		v = v.Dictionary
	}
	low, high := int64(math.MaxInt64), int64(math.MinInt64)
	for i, n := range v.Ints {
		if !v.IsNull(i) {
			low, high = min(low, n), max(high, n)
		}
	}
	if low > high {
		return "", ""
	}
	return string(appendInt(nil, low, physical)), string(appendInt(nil, high, physical))
}
