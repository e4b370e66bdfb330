package rel

import (
	"strconv"

	"github.com/scjoin/scjoin/internal/sys"
)

// IDs is a list of row IDs, in the smallest of three forms: a run of consecutive
// integers, any integers, or text. The zero value is empty.
type IDs struct {
	n       int
	first   int64   // of the run, if ints is nil and textual is false
	ints    []int64 // unless textual
	textual bool
	text    []byte
	ends    []int
}

// RunOfIDs returns the n IDs from first on.
func RunOfIDs(first int64, n int) IDs { return IDs{n: n, first: first} }

// SetRun makes an empty list those IDs.
func (l *IDs) SetRun(first int64, n int) { l.first, l.n = first, n }

// Len returns the number of IDs.
func (l *IDs) Len() int { return l.n }

// Textual reports whether the IDs are text rather than integers.
func (l *IDs) Textual() bool { return l.textual }

// TextBytes returns the length of all text in the list.
func (l *IDs) TextBytes() int { return len(l.text) }

// Reset empties the list and keeps its memory.
func (l *IDs) Reset() { *l = IDs{text: l.text[:0], ends: l.ends[:0]} }

// Int returns ID i of a list that is not textual.
func (l *IDs) Int(i int) int64 {
	if l.ints == nil {
		return l.first + int64(i)
	}
	return l.ints[i]
}

// Text returns ID i. It uses buf for an integer; the result must not be changed.
func (l *IDs) Text(buf []byte, i int) []byte {
	if !l.textual {
		return strconv.AppendInt(buf[:0], l.Int(i), 10)
	}
	return l.textAt(i)
}

// AppendTo appends the text of ID i.
func (l *IDs) AppendTo(dst []byte, i int) []byte {
	if !l.textual {
		return strconv.AppendInt(dst, l.Int(i), 10)
	}
	return append(dst, l.textAt(i)...)
}

func (l *IDs) start(i int) int {
	if i == 0 {
		return 0
	}
	return l.ends[i-1]
}

func (l *IDs) textAt(i int) []byte { return l.text[l.start(i):l.ends[i]:l.ends[i]] }

// AppendInt adds an integer.
func (l *IDs) AppendInt(id int64) {
	switch {
	case l.textual:
		l.text = strconv.AppendInt(l.text, id, 10)
		l.ends = append(l.ends, len(l.text))
	case l.n == 0:
		l.first = id
	case l.ints != nil:
		l.ints = append(sys.Grow(l.ints, 1), id)
	case id != l.first+int64(l.n):
		ints := sys.Make[int64](2 * l.n)[:l.n]
		for i := range ints {
			ints[i] = l.Int(i)
		}
		ints = append(ints, id)
		l.ints = ints
	}
	l.n++
}

// AppendText adds an ID that is text even if it looks like a number.
func (l *IDs) AppendText(id []byte) {
	l.MakeTextual()
	l.text = append(sys.Grow(l.text, len(id)), id...)
	l.ends = append(sys.Grow(l.ends, 1), len(l.text))
	l.n++
}

// Append adds an ID from a file without types. It is an integer if writing that
// integer gives the same text.
func (l *IDs) Append(id []byte) {
	if !l.textual {
		if n, ok := ParseInt(id); ok {
			l.AppendInt(n)
			return
		}
	}
	l.AppendText(id)
}

// AppendFrom adds ID i of another list.
func (l *IDs) AppendFrom(other *IDs, i int) {
	if other.textual {
		l.AppendText(other.Text(nil, i))
	} else {
		l.AppendInt(other.Int(i))
	}
}

// Extend adds all IDs of another list.
func (l *IDs) Extend(other *IDs) { l.ExtendFrom(other, 0) }

// ExtendFrom adds the IDs of another list from one on.
func (l *IDs) ExtendFrom(other *IDs, from int) {
	n, first := other.n-from, other.first+int64(from)
	switch {
	case n <= 0:
	case l.isRun() && other.isRun() && (l.n == 0 || first == l.first+int64(l.n)):
		l.first, l.n = first-int64(l.n), l.n+n
	case other.textual:
		l.MakeTextual()
		start := other.start(from)
		l.ends = sys.Grow(l.ends, n)
		for _, end := range other.ends[from:] {
			l.ends = append(l.ends, len(l.text)+end-start)
		}
		l.text, l.n = append(sys.Grow(l.text, len(other.text)), other.text[start:]...), l.n+n
	default:
		for i := from; i < other.n; i++ {
			l.AppendInt(other.Int(i))
		}
	}
}

// Reserve makes room for another list, with which l has some fraction of all IDs to come.
func (l *IDs) Reserve(other *IDs, fraction float64) {
	if other.textual {
		l.text, l.ends = sys.Reserve(l.text, len(other.text), fraction), sys.Reserve(l.ends, other.n, fraction)
	} else if l.ints != nil {
		l.ints = sys.Reserve(l.ints, other.n, fraction)
	}
}

func (l *IDs) isRun() bool { return !l.textual && l.ints == nil }

// Shift adds offset to every ID of a list that is not textual.
func (l *IDs) Shift(offset int64) {
	l.first += offset
	for i := range l.ints {
		l.ints[i] += offset
	}
}

// MakeTextual turns integer IDs into their text.
func (l *IDs) MakeTextual() {
	if l.textual {
		return
	}
	for i := range l.n {
		l.text = strconv.AppendInt(l.text, l.Int(i), 10)
		l.ends = append(l.ends, len(l.text))
	}
	l.textual, l.ints = true, nil
}

// ParseInt returns the 64-bit integer whose plain decimal form is text.
func ParseInt(text []byte) (int64, bool) {
	const mostDigits = 19
	digits := text
	if len(text) > 0 && text[0] == '-' {
		digits = text[1:]
	}
	if len(digits) == 0 || len(digits) > mostDigits || (digits[0] == '0' && len(text) > 1) {
		return 0, false
	}
	var n uint64
	for _, c := range digits {
		if c-'0' > 9 {
			return 0, false
		}
		n = 10*n + uint64(c-'0')
	}
	if len(digits) < len(text) {
		return -int64(n), n <= 1<<63
	}
	return int64(n), n < 1<<63
}

// IsWord reports whether a text is no such integer.
func IsWord(text string) bool {
	_, isInteger := ParseInt([]byte(text))
	return !isInteger
}

// IsOrdinal reports whether the IDs are the row numbers from first on.
func (l *IDs) IsOrdinal(first int64) bool { return l.n == 0 || l.isRun() && l.first == first }
