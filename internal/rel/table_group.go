package rel

import (
	"slices"

	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// Settle returns a table that has all rows of a file as the file means them. The rows of a long
// table are grouped into sets, and in any other a repeated ID gets a note.
func (t *Table) Settle(threads int) (*Table, error) {
	relation, ids, report := t.Relation(), t.ids, t.report
	report.Notes = slices.Concat(report.Notes, t.NotesOnIDs())
	if !report.Ungrouped {
		return NewTable(relation, ids, report), nil
	}
	report.Ungrouped = false
	grouping := Grouping{KeepRepeats: report.Multiset, Folding: relation.Dict().Folding(), Threads: threads}
	groups, err := grouping.Group(relation.Flat(), &ids, relation.columns)
	if err != nil {
		return nil, err
	}
	if groups.Firsts == nil {
		return NewTable(relation, ids, report), nil
	}
	if report.Multiset {
		relation = CountRepeats(&groups.Flat, relation.Dict())
	} else {
		relation = relation.WithSets(groups.Flat)
	}
	relation.columns = Columns{report.Columns, groups.Cells}
	return NewTable(relation, groups.IDs, report), nil
}

// A Grouping says how the rows of a long table become sets.
type Grouping struct {
	KeepRepeats bool // an element that several rows of one ID have is there as often
	Folding     Folding
	Threads     int
}

// Groups is the sets of a long table, in the order in which their IDs first appear.
type Groups struct {
	Flat
	IDs    IDs
	Cells  Cells
	Firsts []uint32 // each set's first row; nil if each row is a set
}

// Group merges the rows that have the same ID. It fails if they have two values of one column.
func (g Grouping) Group(rows *Flat, ids *IDs, columns Columns) (_ Groups, err error) {
	labels, firsts := ids.Classes(g.Folding)
	if len(firsts) == len(labels) {
		return Groups{Flat: *rows, IDs: *ids, Cells: columns.Cells}, nil
	}
	groups := Groups{Flat: gather(rows, labels, len(firsts)), Firsts: firsts}
	tidy(&groups.Flat, g.KeepRepeats, g.Threads)
	for _, first := range firsts {
		groups.IDs.AppendFrom(ids, int(first))
	}
	if len(columns.Cells) > 0 {
		byRow := Flat{Offsets: make([]int, len(labels)+1), Elems: labels}
		for row := range byRow.Offsets {
			byRow.Offsets[row] = row
		}
		byGroup := byRow.Invert(len(firsts))
		groups.Cells, err = columns.grouped(&byGroup, &groups.IDs)
	}
	return groups, err
}

// gather returns, for each label, the elements of all rows that have it.
func gather(rows *Flat, labels []uint32, classes int) Flat {
	// While filling, entry c+1 is the cursor of class c; it ends as its end.
	offsets := sys.Make[int](classes + 2)
	for row, class := range labels {
		offsets[class+2] += rows.Size(uint32(row))
	}
	for class := 2; class < len(offsets); class++ {
		offsets[class] += offsets[class-1]
	}
	elems := sys.Unset[uint32](len(rows.Elems))
	for row, class := range labels {
		at := offsets[class+1]
		for _, e := range rows.Row(uint32(row)) {
			elems[at] = e
			at++
		}
		offsets[class+1] = at
	}
	return Flat{Offsets: offsets[:classes+1], Elems: elems}
}

// tidy sorts each list, and drops its repeats unless they are to be kept.
func tidy(lists *Flat, keepRepeats bool, threads int) {
	if keepRepeats {
		for row := range uint32(lists.Len()) {
			slices.Sort(lists.Row(row))
		}
		return
	}
	sizes := sys.Unset[int](lists.Len())
	sys.Parallel(threads, func(thread int) {
		var sorter simd.Sorter
		for row, end := lists.Span(threads, thread); row < end; row++ {
			sizes[row] = len(sorter.Set(lists.Row(row)))
		}
	})

	// Dropping repeats has left gaps.
	end := 0
	for row, size := range sizes {
		copy(lists.Elems[end:], lists.Elems[lists.Offsets[row]:][:size])
		lists.Offsets[row] = end
		end += size
	}
	lists.Offsets[len(sizes)], lists.Elems = end, lists.Elems[:end]
}
