package disk

import (
	"cmp"
	"iter"

	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
)

// An array is numbers in a working file, of which some pages are in memory. What has never been
// set is zero. After a failure its numbers mean nothing, and err says why.
type array struct {
	pageItems int64
	file      *spill.Pieces
	slots     []page    // a page has one place, by its number
	sums      []pageSum // by page
	err       error
}

type page struct {
	number  int64
	items   []uint32
	isDirty bool
}

// newArray returns an array that uses one part in so many of the memory.
func newArray(e Env, part int64) *array {
	const mostSlots = 1 << 18
	a := &array{pageItems: e.PageItems, slots: make([]page, min(1+e.Memory/part/(4*e.PageItems), mostSlots))}
	a.file, a.err = e.Dir.CreatePieces("array-*.run")
	return a
}

func (a *array) pageOf(i int64) *page {
	number := i / a.pageItems
	p := &a.slots[number%int64(len(a.slots))]
	if p.items == nil {
		p.items = make([]uint32, a.pageItems)
	} else if p.number == number {
		return p
	}
	bytes := sys.Bytes(p.items)
	if p.isDirty && a.err == nil {
		a.sums = append(a.sums, make([]pageSum, max(0, int(p.number)+1-len(a.sums)))...)
		a.sums[p.number].isWritten = true
		a.sums[p.number].sum, a.err = a.file.Put(bytes, p.number*int64(len(bytes)))
	}
	p.number, p.isDirty = number, false
	if number < int64(len(a.sums)) && a.sums[number].isWritten && a.err == nil {
		a.err = a.file.Get(bytes, number*int64(len(bytes)), a.sums[number].sum)
		if a.err == nil {
			return p
		}
	}
	clear(p.items)
	return p
}

type pageSum struct {
	sum       uint32
	isWritten bool
}

func (a *array) at(i int64) uint32 { return a.pageOf(i).items[i%a.pageItems] }

func (a *array) set(i int64, n uint32) {
	p := a.pageOf(i)
	p.items[i%a.pageItems], p.isDirty = n, true
}

// fill sets the numbers from 0 on to the first of each row.
func (a *array) fill(rows Rows) error {
	var i int64
	return rows(func(row Row) error {
		a.set(i, row[0])
		i++
		return a.err
	})
}

func (a *array) remove() {
	if a.file != nil {
		a.file.Remove()
	}
}

// An adjacency is each node's edges in one direction, in two arrays.
type adjacency struct{ ends, edges *array }

// newAdjacency takes rows of a node, a label and another node, in any order.
func newAdjacency(e Env, nodes int64, rows Rows, part int64) (adjacency, error) {
	a, sorter := adjacency{newArray(e, 2*part), newArray(e, 2*part)}, e.NewRowSorter(3, 3)
	if err := rows(sorter.Add); err != nil {
		return a, err
	}
	var node, count int64
	endBefore := func(next int64) {
		for ; node < next; node++ {
			a.ends.set(node+1, uint32(count))
		}
	}
	err := sorter.Each(func(row Row) error {
		endBefore(int64(row[0]))
		a.edges.set(2*count, row[1])
		a.edges.set(2*count+1, row[2])
		count++
		return a.edges.err
	})
	endBefore(nodes)
	return a, cmp.Or(err, a.ends.err)
}

// of yields the label and the other end of each of a node's edges.
func (a adjacency) of(node uint32) iter.Seq2[uint32, uint32] {
	return func(yield func(label, other uint32) bool) {
		for i, end := int64(a.ends.at(int64(node))), int64(a.ends.at(int64(node)+1)); i < end; i++ {
			if !yield(a.edges.at(2*i), a.edges.at(2*i+1)) {
				return
			}
		}
	}
}
