package extmem

import (
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/file/message"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

// tryInMemory answers in memory, unless the inputs prove too large.
func (j *job) tryInMemory(loaded func()) (done bool, err error) {
	if !j.worthTrying() {
		return false, nil
	}
	tables, err := j.reader.InMemory()
	if tables == nil {
		return false, err
	}
	j.noteInputs(tables)
	loaded()
	r, s := ofSide(tables, sideR), ofSide(tables, sideS)
	opts := j.Join
	opts.Progress, opts.Stats = j.reader.Phase("joining"), &j.stats.Join
	j.stats.RRows, j.stats.SRows = int64(r.Relation().Len()), int64(s.Relation().Len())
	return true, j.inMemory(j, r, s, opts)
}

// worthTrying reports whether to start reading into memory.
func (j *job) worthTrying() bool {
	const leastForSort = 192 << 20 // a sort in memory has buffers of its own
	switch {
	case j.Resume != "" || j.Strategy != "" && j.Strategy != Auto:
		return false
	case j.Join.Covers: // which have no other way
		return true
	case j.Join.Sort && j.Working < leastForSort:
		return false
	}
	return j.reader.MayFit()
}

func (j *job) noteInputs(tables []*setio.Table) {
	for side, t := range tables {
		j.note(side, t.Notes())
	}
	r, s := ofSide(tables, sideR).Relation(), ofSide(tables, sideS).Relation()
	if j.Note != nil && r != s && rel.Disjoint((*rel.Relation)(r), (*rel.Relation)(s)) {
		j.Note("R and S have no element in common; check how each is read with 'scjoin stats'\n" +
			j.reader.Sources[sideR].Path + " has " + someElements(r) + "\n" + j.reader.Sources[sideS].Path + " has " + someElements(s))
	}
}

func someElements(r *sets.Relation) string {
	const few = 4
	var some []string
	for row := 0; row < min(r.Len(), 10_000) && len(some) <= few; row++ {
		some = slices.Compact(slices.Sorted(slices.Values(append(some, r.Elements(row)...))))
	}
	return strings.Join(message.Excerpts(some, few), " ")
}
