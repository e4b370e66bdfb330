package scjoin

import (
	"context"
	"iter"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/sets"
)

// Pairs is Join for a range loop. Each loop runs the join, and its body runs on the caller's
// goroutine. Afterwards, err returns what ended the last loop early; a break is no error.
//
//	pairs, err := scjoin.Pairs(ctx, r, s, scjoin.Options{})
//	for r, s := range pairs { ... }
//	if err() != nil { ... }
func Pairs(ctx context.Context, r, s *sets.Relation, opts Options) (pairs iter.Seq2[int, int], err func() error) {
	var failure error
	pairs = func(yield func(r, s int) bool) {
		if failure = fail.Context(ctx); failure != nil {
			return
		}
		joinCtx, stop := context.WithCancel(ctx)
		batches := make(chan []pair)
		outcome := sys.Async(func() error {
			defer close(batches)
			return sendPairs(joinCtx, r, s, opts, batches)
		})
		isWanted := false
		defer func() {
			stop()
			if err := outcome(); isWanted {
				failure = err
			}
		}()
		for batch := range batches {
			for _, p := range batch {
				if !yield(int(p.r), int(p.s)) {
					return
				}
			}
		}
		isWanted = true
	}
	return pairs, func() error { return failure }
}

type pair struct{ r, s uint32 }

// sendPairs sends the pairs in batches, until the context ends.
func sendPairs(ctx context.Context, r, s *sets.Relation, opts Options, batches chan<- []pair) error {
	const batchSize = 1 << 12
	send := func(batch *[]pair) bool {
		select {
		case batches <- *batch:
			*batch = make([]pair, 0, batchSize)
			return true
		case <-ctx.Done():
			return false
		}
	}
	var open []*[]pair // one for each thread
	err := Blocks(ctx, r, s, opts, func() sets.Sink {
		batch := new([]pair)
		open = append(open, batch)
		return func(b sets.Block) bool {
			for _, r := range b.R {
				for _, s := range b.S {
					*batch = append(*batch, pair{r, s})
					if len(*batch) == batchSize && !send(batch) {
						return false
					}
				}
			}
			return true
		}
	})
	if err != nil {
		return err
	}
	for _, batch := range open {
		send(batch)
	}
	return ctx.Err()
}
