package ptsj

import (
	"context"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/testkit"
	"github.com/scjoin/scjoin/sets"
)

func TestJoins(t *testing.T) {
	hamming := func(ctx context.Context, job sets.Job, opts Options) error { return HammingJoin(ctx, job, 2, opts) }
	for name, c := range map[string]struct {
		join  func(context.Context, sets.Job, Options) error
		match testkit.Predicate
	}{
		"contains": {Join, testkit.Contains},
		"within":   {SupersetJoin, func(onlyR, _ int) bool { return onlyR == 0 }},
		"equal":    {EqualJoin, func(a, b int) bool { return a+b == 0 }},
		"hamming":  {hamming, func(a, b int) bool { return a+b <= 2 }},
	} {
		for _, bits := range []int{0, 2} {
			t.Run(fmt.Sprint(name, "/", bits), func(t *testing.T) {
				testkit.Suite(t, func(ctx context.Context, job sets.Job) error { return c.join(ctx, job, Options{bits}) },
					c.match)
			})
		}
	}
}

func TestSignatureLength(t *testing.T) {
	assert.Equal(t, 256, engine.SignatureLength(1<<14, 16))
	assert.Equal(t, 1024, engine.SignatureLength(1024, 256))
	assert.Equal(t, 8192, engine.SignatureLength(1<<14, 1024))
}
