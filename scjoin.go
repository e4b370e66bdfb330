// Package scjoin finds every pair of sets, from two collections, in which one
// contains the other.
//
//	dict := sets.NewDict()
//	r, s := dict.Relation(profiles), dict.Relation(wishes)
//	err := scjoin.Join(ctx, r, s, scjoin.Options{}, func(r, s int) bool {
//		fmt.Println("profile", r, "meets wish list", s)
//		return true
//	})
//
// Pairs is the same for a range loop. Count, CountBy, Matched, Unmatched, Maximal and Minimal answer questions about
// the pairs without listing them. An Index answers them for one set at a time.
//
// Rows are numbered from 0. Two rows with equal sets stay two rows, and the empty
// set is a subset of every set. Every answer is exact.
//
// A call returns its context's error soon after that is cancelled. Other errors are of the
// kinds in package fault.
package scjoin

import (
	"context"
	"sync"

	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/sets"
)

// Join calls yield for each pair of rows with r ⊇ s, or with the operator of opts,
// until yield returns false. The order is not fixed unless opts.Sort is set. Calls
// may come from any goroutine, but never overlap unless opts.Concurrent is set.
func Join(ctx context.Context, r, s *sets.Relation, opts Options, yield func(r, s int) bool) error {
	if yield == nil {
		return join.ErrNoCallback
	}
	sink := func(b sets.Block) bool {
		for _, r := range b.R {
			if ctx.Err() != nil {
				return false
			}
			for _, s := range b.S {
				if !yield(int(r), int(s)) {
					return false
				}
			}
		}
		return true
	}
	if !opts.Concurrent {
		sink = oneAtATime(sink)
	}
	return Blocks(ctx, r, s, opts, func() sets.Sink { return sink })
}

// oneAtATime lets threads share a sink. Once that has returned false or panicked,
// it is not called again.
func oneAtATime(sink sets.Sink) sets.Sink {
	var mu sync.Mutex
	open := true
	return func(b sets.Block) bool {
		mu.Lock()
		defer mu.Unlock()
		if open {
			open = false
			open = sink(b)
		}
		return open
	}
}

// Count returns the number of pairs that Join would yield, without going through
// them one by one.
func Count(ctx context.Context, r, s *sets.Relation, opts Options) (int64, error) {
	return answer(ctx, r, s, opts, question.Count, "", join.Output{})
}

// Blocks is Join for callers that need all of its speed. It calls newSink once for
// each thread, and gives that thread's pairs to that sink, many at a time.
func Blocks(ctx context.Context, r, s *sets.Relation, opts Options, newSink func() sets.Sink) error {
	out := join.Output{Pairs: func(_, _ *rel.Table) func() sets.Sink { return newSink }}
	_, err := answer(ctx, r, s, opts, question.Pairs, "", out)
	return err
}
