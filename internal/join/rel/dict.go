package rel

import (
	"cmp"
	"hash/maphash"
	"math"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// FirstText is the lowest code of an element that a dictionary stores. A plain
// decimal number below it is its own code, and is stored nowhere.
const FirstText = 1 << 31

// Two codes stand for SQL's NULL. They sort last, and equal nothing, not even themselves.
const (
	NullElement = math.MaxUint32 - 1 // an element that no set has
	NullSet     = math.MaxUint32     // the only code of a row that matches nothing
)

// WithoutNulls returns a set's real elements.
func WithoutNulls(set []uint32) []uint32 {
	for len(set) > 0 && set[len(set)-1] >= NullElement {
		set = set[:len(set)-1]
	}
	return set
}

// IsNull reports whether a row is the NULL set.
func IsNull(set []uint32) bool { return len(set) == 1 && set[0] == NullSet }

// A Dict gives each distinct element a code. It is safe for concurrent use, and
// its zero value is ready.
type Dict struct {
	ignoreCase bool
	verbatim   bool // text is not normalized at all
	private    bool // made for one relation of integers, which joins with any other
	shards     [32]shard
	mu         sync.RWMutex
	texts      []string // by code, from FirstText
}

type shard struct {
	sync.Mutex
	codes map[string]uint32
}

// NewDict returns an empty dictionary.
func NewDict(ignoreCase bool) *Dict { return &Dict{ignoreCase: ignoreCase} }

// NewVerbatimDict returns a dictionary that compares text byte for byte.
func NewVerbatimDict() *Dict { return &Dict{verbatim: true} }

// NewPrivateDict returns a dictionary for the large and the negative numbers of
// one relation. Align accepts that relation with one from any other dictionary.
func NewPrivateDict() *Dict { return &Dict{private: true} }

// IgnoresCase reports whether elements are case-folded.
func (d *Dict) IgnoresCase() bool { return d != nil && d.ignoreCase }

// Normalize returns the form in which text is compared: trimmed, in Unicode NFC,
// and case-folded if asked. Text that is already so is returned without allocating.
func Normalize(text string, ignoreCase bool) string {
	text = strings.TrimSpace(text)
	ascii := true
	for i := 0; ascii && i < len(text); i++ {
		ascii = text[i] < utf8.RuneSelf
	}
	switch {
	case ascii && ignoreCase:
		return strings.ToLower(text)
	case ascii:
		return text
	case ignoreCase:
		return norm.NFC.String(cases.Fold().String(norm.NFD.String(text)))
	case norm.NFC.QuickSpanString(text) == len(text):
		return text
	}
	return norm.NFC.String(text)
}

// Number returns the code of text if it is a number that needs no dictionary.
func Number[T string | []byte](text T) (uint32, bool) {
	if len(text) == 0 || len(text) > 10 || (text[0] == '0' && len(text) > 1) {
		return 0, false
	}
	var n uint64
	for i := range len(text) {
		digit := text[i] - '0'
		if digit > 9 {
			return 0, false
		}
		n = 10*n + uint64(digit)
	}
	return uint32(n), n < FirstText
}

var shardSeed = maphash.MakeSeed()

func (d *Dict) shardOf(text string) *shard {
	return &d.shards[maphash.String(shardSeed, text)%uint64(len(d.shards))]
}

// Truncate forgets all but the first n stored elements. Nothing else may be using d.
func (d *Dict) Truncate(n int) {
	for _, text := range d.texts[n:] {
		delete(d.shardOf(text).codes, text)
	}
	clear(d.texts[n:])
	d.texts = d.texts[:n]
}

// Code returns the code of an element, adding it if it is new.
func (d *Dict) Code(text string) uint32 {
	if !d.verbatim {
		text = Normalize(text, d.ignoreCase)
	}
	if n, ok := Number(text); ok {
		return n
	}
	shard := d.shardOf(text)
	shard.Lock()
	defer shard.Unlock()
	code, known := shard.codes[text]
	if !known {
		if shard.codes == nil {
			shard.codes = map[string]uint32{}
		}
		text = strings.Clone(text) // the caller's text may be a view of a buffer
		d.mu.Lock()
		code = FirstText + uint32(len(d.texts))
		d.texts = append(d.texts, text)
		d.mu.Unlock()
		shard.codes[text] = code
	}
	return code
}

// Texts is a dictionary's stored elements at one moment.
type Texts []string

// Texts returns the elements stored so far.
func (d *Dict) Texts() Texts {
	if d == nil {
		return nil
	}
	d.mu.RLock()
	defer d.mu.RUnlock()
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
