package rel

import (
	"cmp"
	"slices"

	"github.com/scjoin/scjoin/internal/sys"
)

// A Relation is sets together with the meaning of their codes.
type Relation struct {
	flat    Flat
	dict    *Dict
	bounds  Bounds
	columns Columns // that lie beside the sets
}

// Bounds say which codes some sets may have.
type Bounds struct {
	numbers uint32 // above every code that is a number
	texts   uint32 // above every other code, less FirstText
	nulls   bool   // there may be a code for NULL
}

// Include widens b for a set.
func (b *Bounds) Include(set []uint32) {
	if len(set) > 0 && set[0] >= FirstText && set[len(set)-1] < NullElement {
		b.texts = max(b.texts, set[len(set)-1]-FirstText+1)
		return
	}
	if len(set) > 0 && set[len(set)-1] >= FirstText {
		plain := WithoutNulls(set)
		numbers, _ := slices.BinarySearch(plain, FirstText)
		b.nulls = b.nulls || len(plain) < len(set)
		if numbers < len(plain) {
			b.texts = max(b.texts, plain[len(plain)-1]-FirstText+1)
		}
		set = set[:numbers]
	}
	if len(set) > 0 {
		b.numbers = max(b.numbers, set[len(set)-1]+1)
	}
}

// Widen widens b to hold other.
func (b *Bounds) Widen(other Bounds) {
	*b = Bounds{max(b.numbers, other.numbers), max(b.texts, other.texts), b.nulls || other.nulls}
}

// New returns a relation that owns flat, whose rows are sets coded by dict.
func New(flat Flat, dict *Dict) *Relation {
	r := &Relation{flat: flat, dict: dict}
	for i := range uint32(flat.Len()) {
		r.bounds.Include(flat.Row(i))
	}
	return r
}

// Bounded is New for sets whose bounds are known.
func Bounded(flat Flat, dict *Dict, bounds Bounds) *Relation {
	return &Relation{flat: flat, dict: dict, bounds: bounds}
}

// WithDict returns the same codes as those of a dictionary.
func (r *Relation) WithDict(dict *Dict) *Relation {
	return &Relation{r.flat, dict, r.bounds, r.columns}
}

// WithColumns returns the same sets with some columns beside them.
func (r *Relation) WithColumns(columns Columns) *Relation {
	return &Relation{r.flat, r.dict, r.bounds, columns}
}

// Columns returns those that lie beside the sets.
func (r *Relation) Columns() Columns { return r.columns }

// Flat returns the sets, which the caller must not change.
func (r *Relation) Flat() *Flat { return &r.flat }

// Dict returns the dictionary of the codes. It is nil in a zero Relation.
func (r *Relation) Dict() *Dict { return r.dict }

// Slice returns the sets of the rows from to to.
func (r *Relation) Slice(from, to int) *Relation {
	if to-from == r.flat.Len() {
		return r
	}
	offsets := slices.Clone(r.flat.Offsets[from : to+1])
	part := r.WithSets(Flat{offsets, r.flat.Elems[offsets[0]:offsets[to-from]]})
	for i := range offsets {
		offsets[i] -= r.flat.Offsets[from]
	}
	return part
}

// Select returns the sets of some rows, which ascend.
func (r *Relation) Select(rows []uint32) *Relation {
	if len(rows) == r.flat.Len() {
		return r
	}
	return r.Gather(rows)
}

// Gather returns the sets of some rows, in any order.
func (r *Relation) Gather(rows []uint32) *Relation {
	size := 0
	for _, row := range rows {
		size += r.flat.Size(row)
	}
	part := r.WithSets(Flat{sys.Make[int](len(rows) + 1)[:1], sys.Make[uint32](size)[:0]})
	for _, row := range rows {
		part.flat.Append(r.flat.Row(row))
	}
	return part
}

// A Frequency is an element and the number of rows that hold it.
type Frequency struct {
	Code uint32
	Rows int
}

// Frequencies returns every element of r, the commonest first.
func Frequencies(r *Relation) []Frequency {
	ranks := rankCodes(Pair{R: &r.flat, S: &r.flat})
	all := make([]Frequency, ranks.len)
	for _, e := range r.flat.Elems {
		f := &all[ranks.find(e).rank-1]
		f.Code, f.Rows = e, f.Rows+1
	}
	all = slices.DeleteFunc(all, func(f Frequency) bool { return f.Code >= NullElement })
	texts := r.dict.Texts()
	slices.SortFunc(all, func(a, b Frequency) int { return cmp.Or(b.Rows-a.Rows, texts.Compare(a.Code, b.Code)) })
	return all
}

// WithSets returns a relation of other sets, which have the same elements. It has no columns.
func (r *Relation) WithSets(flat Flat) *Relation { return Bounded(flat, r.dict, r.bounds) }

// Bounds returns which codes the sets may have.
func (r *Relation) Bounds() Bounds { return r.bounds }
