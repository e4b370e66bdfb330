package rel

import (
	"slices"

	"github.com/scjoin/scjoin/internal/sys"
)

// A row's key, and each repeat of an element in a multiset, is one more element of its set. So it
// goes wherever the set goes, and plain containment respects it. Such an element has the text of
// the one that it stems from, but a code of its own, and the dictionary knows its role.

// A Role says what an element stands for. From 2 on, it is that occurrence in a multiset.
type Role uint32

// The roles that are no repeats.
const (
	Plain Role = iota
	Key
)

const firstRepeat Role = 2

// derived has a dictionary's elements that are not plain.
type derived struct {
	roles   []Role              // by code, from FirstText; it ends with the last that is not plain
	keys    map[uint32]uint32   // by the code of the plain element
	repeats map[uint32][]uint32 // the same, and then from the first repeat on; zero if there is none
}

// size returns about how much memory they take, also while a list grows.
func (d *derived) size() int {
	const perRole, perKey, perRepeated = 16, 24, 80
	return perRole*len(d.roles) + perKey*len(d.keys) + perRepeated*len(d.repeats)
}

// Entries is a dictionary's stored elements at one moment, with their roles.
type Entries struct {
	Texts
	Roles []Role // may be shorter than the texts; the rest are plain
}

// Entries returns the elements stored so far.
func (d *Dict) Entries() Entries {
	if d == nil {
		return Entries{}
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	return Entries{d.texts, d.roles}
}

// HasRoles reports whether any element is not plain.
func (e Entries) HasRoles() bool { return len(e.Roles) > 0 }

// Role returns that of any code.
func (e Entries) Role(code uint32) Role {
	if code < FirstText || int(code-FirstText) >= len(e.Roles) {
		return Plain
	}
	return e.Roles[code-FirstText]
}

// Plain returns the elements of a set as people know them: without its key and its NULL, with
// each repeat, and in the order of Compare.
func (e Entries) Plain(set []uint32) []string {
	elements := make([]string, 0, len(set))
	for _, code := range WithoutNulls(set) {
		if e.Role(code) != Key {
			elements = append(elements, e.Text(code))
		}
	}
	slices.SortFunc(elements, CompareTexts)
	return elements
}

// CodeEntry returns the code of an entry of such a dictionary, whose text is taken as it is.
func (d *Dict) CodeEntry(text string, role Role) uint32 {
	d.mu.Lock()
	defer d.mu.Unlock()
	code, found := d.find(asBytes(text))
	if !found {
		code = d.addElement(asBytes(text))
	}
	switch role {
	case Plain:
		return code
	case Key:
		return d.keyOf(code)
	}
	return d.repeatOf(code, role)
}

// MakeKeys replaces each code, other than NULL, by that of the key with its text.
func (d *Dict) MakeKeys(codes []uint32) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for i, code := range codes {
		if code < NullElement {
			codes[i] = d.keyOf(code)
		}
	}
}

// CountRepeats gives each further occurrence of an element a code of its own, and reorders the
// list. Repeats that the list has already count as occurrences.
func (d *Dict) CountRepeats(codes []uint32) {
	slices.Sort(codes)
	if !hasTwins(codes) {
		return
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	for i, code := range codes {
		if (Entries{Roles: d.roles}).Role(code) >= firstRepeat {
			codes[i], _ = d.find(asBytes(d.texts[code-FirstText]))
		}
	}
	slices.Sort(codes)
	last, occurrence := uint32(NullSet), Role(0)
	for i, code := range WithoutNulls(codes) {
		if code != last {
			last, occurrence = code, 0
		}
		occurrence++
		if occurrence >= firstRepeat && (Entries{Roles: d.roles}).Role(code) == Plain {
			codes[i] = d.repeatOf(code, occurrence)
		}
	}
}

func hasTwins(sorted []uint32) bool {
	for i := 1; i < len(sorted); i++ {
		if sorted[i] == sorted[i-1] {
			return true
		}
	}
	return false
}

func (d *Dict) keyOf(plain uint32) uint32 {
	code, isKnown := d.keys[plain]
	if !isKnown {
		if d.keys == nil {
			d.keys = map[uint32]uint32{}
		}
		code = d.derive(plain, Key)
		d.keys[plain] = code
	}
	return code
}

func (d *Dict) repeatOf(plain uint32, occurrence Role) uint32 {
	codes, at := d.repeats[plain], int(occurrence-firstRepeat)
	if at >= len(codes) {
		if d.repeats == nil {
			d.repeats = map[uint32][]uint32{}
		}
		codes = append(codes, make([]uint32, at+1-len(codes))...)
		d.repeats[plain] = codes
	}
	if codes[at] == 0 {
		codes[at] = d.derive(plain, occurrence)
	}
	return codes[at]
}

// derive gives the next code to an element with a role.
func (d *Dict) derive(plain uint32, role Role) uint32 {
	text := Texts(d.texts).Text(plain)
	code := FirstText + uint32(len(d.texts))
	d.roles = append(d.roles, make([]Role, len(d.texts)-len(d.roles))...)
	d.roles = append(d.roles, role)
	d.texts = append(sys.Grow(d.texts, 1), text)
	return code
}
