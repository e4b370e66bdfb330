package rel

import (
	"cmp"
	"strconv"
	"strings"
	"sync"

	"github.com/scjoin/scjoin/internal/sys"
)

// A Dict gives each distinct element a code. It is safe for concurrent use, and
// its zero value is ready.
//
// It knows each spelling that it has met, so that one is normalized only once.
type Dict struct {
	folding  Folding
	verbatim bool // text is not normalized at all
	private  bool // made for one relation of integers, which joins with any other

	short, long hashTable
	arena       arena

	mu    sync.Mutex // held to add a spelling
	texts []string   // by code, from FirstText
	derived
}

// NewDict returns an empty dictionary.
func NewDict(folding Folding) *Dict { return &Dict{folding: folding} }

// Folding says which spellings d takes for one element.
func (d *Dict) Folding() Folding {
	if d == nil {
		return AsWritten
	}
	return d.folding
}

// NewVerbatimDict returns a dictionary that compares text byte for byte.
func NewVerbatimDict() *Dict { return &Dict{verbatim: true} }

// NewPrivateDict returns a dictionary for the large and the negative numbers of
// one relation. Align accepts that relation with one from any other dictionary.
func NewPrivateDict() *Dict { return &Dict{private: true} }

// Code returns the code of an element, adding it if it is new.
func (d *Dict) Code(text string) uint32 { return d.CodeBytes(asBytes(text)) }

// CodeBytes is Code for bytes, to which it keeps no reference.
func (d *Dict) CodeBytes(text []byte) uint32 {
	if code, found := d.find(text); found {
		return code
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.add(text)
}

// find returns the code of a number, or of a spelling that is known.
func (d *Dict) find(text []byte) (code uint32, found bool) {
	if n, ok := Number(text); ok {
		return n, true
	}
	if isShort(text) {
		slots, k := d.short.slots(), shortKey(text)
		return findShort(slots, home(slots, shortHash(k)), k)
	}
	slots, hash := d.long.slots(), longHash(text)
	at, tail := findHash(slots, home(slots, hash), hash)
	for tail != 0 && d.arena.text(slots[at].head) != string(text) {
		at, tail = findHash(slots, at+1, hash)
	}
	return uint32(tail) - 1, tail != 0
}

// add is CodeBytes under the lock.
func (d *Dict) add(spelling []byte) uint32 {
	code, found := d.find(spelling)
	if found {
		return code
	}
	element := asString(spelling)
	if !d.verbatim {
		element = Normalize(element, d.folding)
	}
	if element == string(spelling) {
		return d.addElement(spelling)
	}
	code, found = d.find(asBytes(element))
	if !found {
		code = d.addElement(asBytes(element))
	}
	d.remember(spelling, d.arena.add(spelling), code)
	return code
}

// addElement gives the next code to a text in normal form.
func (d *Dict) addElement(text []byte) uint32 {
	code, place := FirstText+uint32(len(d.texts)), d.arena.add(text)
	d.texts = append(sys.Grow(d.texts, 1), d.arena.text(place))
	d.remember(text, place, code)
	return code
}

func (d *Dict) remember(spelling []byte, place uint64, code uint32) {
	if isShort(spelling) {
		d.short.add(shortKey(spelling), code, shortHash)
	} else {
		d.long.add(key{place, longHash(spelling)}, code, storedHash)
	}
}

// Size returns about how much memory d would take, at the most, on its way to so many more
// elements. What grows is copied, so that for a moment both sizes count.
func (d *Dict) Size(more int) int64 {
	const slotSize, stringSize = 16, 16
	d.mu.Lock()
	defer d.mu.Unlock()
	texts := cap(d.texts)
	if len(d.texts)+more > texts {
		texts += len(d.texts) + more
	}
	arena := d.arena.size + more*(d.arena.size/max(len(d.texts), 1))
	return int64(slotSize*(d.short.sizeWith(more)+d.long.sizeWith(more)) + stringSize*texts + arena + d.size())
}

// Texts is a dictionary's stored elements at one moment.
type Texts []string

// Texts returns the elements stored so far.
func (d *Dict) Texts() Texts {
	if d == nil {
		return nil
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.texts
}

// Text returns the element that has a code.
func (t Texts) Text(code uint32) string {
	if code < FirstText {
		return strconv.Itoa(int(code))
	}
	return t[code-FirstText]
}

// Append appends the element that has a code.
func (t Texts) Append(dst []byte, code uint32) []byte {
	if code < FirstText {
		return strconv.AppendUint(dst, uint64(code), 10)
	}
	return append(dst, t[code-FirstText]...)
}

// Compare orders codes for display: small numbers by value, then text. Unlike the
// order of codes, this does not depend on which element was seen first.
func (t Texts) Compare(a, b uint32) int {
	if min(a, b) < FirstText || max(a, b) >= NullElement {
		return cmp.Compare(a, b)
	}
	return strings.Compare(t[a-FirstText], t[b-FirstText])
}
