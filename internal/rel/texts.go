package rel

import "github.com/scjoin/scjoin/internal/fail"

// This file has what the users of package sets call: rows go in and come out as text.

// Len returns the number of rows.
func (r *Relation) Len() int {
	if r == nil {
		return 0
	}
	return r.flat.Len()
}

func (r *Relation) has(row int) bool { return row >= 0 && row < r.Len() }

// Size returns the number of distinct elements in a row, or -1 if there is no such row.
// In a multiset, repeats count.
func (r *Relation) Size(row int) int {
	switch {
	case !r.has(row):
		return -1
	case r.entries().HasRoles():
		return len(r.Elements(row))
	}
	return len(WithoutNulls(r.row(row)))
}

// IsNull reports whether a row is NULL. Such a row has no elements, but unlike the
// empty set it matches nothing.
func (r *Relation) IsNull(row int) bool { return r.has(row) && IsNull(r.row(row)) }

func (r *Relation) entries() Entries { return r.dict.Entries() }

func (r *Relation) row(i int) []uint32 { return r.flat.Row(uint32(i)) }

// Set is Elements for a row that may be out of range, which is an error.
func (r *Relation) Set(row int) ([]string, error) {
	if !r.has(row) {
		return nil, fail.Argument("a relation of %d rows has no row %d", r.Len(), row)
	}
	return r.Elements(row), nil
}

// Elements returns a row's distinct elements: numbers from 0 to 2³¹-1 by value,
// then all others as text in byte order. A multiset has its repeats. The result is nil
// only if there is no such row.
func (r *Relation) Elements(row int) []string {
	if !r.has(row) {
		return nil
	}
	return r.entries().Plain(r.row(row))
}

// Build returns the relation of some rows, each of which add gives to a builder.
func Build[T any](dict *Dict, rows [][]T, add func(*Builder, []T)) *Relation {
	size := 0
	for _, row := range rows {
		size += len(row)
	}
	var b Builder
	b.UseDict(dict)
	b.Offsets, b.Elems = make([]int, 0, len(rows)+1), make([]uint32, 0, size)
	for _, row := range rows {
		add(&b, row)
		b.EndSet()
	}
	return b.Take()
}

// orNew takes nil for a new dictionary.
func (d *Dict) orNew() *Dict {
	if d == nil {
		return NewDict(AsWritten)
	}
	return d
}

// Relation returns a relation with one set for each row. It keeps no reference to rows.
func (d *Dict) Relation(rows [][]string) *Relation {
	return Build(d.orNew(), rows, func(b *Builder, row []string) {
		for _, element := range row {
			b.AddString(element)
		}
	})
}

// A RowBuilder makes a relation a row at a time. It is for one goroutine; several may share a
// Dict. The zero value has a dictionary of its own.
type RowBuilder struct{ rows Builder }

// NewBuilder returns a RowBuilder whose relations belong to d.
func (d *Dict) NewBuilder() *RowBuilder {
	b := new(RowBuilder)
	b.rows.UseDict(d.orNew())
	return b
}

// Add adds a set, and returns its row. It keeps no reference to the elements.
func (b *RowBuilder) Add(elements ...string) (row int) {
	if b.rows.Dict() == nil {
		b.rows.UseDict(NewDict(AsWritten))
	}
	for _, element := range elements {
		b.rows.AddString(element)
	}
	b.rows.EndSet()
	return b.rows.Len() - 1
}

// AddNull adds a row that matches nothing, and returns it.
func (b *RowBuilder) AddNull() (row int) {
	b.rows.AddSet([]uint32{NullSet})
	return b.rows.Len() - 1
}

// Relation returns the rows so far, and leaves b empty.
func (b *RowBuilder) Relation() *Relation { return b.rows.Take() }
