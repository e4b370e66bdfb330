package setio

import (
	"fmt"

	"github.com/scjoin/scjoin/internal/file/message"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/internal/sys/mem"
	"github.com/scjoin/scjoin/internal/sys/par"
	"github.com/scjoin/scjoin/internal/sys/simd"
)

// group merges the rows of a long table that have the same ID. The sets come in the
// order in which their IDs first appear.
func (p *piece) group(threads int) {
	labels, firsts := p.ids.Classes()
	if len(firsts) == len(labels) {
		return
	}
	sets := p.gather(labels, len(firsts))
	sizes := mem.Unset[int](sets.Len())
	par.Do(threads, func(thread int) {
		var sorter simd.Sorter
		for row, end := sets.Span(threads, thread); row < end; row++ {
			sizes[row] = len(sorter.Set(sets.Row(row)))
		}
	})
	// Dropping repeats has left gaps.
	end := 0
	for row, size := range sizes {
		copy(sets.Elems[end:], sets.Elems[sets.Offsets[row]:][:size])
		sets.Offsets[row] = end
		end += size
	}
	sets.Offsets[len(sizes)], sets.Elems = end, sets.Elems[:end]

	var ids table.IDs
	for _, first := range firsts {
		ids.AppendFrom(&p.ids, int(first))
	}
	p.Flat, p.ids = sets, ids
}

// gather returns, for each label, the elements of all rows that have it.
func (p *piece) gather(labels []uint32, classes int) rel.Flat {
	// While filling, entry c+1 is the cursor of class c; it ends as its end.
	offsets := mem.Make[int](classes + 2)
	for row, class := range labels {
		offsets[class+2] += p.Size(uint32(row))
	}
	for class := 2; class < len(offsets); class++ {
		offsets[class] += offsets[class-1]
	}
	elems := mem.Unset[uint32](len(p.Elems))
	for row, class := range labels {
		at := offsets[class+1]
		for _, e := range p.Row(uint32(row)) {
			elems[at] = e
			at++
		}
		offsets[class+1] = at
	}
	return rel.Flat{Offsets: offsets[:classes+1], Elems: elems}
}

func (p *piece) noteRepeatedID() {
	labels, firsts := p.ids.Classes()
	for row, class := range labels {
		if int(firsts[class]) != row {
			p.notes = append(p.notes, fmt.Sprintf("%s with an earlier ID, such as %s; each stays a set of its own, unless `ElementCol` reads a long table",
				message.Count(len(labels)-len(firsts), "row"), message.Excerpt(p.ids.Text(nil, row))))
			return
		}
	}
}
