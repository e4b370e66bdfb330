package main

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/bench"
	"github.com/scjoin/scjoin/sets"
)

func timed(count func(context.Context) (int64, error)) bench.Trial {
	return func(ctx context.Context) (float64, int64, error) {
		start := time.Now()
		pairs, err := count(ctx)
		return time.Since(start).Seconds(), pairs, err
	}
}

func openScjoin(_ context.Context, s settings, _ string) (peer, error) {
	return peer{load: func(_ context.Context, w *workload) (bench.Trial, error) {
		r, other := sets.FromInts(w.r), sets.FromInts(w.s)
		return timed(func(ctx context.Context) (int64, error) {
			return scjoin.Count(ctx, r, other, scjoin.Options{Threads: s.threads, MinContainment: float64(s.percent) / 100})
		}), nil
	}}, nil
}

func openRoaring(_ context.Context, s settings, _ string) (peer, error) {
	return peer{load: func(_ context.Context, w *workload) (bench.Trial, error) {
		return timed(func(ctx context.Context) (int64, error) {
			var (
				index   = newRoaringIndex(w.r)
				pairs   atomic.Int64
				threads sync.WaitGroup
			)
			for first := range s.threads {
				threads.Go(func() {
					var found uint64
					for i := first; i < len(w.s) && ctx.Err() == nil; i += s.threads {
						found += index.supersets(w.s[i]).GetCardinality()
					}
					pairs.Add(int64(found))
				})
			}
			threads.Wait()
			return pairs.Load(), ctx.Err()
		}), nil
	}}, nil
}
