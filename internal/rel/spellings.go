package rel

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/scjoin/scjoin/internal/sys"
)

// A dictionary finds the code of a spelling in one of two hash tables with linear
// probing. A short spelling lies in its slot, so a lookup is one cache miss. A long one
// lies in an arena, and its slot has its place and its hash.
//
// Readers take no lock. The one writer fills a slot's head and then publishes its tail,
// and a table that grows is published whole. A reader that looks too early, or in the
// old table, merely finds nothing, and asks again under the lock.

// shortSize is the length of the longest short spelling.
const shortSize = 12

// A key is a short spelling padded with zeros, or a long one's place and hash.
type key struct {
	head uint64
	rest uint32
}

// A slot is free if its tail is zero.
type slot struct {
	head uint64
	tail atomic.Uint64 // the rest of the key in the high half, and the code plus one
}

// Hashes have secret seeds, so that no input can be made to collide.
var (
	shortSeeds = [2]uint64{rand.Uint64(), rand.Uint64() | 1<<63}
	longSeed   = maphash.MakeSeed()
)

func shortHash(k key) uint32 {
	const mixer = 0x9e3779b97f4a7c15
	high, low := bits.Mul64(k.head^shortSeeds[0], uint64(k.rest)^shortSeeds[1])
	return uint32((high ^ low) * mixer >> 32)
}

func longHash(text []byte) uint32 { return uint32(maphash.Bytes(longSeed, text)) }

func storedHash(k key) uint32 { return k.rest }

// isShort reports whether padding text with zeros loses nothing.
func isShort(text []byte) bool { return uint(len(text)-1) < shortSize && text[len(text)-1] != 0 }

func shortKey(text []byte) key {
	var padded [shortSize]byte
	copy(padded[:], text)
	return key{binary.LittleEndian.Uint64(padded[:]), binary.LittleEndian.Uint32(padded[8:])}
}

// A hashTable is slots, of which at most half are in use. The zero value is empty.
type hashTable struct {
	current atomic.Pointer[[]slot]
	used    int
}

// noSlots stands for a table that has never been written.
var noSlots = make([]slot, 1)

// slots returns the table as it is now. Its length is a power of two.
func (t *hashTable) slots() []slot {
	if slots := t.current.Load(); slots != nil {
		return *slots
	}
	return noSlots
}

// smallTable is the number of slots below which a table grows fourfold, not twofold.
// Moving the entries then costs less than the memory would: this many are 4 MiB.
const smallTable = 1 << 18

// add stores a key that the table lacks. Only one goroutine may add at a time.
func (t *hashTable) add(k key, code uint32, hash func(key) uint32) {
	slots := t.slots()
	t.used++
	if 2*t.used > len(slots) {
		slots = t.grow(hash)
	}
	store(slots, hash(k), k.head, uint64(k.rest)<<32|uint64(code+1))
}

func (t *hashTable) nextSize() int {
	if size := len(t.slots()); size >= smallTable {
		return 2 * size
	}
	return 4 * len(t.slots())
}

// sizeWith returns how many slots are in memory at once while so many more keys come.
func (t *hashTable) sizeWith(more int) int {
	if 2*(t.used+more) > len(t.slots()) {
		return len(t.slots()) + t.nextSize()
	}
	return len(t.slots())
}

func (t *hashTable) grow(hash func(key) uint32) []slot {
	old, slots := t.slots(), sys.Make[slot](t.nextSize())
	for i := range old {
		if tail := old[i].tail.Load(); tail != 0 {
			store(slots, hash(key{old[i].head, uint32(tail >> 32)}), old[i].head, tail)
		}
	}
	t.current.Store(&slots)
	return slots
}

// home returns where the search for a hash starts. It keeps the order of hashes, so a
// table that grows is written from one end to the other.
func home(slots []slot, hash uint32) uint32 { return uint32(uint64(hash) * uint64(len(slots)) >> 32) }

func store(slots []slot, hash uint32, head, tail uint64) {
	i := home(slots, hash)
	for slots[i].tail.Load() != 0 {
		i = (i + 1) & uint32(len(slots)-1)
	}
	slots[i].head = head
	slots[i].tail.Store(tail)
}

// findShort searches from slot i for a short spelling.
func findShort(slots []slot, i uint32, k key) (code uint32, found bool) {
	for ; ; i = (i + 1) & uint32(len(slots)-1) {
		s := &slots[i]
		tail := s.tail.Load()
		if tail == 0 {
			return 0, false
		}
		if s.head == k.head && uint32(tail>>32) == k.rest {
			return uint32(tail) - 1, true
		}
	}
}

// findHash searches from slot i for the next long spelling with a hash. It returns that
// slot, whose tail is zero if there is none.
func findHash(slots []slot, i, hash uint32) (at uint32, tail uint64) {
	for ; ; i++ {
		i &= uint32(len(slots) - 1)
		tail = slots[i].tail.Load()
		if tail == 0 || uint32(tail>>32) == hash {
			return i, tail
		}
	}
}

// An arena holds texts, each after its length, in chunks that never move.
type arena struct {
	chunks atomic.Pointer[[][]byte]
	free   []byte // the end of the last chunk
	size   int    // of all chunks
}

// Chunks start small, as most dictionaries are, and double.
const firstChunk, doublings = 256, 13

// add stores a copy of text, and returns its place. Only one goroutine may add at a time.
func (a *arena) add(text []byte) (place uint64) {
	var chunks [][]byte
	if published := a.chunks.Load(); published != nil {
		chunks = *published
	}
	if size := len(text) + binary.MaxVarintLen64; size > len(a.free) {
		a.free = sys.Unset[byte](max(size, firstChunk<<min(len(chunks), doublings)))
		a.size += len(a.free)
		grown := append(slices.Clip(chunks), a.free)
		a.chunks.Store(&grown)
		chunks = grown
	}
	last := len(chunks) - 1
	place = uint64(last)<<32 | uint64(len(chunks[last])-len(a.free))
	a.free = a.free[binary.PutUvarint(a.free, uint64(len(text))):]
	a.free = a.free[copy(a.free, text):]
	return place
}

// entry returns the bytes from a place on, without reading them.
func (a *arena) entry(place uint64) []byte { return (*a.chunks.Load())[place>>32][uint32(place):] }

// text returns the text at a place.
func (a *arena) text(place uint64) string { return textOf(a.entry(place)) }

func textOf(entry []byte) string {
	length, size := uint64(entry[0]), 1
	if length >= 0x80 {
		length, size = binary.Uvarint(entry)
	}
	return asString(entry[size:][:length])
}

// asString and asBytes give views that are only to be read.
func asString(text []byte) string { return unsafe.String(unsafe.SliceData(text), len(text)) }

func asBytes(text string) []byte { return unsafe.Slice(unsafe.StringData(text), len(text)) }
