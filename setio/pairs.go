package setio

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/top"
	"github.com/scjoin/scjoin/sets"
)

// Pairs prepares to write the pairs of one join of r and s, as columns r and s. It
// returns the function to give to scjoin.Blocks. Threads format their pairs at the
// same time. If a write fails, the join stops and Close says why.
func (w *Writer) Pairs(r, s *Table) (newSink func() sets.Sink) {
	shared := pairSink{
		r: w.newView(r, "r", w.opts.ShowSets), s: w.newView(s, "s", w.opts.ShowSets),
		missing: w.opts.ShowMissing, score: w.opts.ShowScore, isOutOfRange: &w.isOutOfRange,
	}
	columns := append(shared.r.columns(), shared.s.columns()...)
	if shared.missing != "" {
		columns = append(columns, records.Column{Name: "missing", Kind: shared.s.kind})
	}
	if shared.score != "" {
		columns = append(columns, records.Column{Name: "score", Kind: records.Float})
	}
	if shared.missing != "" || shared.score != "" {
		shared.r.addSets(r)
		shared.s.addSets(s)
		if r.inner().Relation().Dict() != s.inner().Relation().Dict() {
			w.err = cmp.Or(w.err, sets.ErrDifferentDicts)
		}
	}
	if w.begin(columns) != nil {
		return func() sets.Sink { return func(sets.Block) bool { return false } }
	}
	if len(columns) == 2 {
		shared.newProduct = w.products(shared.r, shared.s)
	}
	threads := 0
	return func() sets.Sink {
		own := shared
		own.encoder, threads = w.encoder(threads), threads+1
		return own.write
	}
}

// A product writes each pair of a row in r and a row in s.
type product func(r, s []uint32) error

// products returns what makes a thread's product, for a format that can write the IDs of a
// whole block at once. That needs work for every row of the tables first. It may return nil.
func (w *Writer) products(r, s view) func(records.Encoder) product {
	if text, ok := w.file.Writer.(*records.TextWriter); ok {
		of := func(column int, v view) *records.Labels {
			return text.Labels(column, v.ids.Len(), func(e records.Encoder, row int) { v.write(e, uint32(row)) })
		}
		labels := sync.OnceValues(func() (_, _ *records.Labels) { return of(0, r), of(1, s) })
		return func(e records.Encoder) product {
			first, second := labels()
			return func(r, s []uint32) error { return e.(*records.TextEncoder).Product(first, second, r, s) }
		}
	}
	var mu sync.Mutex
	areDistinct := sync.OnceValue(func() bool { return r.ids.AreDistinct() && s.ids.AreDistinct() })
	return func(e records.Encoder) product {
		if w.opts.Format != Parquet || !areDistinct() || e.Flush() != nil {
			return nil
		}
		pairs := w.file.Writer.(*column.Writer).NewPairEncoder(r.ids, s.ids)
		mu.Lock()
		defer mu.Unlock()
		w.pairs = append(w.pairs, pairs)
		return pairs.Product
	}
}

// A pairSink writes one thread's pairs.
type pairSink struct {
	r, s           view
	missing, score scjoin.Side
	encoder        records.Encoder
	lacking        []uint32
	isOutOfRange   *atomic.Bool

	newProduct func(records.Encoder) product // nil once it has been tried
	product    product
	written    int64
}

// A product pays once a thread has a pair for every few rows. Changing to it ends a row
// group, so it waits for enough pairs to fill a small one.
const rowsForEachPair, leastPairs = 4, 1 << 14

func (p *pairSink) write(b sets.Block) bool {
	if b.Pairs() == 0 {
		return true
	}
	if int(b.R[len(b.R)-1]) >= p.r.ids.Len() || int(b.S[len(b.S)-1]) >= p.s.ids.Len() {
		p.isOutOfRange.Store(true)
		return false
	}
	p.written += b.Pairs()
	if p.newProduct != nil && p.written >= leastPairs && rowsForEachPair*p.written > int64(p.r.ids.Len()+p.s.ids.Len()) {
		p.product, p.newProduct = p.newProduct(p.encoder), nil
	}
	if p.product != nil {
		return p.product(b.R, b.S) == nil
	}
	for _, r := range b.R {
		for _, s := range b.S {
			p.r.write(p.encoder, r)
			p.s.write(p.encoder, s)
			if p.missing != "" {
				whole, part := p.setsOf(r, s, p.missing)
				p.lacking = rel.AppendDifference(p.lacking[:0], part, whole)
				p.s.writeSet(p.encoder, p.lacking)
			}
			if p.score != "" {
				p.encoder.Float(p.scoreOf(p.setsOf(r, s, p.score)))
			}
			if p.encoder.End() != nil {
				return false
			}
		}
	}
	return true
}

// setsOf returns the sets of a pair, of which one side's is the contained.
func (p *pairSink) setsOf(r, s uint32, contained scjoin.Side) (whole, part []uint32) {
	if contained == scjoin.R {
		return rel.WithoutNulls(p.s.sets.Row(s)), p.r.sets.Row(r)
	}
	return rel.WithoutNulls(p.r.sets.Row(r)), p.s.sets.Row(s)
}

func (p *pairSink) scoreOf(whole, part []uint32) float64 {
	m := top.Match{Shared: uint32(rel.Shared(whole, part)), Size: uint32(len(part))}
	isKey := func(code uint32) bool { return p.s.texts.Role(code) == rel.Key }
	if p.s.texts.HasRoles() && slices.ContainsFunc(part, isKey) && m.Shared > 0 { // which both sets have
		m.Shared, m.Size = m.Shared-1, m.Size-1
	}
	return m.Score()
}
