package spill

import (
	"encoding/binary"
	"math/rand/v2"

	"github.com/zeebo/xxh3"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// A grouper gathers the rows of a long table into sets. It splits them by a hash of their IDs until
// the sets of a part fit in memory, and groups each part there. A sort then puts the sets in the
// order in which their IDs first appear.
type grouper struct {
	Space
	schema      rel.Schema
	keepRepeats bool
	byFirst     *Sorter // of: the number of a set's first row, and the set as a row
	record      []byte
}

// groupWeights are what rows take while they are grouped, beside a copy.
var groupWeights = Weights{Row: 72, Element: 12}

// groupShare is the part of the memory for the sets so far, for the next rows, and for the sort.
const groupShare = 4

// group replaces the rows of an input by its sets.
func (s Space) group(in *Input, keepRepeats bool, o FillOptions) error {
	g := &grouper{Space: s, schema: in.Fields, keepRepeats: keepRepeats, byFirst: NewSorter(s.Ctx, s.Dir, s.Working/groupShare)}
	if err := g.gather(in.Span); err != nil {
		return err
	}
	sys.CollectGarbage()

	var (
		set  Rows
		sets uint32
	)
	w := s.NewWriter("input", Columns{HasIDs: o.KeepIDs, Others: in.Others}, 1)
	in.HasOwnIDs = false
	err := g.byFirst.Each(func(record []byte) error {
		if sets == rel.MaxRows {
			return fail.Limit("there are more than %d rows, which is the limit", rel.MaxRows)
		}
		number := sets
		if o.KeepNumbers {
			number = binary.BigEndian.Uint32(record)
		}
		sets++
		set.Reset()
		set.IDs.Reset()
		set.Cells.Reset(len(in.Fields))
		row := rel.Record(record[numberSize:])
		row.TakeID(&set.IDs)
		set.Elems, set.Numbers = row.TakeSet(set.Elems, nil), append(set.Numbers[:0], number)
		set.EndRow()
		row.TakeCells(set.Cells)
		in.HasOwnIDs = in.HasOwnIDs || !set.IDs.IsOrdinal(int64(number)+1)
		return w.Add(&set, 0)
	})
	if err == nil {
		in.Span, err = w.Finish()
	}
	return err
}

const numberSize = 4

// gather gives the sets of some rows to the sort, and removes their file.
func (g *grouper) gather(rows Span) error {
	sets, err := g.load(rows)
	if err != nil {
		return err
	}
	if sets != nil {
		rows.Remove(g.Dir)
		return g.store(sets)
	}
	const leastParts, margin = 4, 2
	needed := margin * groupWeights.Of(rows.Size) / (g.Working/groupShare + 1)
	files := int(min(max(needed, leastParts), int64(g.MostWriters())))
	targets := ByID(files, rand.Uint64(), g.Folding)
	split := Split{Phase: "grouping", Files: files, Targets: targets, KeepIDs: true, KeepCells: true}
	parts, err := g.Split(rows, split)
	rows.Remove(g.Dir)
	for i := 0; i < len(parts) && err == nil; i++ {
		err = g.gather(parts[i])
	}
	return err
}

// ByID returns the targets that bring the rows of one ID to one of so many places. The same seed
// gives the same place in any process.
func ByID(places int, seed uint64, folding rel.Folding) Targets {
	return func(dst []int, rows *Rows, row uint32) []int {
		var digits [20]byte
		return append(dst, int(xxh3.HashSeed(rows.NormalID(digits[:0], int(row), folding), seed)%uint64(places)))
	}
}

// load returns the sets of some rows, or nil if those are too many for the memory.
func (g *grouper) load(rows Span) (*Rows, error) {
	const leastSet = 1 << 20 // bytes that one set may always weigh
	room := g.Working / groupShare
	batches, err := rows.Cut(g.Ctx, g.Dir, groupWeights.Of, room)
	if err != nil {
		return nil, err
	}
	sets, next := new(Rows), new(Rows)
	for _, batch := range batches {
		if sets.Len() > 1 && groupWeights.Of(sets.Amount()) > room {
			return nil, nil
		}
		if err := batch.Load(g.Ctx, g.Dir, next, g.Threads); err != nil {
			return nil, err
		}
		sets.AddAll(next)
		if err := g.merge(sets); err != nil {
			return nil, err
		}
		if sets.Len() == 1 && g.Weights.Element*int64(len(sets.Elems)) > max(g.Working, leastSet) {
			id := message.Excerpt(sets.IDs.Text(nil, 0))
			return nil, fail.Limit("the set with the ID %s is too large for a memory budget of %s", id, sys.FormatSize(g.Total))
		}
	}
	return sets, nil
}

// merge makes one row of those that have one ID.
func (g *grouper) merge(rows *Rows) error {
	rows.SortByNumber()
	grouping := rel.Grouping{KeepRepeats: g.keepRepeats, Folding: g.Folding, Threads: g.Threads}
	groups, err := grouping.Group(&rows.Flat, &rows.IDs, rel.Columns{Schema: g.schema, Cells: rows.Cells})
	if groups.Firsts == nil || err != nil {
		return err
	}
	for set, first := range groups.Firsts {
		rows.Numbers[set] = rows.Numbers[first]
	}
	rows.Flat, rows.IDs, rows.Cells = groups.Flat, groups.IDs, groups.Cells
	rows.Numbers = rows.Numbers[:len(groups.Firsts)]
	return nil
}

func (g *grouper) store(sets *Rows) error {
	for i, number := range sets.Numbers {
		g.record = rel.AppendID(binary.BigEndian.AppendUint32(g.record[:0], number), &sets.IDs, i)
		g.record = rel.AppendSet(g.record, sets.Row(uint32(i)), rel.Entries{})
		g.record = rel.AppendCells(g.record, sets.Cells, i)
		if err := g.byFirst.Add(g.record); err != nil {
			return err
		}
	}
	return nil
}
