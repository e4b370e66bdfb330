package join

import (
	"context"
	"errors"

	"github.com/scjoin/scjoin/internal/engine"
)

// count is the number of pairs. That is all of a partial result, so it stores nothing.
type count struct{ base }

func (c count) Needs() Needs { return Needs{EachRow: c.Limit > 0, Numbers: c.Self} }

// Answer lets the join skip the rows of its pairs. The blocks of a part are too small to gain by that.
func (c count) Answer(ctx context.Context, whole Part) (int64, error) {
	consumer := Consumer{NewSink: Discard, OnlyCounts: c.Limit == 0}
	return withoutEnough(c.runToLimit(ctx, whole, consumer))
}

func (c count) Reduce(ctx context.Context, part Part, _ Store) (int64, error) {
	return c.runToLimit(ctx, part, Consumer{NewSink: Discard})
}

func (c count) Finish(_ context.Context, stored Stored) (int64, error) {
	return c.limited(stored.Pairs), nil
}

func (count) recordOf([]byte) []byte { return nil }

// runToLimit delivers a part's pairs. It returns ErrEnough once those of all parts reach the limit.
func (b base) runToLimit(ctx context.Context, part Part, c Consumer) (int64, error) {
	if b.Limit == 0 {
		return part.Run(ctx, c)
	}
	left := b.Limit - part.Found
	if left <= 0 {
		return 0, ErrEnough
	}
	c.NewSink = engine.Through(c.NewSink, engine.Limit(left))
	pairs, err := part.Run(ctx, c)
	if err != nil || pairs < left {
		return pairs, err
	}
	return left, ErrEnough
}

// limited brings a number of pairs down to the limit.
func (b base) limited(pairs int64) int64 {
	if b.Limit == 0 {
		return pairs
	}
	return min(pairs, b.Limit)
}

func withoutEnough(pairs int64, err error) (int64, error) {
	if errors.Is(err, ErrEnough) {
		return pairs, nil
	}
	return pairs, err
}
