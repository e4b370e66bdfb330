package column

import (
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// A Coder is one thread's means to turn vectors into a dictionary's codes.
type Coder struct {
	codes []uint32

	// Each entry of a file's own dictionary is translated once, when it is first used.
	from       *Vector
	to         *rel.Dict
	translated []uint32

	picked      Vector // values that need a lookup
	places      []uint32
	pickedCodes []uint32
}

// Marks in place of a translation. No real element has these codes.
const untranslated, waiting = rel.NullSet, rel.NullElement

// Codes returns the code of each value of v, and rel.NullElement for a null. They are valid
// until the next call, and until v is reset. The caller may reorder them.
func (c *Coder) Codes(dict *rel.Dict, v *Vector) []uint32 {
	if v.Form == Smalls && len(v.Nulls) == 0 && areOwnCodes(v.Small) {
		return v.Small
	}
	c.codes = sys.Resize(c.codes, v.Len)
	for from := 0; from < v.Len; {
		to := v.Len
		if i := slices.Index(v.Nulls[min(from, len(v.Nulls)):], true); i >= 0 {
			to = from + i
			c.codes[to] = rel.NullElement
		}
		switch v.Form {
		case Texts:
			dict.CodeAll(c.codes[from:to], v.Data, v.Spans[from:to])
		case Coded:
			c.translate(dict, v.Dictionary, c.codes[from:to], v.Small[from:to])
		default:
			c.codeIntegers(dict, v, from, to)
		}
		from = to + 1
	}
	return c.codes
}

func areOwnCodes(numbers []uint32) bool {
	var all uint32
	for ; len(numbers) >= 4; numbers = numbers[4:] {
		all |= numbers[0] | numbers[1] | numbers[2] | numbers[3]
	}
	for _, n := range numbers {
		all |= n
	}
	return all < rel.FirstText
}

func (c *Coder) startPicking() {
	c.picked.Reset(Texts)
	c.places = c.places[:0]
}

// pick notes that the code of value i of v is wanted at a place.
func (c *Coder) pick(v *Vector, i int, place uint32) {
	c.picked.AddFrom(v, i)
	c.places = append(c.places, place)
}

// codePicked puts the codes of the picked values in their places.
func (c *Coder) codePicked(dict *rel.Dict, dst []uint32) {
	c.pickedCodes = sys.Resize(c.pickedCodes, c.picked.Len)
	dict.CodeAll(c.pickedCodes, c.picked.Data, c.picked.Spans)
	for i, place := range c.places {
		dst[place] = c.pickedCodes[i]
	}
}

func (c *Coder) codeIntegers(dict *rel.Dict, v *Vector, from, to int) {
	c.startPicking()
	for i := from; i < to; i++ {
		var n uint64
		if v.Form == Ints {
			n = uint64(v.Ints[i])
		} else {
			n = uint64(v.Small[i])
		}
		c.codes[i] = uint32(n)
		if n >= rel.FirstText {
			c.pick(v, i, uint32(i))
		}
	}
	c.codePicked(dict, c.codes)
}

func (c *Coder) translate(dict *rel.Dict, from *Vector, codes, indexes []uint32) {
	if c.from != from || c.to != dict {
		c.from, c.to = from, dict
		c.translated = sys.Resize(c.translated, from.Len)
		for i := range c.translated {
			c.translated[i] = untranslated
		}
	}
	c.startPicking()
	translated := c.translated
	for i, index := range indexes {
		codes[i] = translated[index]
		if codes[i] == untranslated {
			translated[index] = waiting
			c.pick(from, int(index), index)
		}
	}
	if c.picked.Len == 0 {
		return
	}
	c.codePicked(dict, translated)
	for i, index := range indexes {
		codes[i] = translated[index]
	}
}
