package extmem

import (
	"sync"

	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/internal/spill/spool"
	"github.com/scjoin/scjoin/internal/sys/budget"
	"github.com/scjoin/scjoin/internal/sys/fail"
	"github.com/scjoin/scjoin/setio"
)

// A block is rows of one side in memory. Two blocks, with the indexes of their join, fill
// the working memory.
type block struct {
	*spool.Rows
	side int
	sets *rel.Relation // has no dictionary, unless the rows have keys
}

func (j *job) blockOf(side int, rows *spool.Rows) *block { return &block{rows, side, rows.Relation()} }

func (j *job) hasKeys() bool { return j.reader.Sources[sideR].On != "" }

func (j *job) blockWeight() int64 { return j.Working / 2 }

// weigh returns the memory that a block of some size needs.
func (j *job) weigh(size spool.Size) int64 {
	const recoded = 4 // bytes of each element, where a join copies text to make its codes dense
	weight := j.reader.Weights.Of(size)
	if j.journal.spooled.Vocabulary.Len > 0 {
		weight += recoded * size.Elements
	}
	if j.NeedSets || j.hasKeys() {
		weight += j.speller.Weight(size)
	}
	return weight
}

// cut splits a side's rows into blocks, each of which fits in memory beside any of some others.
func (j *job) cut(side int, rows spool.Span, beside ...spool.Span) ([]spool.Span, error) {
	const margin = 8 << 20 // a larger budget may have more threads
	const mostShare = 0.7  // so that the buffers, which are kept from step to step, stay within the memory
	limit := j.blockWeight()
	if len(beside) == 1 {
		limit = max(limit, min(j.Working-j.weigh(beside[0].Size), int64(mostShare*float64(j.Working))))
	}
	spans, err := rows.Cut(j.ctx, j.dir, j.weigh, limit)
	for _, span := range spans {
		if weight := j.weigh(span.Size); span.Rows == 1 && weight > j.blockWeight() {
			return nil, fail.Limit("%s: row %d is too large for the memory budget; it needs at least `Memory` %s",
				ofSide(j.reader.Sources, side).Path, span.First+1, budget.Format(j.Total-j.Working+2*weight+margin))
		}
	}
	return spans, err
}

// tables returns two blocks, which may be one, as tables. Most consumers write only IDs,
// so the elements get their text back only if they are looked at.
func (j *job) tables(a, b *block) (_, _ *setio.Table) {
	spelled := sync.OnceValue(func() [2]*rel.Relation {
		if a.sets.Dict() != nil {
			return [2]*rel.Relation{a.sets, b.sets}
		}
		first, second, err := j.speller.Spell(a.sets, b.sets)
		if err != nil { // the call fails, and until then the sets are empty
			j.spellErr = err
			first, second = rel.New(rel.Flat{Offsets: make([]int, a.Len()+1)}, nil), rel.New(rel.Flat{Offsets: make([]int, b.Len()+1)}, nil)
		}
		return [2]*rel.Relation{first, second}
	})
	tableOf := func(i int, own *block) *setio.Table {
		relation := func() *rel.Relation { return spelled()[i] }
		return (*setio.Table)(table.Lazy(relation, own.AllIDs(j.input(own.side).TextIDs), table.Report{}))
	}
	return tableOf(0, a), tableOf(1, b)
}
