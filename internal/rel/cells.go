package rel

import "slices"

// The values of a row's other columns ride along as further elements of its set, as a key does. Each
// has the text of its column's name, a NUL and its value. They are taken out again before a join.

// The roles of those elements. They are above every repeat.
const (
	Cell Role = 1<<31 + iota // a column's only value
	Item                     // one of a column's list of elements
)

// IsCarried reports whether an element with this role is no part of the set.
func (r Role) IsCarried() bool { return r >= Cell }

func (r Role) isRepeat() bool { return r >= firstRepeat && r < Cell }

// CodeCarried sets codes[i] to the code of the carried element at spans[i] of a text.
func (d *Dict) CodeCarried(codes []uint32, text []byte, spans []Span, role Role) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for i, span := range spans {
		codes[i] = d.carriedCode(span.Of(text), role)
	}
}

func (d *Dict) carriedCode(text []byte, role Role) uint32 {
	known := &d.carried[role-Cell]
	code, isKnown := (*known)[string(text)]
	if !isKnown {
		if *known == nil {
			*known = map[string]uint32{}
		}
		stored := d.arena.text(d.arena.add(text))
		code = d.addWithRole(stored, role)
		(*known)[stored] = code
	}
	return code
}

// Declare records that the relations of d carry a column, even if all of its values are NULL.
func (d *Dict) Declare(column string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if !slices.Contains(d.columns, column) {
		d.columns = append(d.columns, column)
	}
}

// Columns returns those that have been declared.
func (d *Dict) Columns() []string {
	if d == nil {
		return nil
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.columns
}

// Carries reports whether some element is the value of a column.
func (d *Dict) Carries() bool {
	if d == nil {
		return false
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	return len(d.carried[0])+len(d.carried[1]) > 0
}

// Normalize returns a text as d compares it.
func (d *Dict) Normalize(text string) string { return Normalize(text, d != nil && d.ignoreCase) }
