package extmem

import (
	"bytes"
	"encoding/binary"
	"fmt"

	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/internal/sys/budget"
	"github.com/scjoin/scjoin/internal/sys/extsort"
)

// A grouper gathers the rows of a long table into sets, with two sorts: one by ID,
// and one that puts the sets in the order in which their IDs first appear.
type grouper struct {
	*job
	byID   *extsort.Sorter // of: the ID as text, the fragment's number, its ID, its set
	seen   uint64
	record []byte
}

func (j *job) newGrouper() *grouper {
	return &grouper{job: j, byID: extsort.New(j.ctx, j.dir, j.Working/3)}
}

func (g *grouper) add(part *table.Table) error {
	sets, texts, buf := part.Relation().Flat(), part.Relation().Dict().Texts(), make([]byte, 0, 20)
	for row := range sets.Len() {
		g.record = extsort.AppendRecord(g.record[:0], rel.Normalize(string(part.IDs().Text(buf, row)), false))
		g.record, g.seen = binary.BigEndian.AppendUint64(g.record, g.seen), g.seen+1
		g.record = appendSet(appendID(g.record, part.IDs(), row), sets.Row(uint32(row)), texts)
		if err := g.byID.Add(g.record); err != nil {
			return err
		}
	}
	return nil
}

// each calls f with the sets, some at a time.
func (g *grouper) each(f func(*table.Table) error) error {
	if g.seen == 0 {
		return nil
	}
	// Each fragment takes the number of its ID's first fragment in place of the ID.
	byFirst, report := extsort.New(g.ctx, g.dir, g.Working/3), g.progress("grouping")
	var (
		key, first []byte
		done       uint64
	)
	advance := func() {
		if done++; done%4096 == 0 {
			report(float64(done) / float64(2*g.seen))
		}
	}
	err := g.byID.Each(func(record []byte) error {
		d := decoder(record)
		if id := d.text(); first == nil || !bytes.Equal(id, key) {
			key, first = append(key[:0], id...), append(first[:0], d[:8]...)
		}
		advance()
		g.record = append(append(g.record[:0], first...), d...)
		return byFirst.Add(g.record)
	})
	if err != nil {
		return err
	}
	var b, ignored tableBuilder
	b.sets.UseDict((*rel.Dict)(g.newDict()))
	first = nil
	distinct := 0 // elements of the open set, when it was last sorted
	err = byFirst.Each(func(record []byte) error {
		d := decoder(record[16:])
		if advance(); bytes.Equal(record[:8], first) {
			ignored.ids.Reset()
			ignored.addID(&d)
		} else {
			if first != nil {
				b.sets.EndSet()
			}
			if b.bytes > int(min(g.Working/8, 1<<20)) {
				if err := f(b.take((*rel.Dict)(g.newDict()), false)); err != nil {
					return err
				}
			}
			first, distinct = append(first[:0], record[:8]...), 0
			b.addID(&d)
		}
		// Repeats must not pile up.
		if b.addElements(&d); len(b.sets.Pending()) > 2*distinct+1024 {
			distinct = b.sets.Tidy()
			if g.weights.Of(1, distinct, len(b.sets.Dict().Texts()), 0) > max(g.Working, 1<<20) {
				return fmt.Errorf("the set with the ID %q is too large for a memory budget of %s", b.ids.Text(nil, b.ids.Len()-1), budget.Format(g.Total))
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	b.sets.EndSet()
	return f(b.take(nil, false))
}
