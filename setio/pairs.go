package setio

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/join/meaning"
	"github.com/scjoin/scjoin/internal/join/near"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/sets"
)

// Pairs prepares to write the pairs of one join of r and s, as columns r and s. It
// returns the function to give to scjoin.Blocks. Threads format their pairs at the
// same time. If a write fails, the join stops and Close says why.
func (w *Writer) Pairs(r, s *Table) (newSink func() sets.Sink) {
	shared := pairSink{
		r: w.newView(r, "r", w.opts.ShowSets), s: w.newView(s, "s", w.opts.ShowSets),
		missing: w.opts.ShowMissing, extra: w.opts.ShowExtra, rules: w.rules, score: w.opts.ShowScore,
		isOfUnion: w.opts.ScoreOfUnion, isOutOfRange: &w.isOutOfRange,
	}
	columns := append(shared.r.columns(), shared.s.columns()...)
	if shared.missing != "" {
		columns = append(columns, records.Column{Name: "missing", Kind: shared.s.kind})
	}
	if shared.extra != "" {
		columns = append(columns, records.Column{Name: "extra", Kind: shared.s.kind})
	}
	if shared.score != "" {
		columns = append(columns, records.Column{Name: "score", Kind: records.Float})
	}
	if cmp.Or(shared.missing, shared.extra, shared.score) != "" {
		shared.r.addSets(r)
		shared.s.addSets(s)
		w.err = cmp.Or(w.err, shared.meet())
	}
	if w.begin(columns) != nil {
		return func() sets.Sink { return func(sets.Block) bool { return false } }
	}
	if len(columns) == 2 && isPlain(columns[0]) && isPlain(columns[1]) {
		shared.newProduct = w.products(shared.r, shared.s)
	}
	threads := 0
	return func() sets.Sink {
		sink := shared
		sink.encoder, threads = w.encoder(threads), threads+1
		return sink.write
	}
}

// isPlain reports whether a column has integers or texts that stand for nothing else.
func isPlain(c records.Column) bool { return c.Kind != records.Float && c.Type == rel.Type{} }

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
	r, s                  view
	missing, extra, score scjoin.Side
	rules                 *meaning.Rules
	encoder               records.Encoder
	lacking               []uint32
	meetings              map[scjoin.Side]*meaning.Meeting // by the contained side
	isOfUnion             bool
	isOutOfRange          *atomic.Bool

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
				p.writeMissing(r, s)
			}
			if p.extra != "" {
				p.writeExtra(r, s)
			}
			if p.score != "" {
				p.encoder.Float(p.scoreOf(r, s, b.Shared))
			}
			if p.encoder.End() != nil {
				return false
			}
		}
	}
	return true
}

// meet finds what the sets meet, for each side that is taken as the contained one.
func (p *pairSink) meet() (err error) {
	dict := p.r.dict
	if dict != p.s.dict {
		return sets.ErrDifferentDicts
	}
	p.meetings = map[scjoin.Side]*meaning.Meeting{}
	for _, side := range []scjoin.Side{p.missing, p.score} {
		if outer, inner := byRole(side, p.r.sets, p.s.sets); side != "" && p.meetings[side] == nil && err == nil {
			p.meetings[side], err = p.rules.Meet(context.Background(), dict, 1, outer, inner)
		}
	}
	return err
}

// byRole returns first what belongs to the containing side.
func byRole[T any](contained scjoin.Side, r, s T) (outer, inner T) {
	if contained == scjoin.R {
		return s, r
	}
	return r, s
}

func (p *pairSink) writeMissing(r, s uint32) {
	outer, inner := byRole(p.missing, r, s)
	_, asked := byRole(p.missing, p.r.sets, p.s.sets)
	p.lacking = p.meetings[p.missing].AppendLacking(p.lacking[:0], outer, asked.Row(inner))
	p.s.writeSet(p.encoder, p.lacking)
}

func (p *pairSink) writeExtra(r, s uint32) {
	outer, inner := byRole(p.extra.Other(), p.r.sets.Row(r), p.s.sets.Row(s))
	p.lacking = p.rules.AppendExtra(p.lacking[:0], p.s.dict, outer, inner)
	p.s.writeSet(p.encoder, p.lacking)
}

// scoreOf counts the shared elements unless the join has.
func (p *pairSink) scoreOf(r, s uint32, shared int) float64 {
	outer, inner := byRole(p.score, r, s)
	_, written := byRole(p.score, p.r.sets, p.s.sets)
	meeting, keys := p.meetings[p.score], 0
	isKey := func(code uint32) bool { return p.s.texts.Role(code) == rel.Key }
	if p.s.texts.HasRoles() && slices.ContainsFunc(written.Row(inner), isKey) { // which both sets have
		keys = 1
	}
	asked := meeting.Asked[0].Row(inner)
	if shared == 0 {
		shared = max(meeting.Met(outer, asked)-keys, 0)
	}
	size := len(asked) - keys
	if p.isOfUnion {
		size += meeting.Containers.Size(outer) - keys - shared
	}
	return near.Match{Shared: uint32(shared), Size: uint32(size)}.Score()
}
