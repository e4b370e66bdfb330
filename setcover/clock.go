package setcover

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"
	"time"
)

// A clock ends a search, at its time limit or with its context.
type clock struct {
	ctx     context.Context
	isUp    atomic.Bool
	done    chan struct{}
	ticking sync.WaitGroup
}

func startClock(ctx context.Context, opts Options) *clock {
	const tick = 200 * time.Millisecond
	limit := cmp.Or(opts.TimeLimit, time.Minute)
	c, began := &clock{ctx: ctx, done: make(chan struct{})}, time.Now()
	c.ticking.Go(func() {
		defer c.isUp.Store(true)
		for end := time.After(limit); ; {
			select {
			case <-time.After(tick):
				if opts.Progress != nil {
					opts.Progress(min(1, float64(time.Since(began))/float64(limit)))
				}
			case <-end:
				return
			case <-opts.Stop:
				return
			case <-ctx.Done():
				return
			case <-c.done:
				return
			}
		}
	})
	return c
}

func (c *clock) stop() {
	close(c.done)
	c.ticking.Wait()
}
