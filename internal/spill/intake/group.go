package intake

import (
	"bytes"
	"encoding/binary"

	"github.com/scjoin/scjoin/internal/file/message"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/internal/spill/extsort"
	"github.com/scjoin/scjoin/internal/spill/scratch"
	"github.com/scjoin/scjoin/internal/spill/spool"
	"github.com/scjoin/scjoin/internal/sys/budget"
	"github.com/scjoin/scjoin/internal/sys/fail"
	"github.com/scjoin/scjoin/internal/sys/mem"
)

// numberSize is the bytes of a fragment's number in a record.
const numberSize = 8

// group gathers the fragments of a long table into sets, with two sorts: one by ID, and one
// that puts the sets in the order in which their IDs first appear.
func (r *Reader) group(dir *scratch.Dir, fragments spool.Span, keepIDs bool) (_ spool.Span, hasOwnIDs bool, _ error) {
	const passes, reportEvery = 3, 1 << 12
	var done int64
	report := r.Phase("grouping")
	advance := func() {
		done++
		if done%reportEvery == 0 {
			report(float64(done) / float64(passes*fragments.Rows))
		}
	}

	byID, err := r.sortByID(dir, fragments, advance)
	if err != nil {
		return spool.Span{}, false, err
	}
	fragments.Remove(dir)
	byFirst, err := r.sortByFirst(dir, byID, advance)
	if err != nil {
		return spool.Span{}, false, err
	}

	g := gatherer{reader: r, out: r.NewWriter(dir, "input", keepIDs)}
	err = byFirst.Each(func(record []byte) error {
		advance()
		return g.add(record[:numberSize], record[2*numberSize:])
	})
	if err == nil {
		err = g.endSet()
	}
	if err != nil {
		return spool.Span{}, false, err
	}
	sets, err := g.out.Finish()
	return sets, g.hasOwnIDs, err
}

// sortByID makes a record of each fragment: the ID as text, the fragment's number, its ID, its set.
func (r *Reader) sortByID(dir *scratch.Dir, fragments spool.Span, advance func()) (*extsort.Sorter, error) {
	byID := extsort.New(r.ctx, dir, r.Working/3)
	var (
		record []byte
		number uint64
	)
	err := fragments.Scan(r.ctx, dir, func(rows *spool.Rows) error {
		ids := rows.AllIDs(false)
		for i := range rows.Len() {
			record = extsort.AppendRecord(record[:0], rel.Normalize(string(ids.Text(nil, i)), false))
			record = binary.BigEndian.AppendUint64(record, number)
			record = append(ids.Encode(record, i), mem.Bytes(rows.Row(uint32(i)))...)
			number++
			advance()
			if err := byID.Add(record); err != nil {
				return err
			}
		}
		return nil
	})
	return byID, err
}

// sortByFirst gives each fragment the number of its ID's first fragment in place of the ID as text.
func (r *Reader) sortByFirst(dir *scratch.Dir, byID *extsort.Sorter, advance func()) (*extsort.Sorter, error) {
	byFirst := extsort.New(r.ctx, dir, r.Working/3)
	var record, key, first []byte
	err := byID.Each(func(sorted []byte) error {
		length, size := binary.Uvarint(sorted)
		id, rest := sorted[:size+int(length)], sorted[size+int(length):]
		if !bytes.Equal(id, key) {
			key = append(key[:0], id...)
			first = append(first[:0], rest[:numberSize]...)
		}
		advance()
		record = append(append(record[:0], first...), rest...)
		return byFirst.Add(record)
	})
	return byFirst, err
}

// A gatherer writes a row for each run of fragments.
type gatherer struct {
	reader    *Reader
	out       *spool.Writer
	first     []byte // the number of the open set's first fragment
	row       spool.Rows
	set       rel.Builder
	distinct  int // elements of the open set, when it was last sorted
	rows      uint32
	hasOwnIDs bool
}

// add takes a fragment's ID and set.
func (g *gatherer) add(first, fragment []byte) error {
	const (
		tidySlack = 1 << 10 // elements that are not worth a sort
		leastSet  = 1 << 20 // bytes that a set may always weigh
	)
	if !bytes.Equal(first, g.first) {
		if err := g.endSet(); err != nil {
			return err
		}
		g.first = append(g.first[:0], first...)
	}
	var later table.IDs
	ids := &later
	if g.row.IDs.Len() == 0 {
		ids = &g.row.IDs
	}
	for codes := ids.AppendEncoded(fragment); len(codes) > 0; codes = codes[4:] {
		g.set.Elems = append(g.set.Elems, binary.NativeEndian.Uint32(codes))
	}
	if len(g.set.Elems) <= 2*g.distinct+tidySlack { // repeats must not pile up
		return nil
	}
	g.distinct = g.set.Tidy()
	if g.reader.Weights.Element*int64(g.distinct) > max(g.reader.Working, leastSet) {
		return fail.Limit("the set with the ID %s is too large for a memory budget of %s", message.Excerpt(g.row.IDs.Text(nil, 0)), budget.Format(g.reader.Total))
	}
	return nil
}

func (g *gatherer) endSet() error {
	if g.first == nil {
		return nil
	}
	if g.rows == rel.MaxRows {
		return fail.Limit("there are more than %d rows, which is the limit", rel.MaxRows)
	}
	g.set.EndSet()
	g.hasOwnIDs = g.hasOwnIDs || !g.row.IDs.IsOrdinal(int64(g.rows)+1)
	g.row.Flat, g.row.Numbers = g.set.Flat, append(g.row.Numbers[:0], g.rows)
	err := g.out.Add(&g.row, 0)
	g.set.Reset()
	g.row.IDs.Reset()
	g.distinct = 0
	g.rows++
	return err
}
