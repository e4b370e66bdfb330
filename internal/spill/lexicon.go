package spill

import (
	"bytes"
	"context"
	"encoding/binary"
)

// This file numbers more distinct keys than a dictionary in memory can hold.
//
// The caller codes keys with a dictionary until that is full, retires it as one generation, and
// starts another. In the end an external sort brings each key's codes together. The key gets one
// number, and each generation a table from its codes to those numbers.

// A Lexicon takes Retire for each generation, then Number, and then Tables.
type Lexicon struct {
	ctx context.Context
	dir *Dir

	sizes        []int   // of each generation
	byKey        *Sorter // of: a key, escaped; its generation; its code there
	byGeneration *Sorter // of: a generation, a code there, the key's number
}

// NewLexicon returns a lexicon that holds about so many bytes of keys in memory.
func NewLexicon(ctx context.Context, dir *Dir, memory int64) *Lexicon {
	return &Lexicon{ctx: ctx, dir: dir, byKey: NewSorter(ctx, dir, memory)}
}

// Generations returns how many have been retired.
func (l *Lexicon) Generations() int { return len(l.sizes) }

// A key's zero bytes are escaped, so that it can end with two and keep its order.
var zero, escapedZero, keyEnd = []byte{0}, []byte{0, 1}, []byte{0, 0}

const placeSize = 8

func replaced(text, from, to []byte) []byte {
	if bytes.IndexByte(text, 0) < 0 {
		return text
	}
	return bytes.ReplaceAll(text, from, to)
}

// Retire adds a generation. Its codes count from 0 to size, and appendKey appends the key of each.
func (l *Lexicon) Retire(size int, appendKey func(dst []byte, code int) []byte) error {
	var record []byte
	for code := range size {
		record = append(replaced(appendKey(record[:0], code), zero, escapedZero), keyEnd...)
		record = binary.BigEndian.AppendUint64(record, uint64(len(l.sizes))<<32|uint64(code))
		if err := l.byKey.Add(record); err != nil {
			return err
		}
	}
	l.sizes = append(l.sizes, size)
	return nil
}

// Number asks for the number of each distinct key, in the order of their bytes. It uses about so
// much more memory.
func (l *Lexicon) Number(memory int64, numberOf func(key []byte) (uint32, error)) error {
	var (
		last, translation []byte
		number            uint32
	)
	l.byGeneration = NewSorter(l.ctx, l.dir, memory)
	return l.byKey.Each(func(record []byte) (err error) {
		key, place := record[:len(record)-placeSize], record[len(record)-placeSize:]
		if !bytes.Equal(key, last) {
			last = append(last[:0], key...)
			if number, err = numberOf(replaced(key[:len(key)-len(keyEnd)], escapedZero, zero)); err != nil {
				return err
			}
		}
		translation = binary.BigEndian.AppendUint32(append(translation[:0], place...), number)
		return l.byGeneration.Add(translation)
	})
}

// Tables calls each for each generation in turn, with the number of each of its codes.
func (l *Lexicon) Tables(each func(generation int, numbers []uint32) error) error {
	var (
		generation int
		numbers    []uint32
	)
	passFinished := func() error {
		for ; generation < len(l.sizes) && len(numbers) == l.sizes[generation]; generation++ {
			if err := each(generation, numbers); err != nil {
				return err
			}
			numbers = numbers[:0]
		}
		return nil
	}
	if err := passFinished(); err != nil {
		return err
	}
	return l.byGeneration.Each(func(record []byte) error {
		numbers = append(numbers, binary.BigEndian.Uint32(record[placeSize:]))
		return passFinished()
	})
}
