package rel

import (
	"encoding/binary"

	"github.com/scjoin/scjoin/internal/simd"
)

// A Span is a range of bytes in some text.
type Span struct{ From, To uint32 }

// Of returns the span's part of text.
func (s Span) Of(text []byte) []byte { return text[s.From:s.To:s.To] }

// Len returns the number of bytes.
func (s Span) Len() int { return int(s.To - s.From) }

// lookupBatch is how many spellings are hashed before the first is looked up, so that
// their cache misses overlap. Their keys fit the first-level cache.
const lookupBatch = 256

// fewSpellings are not worth the clearing of a lookup.
const fewSpellings = 8

// A lookup is the work on one batch. Its lists hold positions in that batch.
type lookup struct {
	dict  *Dict
	text  []byte
	spans []Span
	codes []uint32

	short, long probes
	unknown     positions
	keys        [lookupBatch]key    // of the short ones
	hashes      [lookupBatch]uint32 // of the long ones
	entries     [lookupBatch][]byte // in the arena, with those hashes
}

type positions struct {
	n    int
	list [lookupBatch]uint8
}

// probes are the spellings to be looked up in one table, and where the search for each starts.
type probes struct {
	positions
	slots []slot
	homes [lookupBatch]uint32
}

func (p *positions) add(i uint8) {
	p.list[uint8(p.n)] = i
	p.n++
}

func (p *positions) all() []uint8 { return p.list[:p.n] }

// CodeAll sets codes[i] to the code of the element at spans[i] of text. It is the fast
// way to code many, above all if some bytes of capacity follow the text.
func (d *Dict) CodeAll(codes []uint32, text []byte, spans []Span) {
	if len(spans) < fewSpellings {
		for i, span := range spans {
			codes[i] = d.CodeBytes(span.Of(text))
		}
		return
	}
	l := lookup{dict: d, text: text}
	for from := 0; from < len(spans); from += lookupBatch {
		to := min(from+lookupBatch, len(spans))
		l.spans, l.codes = spans[from:to], codes[from:to]
		l.short.n, l.long.n, l.unknown.n = 0, 0, 0
		l.sort()
		// The two kinds take turns, so that one works while the other waits for memory.
		l.hashLong()
		l.hashShort()
		l.findLong()
		l.findShort()
		l.compareLong()
		l.addUnknown()
	}
}

// prefixes masks the first n bytes of a key.
var prefixes = func() (masks [16]key) {
	for n := range shortSize + 1 {
		masks[n] = key{head: 1<<(8*n) - 1, rest: 1<<(8*max(n-8, 0)) - 1}
	}
	return masks
}()

// sort codes the numbers, and puts each other spelling on the list of its table. Which
// list that is cannot be predicted, so it is written to both and counted in one.
func (l *lookup) sort() {
	padded := l.text[:cap(l.text)]
	var short, long int
	for i, span := range l.spans {
		from, length := int(span.From), span.Len()
		if length == 0 || from+shortSize > len(padded) || padded[from+length-1] == 0 {
			l.codes[i] = l.dict.CodeBytes(span.Of(l.text))
			continue
		}
		start := (*[shortSize]byte)(padded[from:])
		head, rest := binary.LittleEndian.Uint64(start[:]), binary.LittleEndian.Uint32(start[8:])
		if byte(head)-'0' <= 9 {
			if n, ok := numberAt(span.Of(l.text), head); ok {
				l.codes[i] = n
				continue
			}
		}
		mask := &prefixes[length&15]
		l.keys[uint8(short)] = key{head & mask.head, rest & mask.rest}
		l.short.list[uint8(short)], l.long.list[uint8(long)] = uint8(i), uint8(i)
		isLong := int(uint(shortSize-length) >> 63)
		short, long = short+1-isLong, long+isLong
	}
	l.short.n, l.long.n = short, long
}

// numberAt is Number for a text whose first eight bytes, or more, are in word.
func numberAt(text []byte, word uint64) (uint32, bool) {
	if len(text) > 8 {
		return Number(text)
	}
	digits := (word ^ '0'*simd.LowBits) << (64 - 8*len(text))
	hasOthers := (digits|(digits+(0x80-10)*simd.LowBits))&simd.HighBits != 0
	if hasOthers || byte(word) == '0' && len(text) > 1 {
		return 0, false
	}
	return simd.EightDigits(digits), true
}

// cachedSlots is the size of a table that stays in the cache without help.
const cachedSlots = 1 << 14

func (p *probes) prefetch() {
	if len(p.slots) > cachedSlots {
		simd.Prefetch(p.slots, p.homes[:p.n])
	}
}

func (l *lookup) hashShort() {
	slots := l.dict.short.slots()
	for k, key := range l.keys[:l.short.n] {
		l.short.homes[k] = home(slots, shortHash(key))
	}
	l.short.slots = slots
	l.short.prefetch()
}

func (l *lookup) findShort() {
	slots, codes := l.short.slots, l.codes
	for k, i := range l.short.all() {
		code, found := findShort(slots, l.short.homes[uint8(k)], l.keys[uint8(k)])
		codes[i] = code
		if !found {
			l.unknown.add(i)
		}
	}
}

func (l *lookup) hashLong() {
	slots := l.dict.long.slots()
	for k, i := range l.long.all() {
		l.hashes[k] = longHash(l.spans[i].Of(l.text))
		l.long.homes[k] = home(slots, l.hashes[k])
	}
	l.long.slots = slots
	l.long.prefetch()
}

// findLong takes for each long spelling the first entry with its hash. That is nearly
// always the right one; if not, the spelling is looked up again as an unknown one.
func (l *lookup) findLong() {
	slots := l.long.slots
	for k, i := range l.long.all() {
		l.entries[k] = nil
		if at, tail := findHash(slots, l.long.homes[k], l.hashes[k]); tail != 0 {
			l.entries[k], l.codes[i] = l.dict.arena.entry(slots[at].head), uint32(tail)-1
		}
	}
	simd.PrefetchTexts(l.entries[:l.long.n])
}

func (l *lookup) compareLong() {
	for k, i := range l.long.all() {
		if l.entries[k] == nil || textOf(l.entries[k]) != string(l.spans[i].Of(l.text)) {
			l.unknown.add(i)
		}
	}
}

func (l *lookup) addUnknown() {
	if l.unknown.n == 0 {
		return
	}
	l.dict.mu.Lock()
	defer l.dict.mu.Unlock()
	for _, i := range l.unknown.all() {
		l.codes[i] = l.dict.add(l.spans[i].Of(l.text))
	}
}
