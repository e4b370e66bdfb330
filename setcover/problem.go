package setcover

import (
	"cmp"
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
)

// A problem is some rows with their costs, whose elements are numbered from 0.
type problem struct {
	sets     rel.Flat
	costs    []int64
	ids      []uint32 // what the caller knows each row by
	elements int
	spare    int // how many of those may stay uncovered
}

func (p *problem) rows() uint32 { return uint32(len(p.ids)) }

// holders returns the rows of each element.
func (p *problem) holders() *rel.Flat { return new(p.sets.Invert(p.elements)) }

func (p *problem) costOf(rows []uint32) (sum int64) {
	for _, row := range rows {
		sum += p.costs[row]
	}
	return sum
}

func (p *problem) idsOf(rows []uint32) []uint32 {
	ids := make([]uint32, len(rows))
	for i, row := range rows {
		ids[i] = p.ids[row]
	}
	return ids
}

// marksOf says for each row whether it has one of some IDs.
func (p *problem) marksOf(ids []uint32) []bool {
	sorted, marks := slices.Sorted(slices.Values(ids)), make([]bool, p.rows())
	for row, id := range p.ids {
		_, marks[row] = slices.BinarySearch(sorted, id)
	}
	return marks
}

// A cut is the rows and the elements that are to go from a problem.
type cut struct{ rows, elements []bool }

func (p *problem) newCut() cut { return cut{make([]bool, p.rows()), make([]bool, p.elements)} }

// take cuts out a row that is chosen, with all that it covers.
func (c cut) take(p *problem, row uint32) {
	c.rows[row] = true
	for _, e := range p.sets.Row(row) {
		c.elements[e] = true
	}
}

// without returns what is left of a problem. Rows that cover nothing more go too.
func (p *problem) without(c cut) *problem {
	rest, renamed := &problem{spare: p.spare}, make([]uint32, p.elements)
	for e, isGone := range c.elements {
		if !isGone {
			renamed[e] = uint32(rest.elements)
			rest.elements++
		}
	}
	rows, size := 0, 0
	for row := range p.rows() {
		if !c.rows[row] {
			rows, size = rows+1, size+p.sets.Size(row)
		}
	}
	rest.sets = rel.Flat{Offsets: make([]int, 1, rows+1), Elems: make([]uint32, 0, size)}
	rest.ids, rest.costs = make([]uint32, 0, rows), make([]int64, 0, rows)
	for row := range p.rows() {
		if c.rows[row] {
			continue
		}
		for _, e := range p.sets.Row(row) {
			if !c.elements[e] {
				rest.sets.Elems = append(rest.sets.Elems, renamed[e])
			}
		}
		if len(rest.sets.Pending()) > 0 {
			rest.sets.EndRow()
			rest.ids, rest.costs = append(rest.ids, p.ids[row]), append(rest.costs, p.costs[row])
		}
	}
	return rest
}

func (p *problem) timesCovered(rows []uint32) []int {
	times := make([]int, p.elements)
	for _, row := range rows {
		for _, e := range p.sets.Row(row) {
			times[e]++
		}
	}
	return times
}

// withoutNeedless drops the rows of a cover that the others make needless, the dearest first.
func (p *problem) withoutNeedless(cover []uint32) []uint32 {
	times, spare := p.timesCovered(cover), p.spare
	for _, n := range times {
		if n == 0 {
			spare--
		}
	}
	slices.SortFunc(cover, func(a, b uint32) int { return cmp.Or(cmp.Compare(p.costs[b], p.costs[a]), cmp.Compare(b, a)) })
	return slices.DeleteFunc(cover, func(row uint32) bool {
		alone := 0
		for _, e := range p.sets.Row(row) {
			if times[e] == 1 {
				alone++
			}
		}
		if alone > spare {
			return false
		}
		spare -= alone
		for _, e := range p.sets.Row(row) {
			times[e]--
		}
		return true
	})
}

// parts returns problems that share neither rows nor elements, the smallest first.
func (p *problem) parts() (parts []*problem) {
	holders, isTaken := p.holders(), make([]bool, p.rows())
	renamed := make([]uint32, p.elements) // plus one
	for first := range p.rows() {
		if isTaken[first] {
			continue
		}
		part := new(problem)
		isTaken[first] = true
		for waiting := []uint32{first}; len(waiting) > 0; waiting = waiting[1:] {
			row := waiting[0]
			for _, e := range p.sets.Row(row) {
				if renamed[e] == 0 {
					part.elements++
					renamed[e] = uint32(part.elements)
					waiting = appendUntaken(waiting, holders.Row(e), isTaken)
				}
				part.sets.Elems = append(part.sets.Elems, renamed[e]-1)
			}
			part.sets.EndRow()
			part.ids, part.costs = append(part.ids, p.ids[row]), append(part.costs, p.costs[row])
		}
		parts = append(parts, part)
	}
	slices.SortStableFunc(parts, func(a, b *problem) int { return len(a.sets.Elems) - len(b.sets.Elems) })
	return parts
}

func appendUntaken(dst, rows []uint32, isTaken []bool) []uint32 {
	for _, row := range rows {
		if !isTaken[row] {
			dst, isTaken[row] = append(dst, row), true
		}
	}
	return dst
}
