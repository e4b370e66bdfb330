// Package extmem answers the questions of package scjoin within a memory budget,
// on inputs of any size. It reads them as streams. If they fit, it joins them in
// memory; otherwise it splits them into files on disk, and joins those.
//
//	r, s := setio.Source{Path: "profiles.parquet"}, setio.Source{Reader: os.Stdin}
//	n, err := extmem.Count(ctx, r, s, extmem.Options{Memory: 256 << 20})
//
// Results come in parts. Each part has its own tables, which are valid until the
// next, and the methods of setio.Writer take them as they are.
//
// The budget covers what this package allocates. For garbage not to count on top
// of it, set the same limit with runtime/debug.SetMemoryLimit.
package extmem

import (
	"context"
	"sync"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

// Count returns the number of pairs.
func Count(ctx context.Context, r, s setio.Source, opts Options) (int64, error) {
	return opts.ask(ctx, r, s, question.Count, "", join.Output{})
}

// Join calls yield with the IDs of each pair, until yield returns false. Calls never overlap.
func Join(ctx context.Context, r, s setio.Source, opts Options, yield func(r, s string) bool) error {
	if yield == nil {
		return join.ErrNoCallback
	}
	var mu sync.Mutex
	more := true
	return Blocks(ctx, r, s, opts, func(r, s *setio.Table) func() sets.Sink {
		sink := func(b sets.Block) bool {
			mu.Lock()
			defer mu.Unlock()
			for _, rRow := range b.R {
				for _, sRow := range b.S {
					more = more && ctx.Err() == nil && yield(r.ID(int(rRow)), s.ID(int(sRow)))
					if !more {
						return false
					}
				}
			}
			return true
		}
		return func() sets.Sink { return sink }
	})
}

// Blocks delivers the pairs as scjoin.Blocks does, but in parts. It calls part, at
// least once, with two tables, and gets the newSink for the blocks of their rows.
func Blocks(ctx context.Context, r, s setio.Source, opts Options, part func(r, s *setio.Table) (newSink func() sets.Sink)) error {
	if part == nil {
		return join.ErrNoCallback
	}
	pairs := func(r, s *rel.Table) func() sets.Sink { return part(r, s) }
	_, err := opts.ask(ctx, r, s, question.Pairs, "", join.Output{Pairs: pairs})
	return err
}

// CountBy calls yield, at least once, with the next rows of one side and the number
// of pairs that each is in. It stops if yield fails.
func CountBy(
	ctx context.Context, r, s setio.Source, side scjoin.Side, opts Options, yield func(part *setio.Table, counts []int64) error,
) error {
	if yield == nil {
		return join.ErrNoCallback
	}
	counts := func(part *rel.Table, counts []int64) error { return yield(part, counts) }
	_, err := opts.ask(ctx, r, s, question.CountBy, side, join.Output{Counts: counts})
	return err
}

// Matched calls yield, at least once, with the next rows of one side and the numbers
// of those among them that are in a pair. It stops if yield fails.
func Matched(
	ctx context.Context, r, s setio.Source, side scjoin.Side, opts Options, yield func(part *setio.Table, rows []int) error,
) error {
	return opts.askRows(ctx, r, s, question.Matched, side, yield)
}

// Unmatched is Matched for the rows that are in no pair.
func Unmatched(
	ctx context.Context, r, s setio.Source, side scjoin.Side, opts Options, yield func(part *setio.Table, rows []int) error,
) error {
	return opts.askRows(ctx, r, s, question.Unmatched, side, yield)
}

// Maximal is scjoin.Maximal, with results as from Matched.
func Maximal(ctx context.Context, r setio.Source, opts Options, yield func(part *setio.Table, rows []int) error) error {
	return opts.askRows(ctx, r, r, question.Maximal, "", yield)
}

// Minimal is scjoin.Minimal, with results as from Matched.
func Minimal(ctx context.Context, r setio.Source, opts Options, yield func(part *setio.Table, rows []int) error) error {
	return opts.askRows(ctx, r, r, question.Minimal, "", yield)
}

func (o Options) askRows(
	ctx context.Context, r, s setio.Source, result question.Result, side scjoin.Side, yield func(*setio.Table, []int) error,
) error {
	if yield == nil {
		return join.ErrNoCallback
	}
	rows := func(part *rel.Table, rows []int) error { return yield(part, rows) }
	_, err := o.ask(ctx, r, s, result, side, join.Output{Rows: rows})
	return err
}
