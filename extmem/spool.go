package extmem

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/scjoin/scjoin/internal/file/rowfile"
	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/internal/sys/budget"
	"github.com/scjoin/scjoin/setio"
)

// A spooled is one side of the join, copied into files in the order of its rows.
type spooled struct {
	Side    int            `json:"side"`
	Files   []rowfile.File `json:"files"`
	Rows    int64          `json:"rows"`
	TextIDs bool           `json:"text_ids"`
	Notes   []string       `json:"notes"`
}

// newWriter returns a writer whose files each take half of the working memory.
func (j *job) newWriter(name string, batchSize int64) *rowfile.Writer {
	return &rowfile.Writer{
		Dir: j.dir, Name: name, Weights: j.weights, Limit: j.Working / 2,
		BatchSize: int(min(batchSize, 512<<10)), MayPack: j.Total >= 256<<20,
	}
}

// spool reads a source into files.
func (j *job) spool(side int) error {
	in := &j.inputs[side]
	if recorded := j.journal.inputs[side]; recorded != nil {
		*in = *recorded
		j.note(side, in.Notes)
		return nil
	}
	w := j.newWriter([]string{"r", "s"}[side], j.Working/8)
	defer w.Abandon()
	add := func(part *table.Table) error {
		rows := rowfile.FromTable(part, in.Rows)
		in.Rows, in.TextIDs = in.Rows+int64(rows.Len()), in.TextIDs || rows.IDs.Textual()
		return w.AddAll(rows)
	}
	source, long := j.sources[side], j.newGrouper()
	source.Progress = j.progress("reading " + source.Path)
	source.MaxLine = int(min(int64(cmp.Or(source.MaxLine, 1<<30)), max(j.Working/16, 1<<20)))
	err := source.Scan(j.ctx, j.newDict, func(part *setio.Table) error {
		if in.Notes = part.Notes(); part.Ungrouped() {
			return long.add((*table.Table)(part))
		}
		return add((*table.Table)(part))
	})
	if err == nil {
		err = long.each(add)
	}
	if err == nil {
		in.Files, err = w.Finish()
	}
	if heavy, ok := errors.AsType[rowfile.TooHeavy](err); ok {
		return fmt.Errorf("%s: %w; it needs at least --memory %s", source.Path, err, budget.Format(j.Total-j.Working+2*heavy.Weight+8<<20))
	}
	if err != nil {
		return err
	}
	in.Side = side
	j.note(side, in.Notes)
	return j.journal.record(entry{Input: in})
}
