package scjoin

import (
	"io"
	"reflect"
	"strconv"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/index"
)

func kindOf[E Element]() index.Kind {
	switch zero := reflect.Zero(reflect.TypeFor[E]()); {
	case zero.CanInt():
		return index.Signed
	case zero.CanUint():
		return index.Unsigned
	}
	return index.Text
}

// textOf returns an element as a saved index has it.
func textOf[E Element](e E) string {
	switch v := reflect.ValueOf(e); {
	case v.CanInt():
		return strconv.FormatInt(v.Int(), 10)
	case v.CanUint():
		return strconv.FormatUint(v.Uint(), 10)
	default:
		return v.String()
	}
}

// setElement is the reverse of textOf.
func setElement(e reflect.Value, text string) (err error) {
	switch {
	case e.CanInt():
		var n int64
		n, err = strconv.ParseInt(text, 10, e.Type().Bits())
		e.SetInt(n)
	case e.CanUint():
		var n uint64
		n, err = strconv.ParseUint(text, 10, e.Type().Bits())
		e.SetUint(n)
	default:
		e.SetString(text)
	}
	if err != nil {
		return fail.Argument("the saved index has an element that does not fit the type %v", e.Type())
	}
	return nil
}

// Save writes the index, for LoadIndex in this release or any later one.
func (x *Index[E]) Save(w io.Writer) error {
	if x == nil || w == nil {
		return fail.Nil("index or the writer")
	}
	return x.snapshot(false).Write(w)
}

func (x *Index[E]) snapshot(hasIDs bool) *index.Saved {
	x.writing.Lock()
	defer x.writing.Unlock()
	s := &index.Saved{Kind: kindOf[E](), Folding: x.folding, Metadata: x.metadata, HasIDs: hasIDs, Next: x.next}
	slots, codes := x.rows.Save(s)
	for _, code := range codes {
		s.Elements = append(s.Elements, textOf(x.elements[code]))
	}
	for _, slot := range slots {
		if hasIDs {
			s.IDs = append(s.IDs, x.ids[slot])
		} else {
			s.Numbers = append(s.Numbers, x.numbers[slot])
		}
	}
	return s
}

// LoadIndex reads what Save wrote, and no further. Rows keep their numbers. Integers may be
// loaded as another type of the same signedness, if they fit.
func LoadIndex[E Element](r io.Reader) (*Index[E], error) {
	x := new(Index[E])
	s, err := x.load(r, false)
	if err != nil {
		return nil, err
	}
	x.numbers, x.next = s.Numbers, s.Next
	return x, nil
}

// load fills an empty index, but for the names of its rows.
func (x *Index[E]) load(r io.Reader, wantsIDs bool) (*index.Saved, error) {
	if r == nil {
		return nil, fail.Nil("reader")
	}
	s, err := index.ReadSaved(r)
	switch {
	case err != nil:
		return nil, err
	case s.Kind != kindOf[E]() && (!wantsIDs || kindOf[E]() != index.Text):
		return nil, fail.Argument("the saved index does not have elements of the type %v", reflect.TypeFor[E]())
	case s.HasIDs && !wantsIDs:
		return nil, fail.Argument("the saved index has IDs; read it with LoadKeyedIndex")
	}
	x.folding, x.metadata = s.Folding, s.Metadata
	x.elements, x.codes = make([]E, len(s.Elements)), make(map[E]uint32, len(s.Elements))
	for code, text := range s.Elements {
		if err := setElement(reflect.ValueOf(&x.elements[code]).Elem(), text); err != nil {
			return nil, err
		}
		x.codes[x.elements[code]] = uint32(code)
	}
	if len(x.codes) != len(x.elements) || !x.rows.Load(s) {
		return nil, index.ErrDamaged
	}
	return s, nil
}
