package setio

import (
	"cmp"
	"sync"

	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/sets"
)

// Pairs prepares to write the pairs of one join of r and s, as columns r and s. It
// returns the function to give to scjoin.Blocks. Threads format their pairs at the
// same time. If a write fails, the join stops and Close says why.
func (w *Writer) Pairs(r, s *Table) (newSink func() sets.Sink) {
	shared := pairSink{r: newView(r, "r", w.opts.ShowSets), s: newView(s, "s", w.opts.ShowSets), missing: string(w.opts.ShowMissing)}
	columns := append(shared.r.columns(), shared.s.columns()...)
	if shared.missing != "" {
		columns = append(columns, records.Column{Name: "missing", Kind: records.TextList})
		if r.inner().Relation().Dict() != s.inner().Relation().Dict() {
			w.err = cmp.Or(w.err, sets.ErrDifferentDicts)
		}
	}
	if w.begin(columns) != nil {
		return func() sets.Sink { return func(sets.Block) bool { return false } }
	}
	if text, ok := w.file.Writer.(*records.TextWriter); ok && len(columns) == 2 {
		labels := func(column int, v view) *records.Labels {
			return text.Labels(column, v.sets.Len(), func(e records.Encoder, row int) { v.write(e, uint32(row)) })
		}
		shared.labels = sync.OnceValues(func() (_, _ *records.Labels) { return labels(0, shared.r), labels(1, shared.s) })
	}
	threads := 0
	return func() sets.Sink {
		own := shared
		own.encoder, threads = w.encoder(threads), threads+1
		return own.write
	}
}

// A pairSink writes one thread's pairs.
type pairSink struct {
	r, s    view
	missing string
	labels  func() (r, s *records.Labels) // nil if the format has no use for them
	encoder records.Encoder
	written int64
	lacking []uint32
}

func (p *pairSink) write(b sets.Block) bool {
	// Labels for all rows pay once there are about as many pairs.
	if p.written += b.Pairs(); p.labels != nil && 4*p.written > int64(p.r.sets.Len()+p.s.sets.Len()) {
		first, second := p.labels()
		return p.encoder.(*records.TextEncoder).Product(first, second, b.R, b.S) == nil
	}
	for _, r := range b.R {
		for _, s := range b.S {
			p.r.write(p.encoder, r)
			p.s.write(p.encoder, s)
			if p.missing != "" {
				whole, part := p.r.sets.Row(r), p.s.sets.Row(s)
				if p.missing == "r" {
					whole, part = part, whole
				}
				p.lacking = rel.AppendDifference(p.lacking[:0], part, rel.WithoutNulls(whole))
				p.s.writeSet(p.encoder, p.lacking)
			}
			if p.encoder.End() != nil {
				return false
			}
		}
	}
	return true
}
