package rel

import (
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/sys"
)

// A Pair is two relations whose codes mean the same and are all below Domain.
// Domain is at most a small multiple of their size, so that it can size an array.
type Pair struct {
	R, S   *Flat
	Domain int
	// NullR and NullS mark the rows that must match nothing. They are nil if neither
	// relation has a NULL.
	NullR, NullS []bool
}

// Relations returns the pair as relations that Align leaves as they are.
func (p Pair) Relations() (r, s *Relation) {
	r = (&Relation{flat: *p.R, bounds: Bounds{numbers: uint32(p.Domain)}})
	if p.R == p.S {
		return r, r
	}
	return r, &Relation{flat: *p.S, bounds: Bounds{numbers: uint32(p.Domain)}}
}

// ErrDifferentDicts is sets.ErrDifferentDicts.
var ErrDifferentDicts = fail.Argument("the relations come from different dictionaries; build both with one sets.Dict")

// Align prepares two relations for a join. It copies them only if their codes
// need to change.
func Align(r, s *Relation, threads int) (Pair, error) {
	const (
		smallDomain        = 1 << 12
		sparse, verySparse = 4, 64 // codes in the domain for each element
	)
	r, s, err := shareDict(r, s)
	if err != nil {
		return Pair{}, err
	}
	numbers, texts := max(r.bounds.numbers, s.bounds.numbers), max(r.bounds.texts, s.bounds.texts)
	if r.bounds.nulls || s.bounds.nulls {
		return alignNulls(r, s, threads)
	}
	pair := Pair{R: &r.flat, S: &s.flat}
	domain, size := uint64(numbers)+uint64(texts), uint64(len(r.flat.Elems)+len(s.flat.Elems))
	switch {
	case domain > smallDomain+verySparse*size:
		ranks := rankCodes(pair)
		return pair.recode(ranks.len, threads, ranks.replace), nil
	case domain > smallDomain+sparse*size:
		inUse := NewDirectory(int(domain))
		for _, f := range slices.Compact([]*Flat{pair.R, pair.S}) {
			f.inParts(threads, func(from, to int) {
				for _, e := range f.Elems[from:to] {
					inUse.Mark(lower(e, numbers))
				}
			})
		}
		return pair.recode(inUse.Number(), threads, func(dst, src []uint32) {
			for i, e := range src {
				dst[i], _ = inUse.Find(lower(e, numbers))
			}
		}), nil
	case texts > 0:
		return pair.recode(int(domain), threads, func(dst, src []uint32) { lowerAll(dst, src, numbers) }), nil
	}
	pair.Domain = int(numbers)
	return pair, nil
}

// lower moves a text's code down to follow so many numbers.
func lower(code, numbers uint32) uint32 { return code - uint32(int32(code)>>31)&(FirstText-numbers) }

func lowerAll(dst, src []uint32, numbers uint32) {
	dst = dst[:len(src)]
	for i, code := range src {
		dst[i] = lower(code, numbers)
	}
}

// alignNulls makes NULL an ordinary element, but a different one on each side.
func alignNulls(r, s *Relation, threads int) (Pair, error) {
	texts := max(r.bounds.texts, s.bounds.texts)
	replace := func(x *Relation, code uint32) (*Relation, []bool) {
		plain := &Relation{
			flat:   Flat{x.flat.Offsets, slices.Clone(x.flat.Elems)},
			bounds: Bounds{numbers: x.bounds.numbers, texts: texts + 2},
		}
		isNull := make([]bool, x.flat.Len())
		for i := range isNull {
			row := plain.flat.Row(uint32(i))
			isNull[i] = IsNull(row)
			if len(WithoutNulls(row)) < len(row) {
				row[len(row)-1] = code
			}
		}
		return plain, isNull
	}
	r, nullR := replace(r, FirstText+texts)
	s, nullS := replace(s, FirstText+texts+1)
	pair, err := Align(r, s, threads)
	pair.NullR, pair.NullS = nullR, nullS
	return pair, err
}

// CommonDict returns the dictionary that has the texts of two relations.
func CommonDict(r, s *Relation) (*Dict, error) {
	switch {
	case r.dict == s.dict || s.bounds.texts == 0 && r.dict != nil:
		return r.dict, nil
	case r.bounds.texts == 0:
		return s.dict, nil
	}
	return nil, ErrDifferentDicts
}

// shareDict recodes a relation that has a private dictionary into the other's.
func shareDict(r, s *Relation) (_, _ *Relation, err error) {
	switch {
	case r.dict == s.dict || r.dict == nil || s.dict == nil:
	case s.dict.private:
		s = translate(s, r.dict)
	case r.dict.private:
		r = translate(r, s.dict)
	default:
		err = ErrDifferentDicts
	}
	return r, s, err
}

// translate returns r with the codes that its elements have in dict. Those that
// dict lacks get unused codes, so dict is left as it is.
func translate(r *Relation, dict *Dict) *Relation {
	if r.bounds.texts == 0 {
		return r
	}
	entries := dict.Entries()
	theirs := entries.Texts
	known := make(map[string]uint32, len(theirs))
	for i, text := range theirs {
		if entries.Role(FirstText+uint32(i)) == Plain {
			known[text] = uint32(i)
		}
	}
	ours := r.dict.Texts()
	flat := Flat{r.flat.Offsets, slices.Clone(r.flat.Elems)}
	for i, e := range flat.Elems {
		if e >= FirstText && e < NullElement {
			flat.Elems[i] = e + uint32(len(theirs))
			if n, ok := known[ours.Text(e)]; ok {
				flat.Elems[i] = FirstText + n
			}
		}
	}
	flat.SortRows()
	return New(flat, nil)
}

// inParts shares out the positions of f's elements.
func (f *Flat) inParts(threads int, work func(from, to int)) {
	parts := min(threads, 1+len(f.Elems)>>16)
	sys.Parallel(parts, func(part int) { work(sys.NthPart(len(f.Elems), parts, part)) })
}

// recode copies the pair through a mapping that keeps the order of codes.
func (p Pair) recode(domain, threads int, mapping func(dst, src []uint32)) Pair {
	apply := func(f *Flat) *Flat {
		elems := sys.Unset[uint32](len(f.Elems))
		f.inParts(threads, func(from, to int) { mapping(elems[from:to], f.Elems[from:to]) })
		return &Flat{f.Offsets, elems}
	}
	r := apply(p.R)
	if p.S == p.R {
		return Pair{R: r, S: r, Domain: domain}
	}
	return Pair{R: r, S: apply(p.S), Domain: domain}
}
