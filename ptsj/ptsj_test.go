package ptsj

import (
	"context"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/scjoin/scjoin/internal/check/jointest"
	"github.com/scjoin/scjoin/internal/check/oracle"
	"github.com/scjoin/scjoin/internal/join/signature"
	"github.com/scjoin/scjoin/sets"
)

func TestJoins(t *testing.T) {
	hamming := func(ctx context.Context, job sets.Job, opts Options) error { return HammingJoin(ctx, job, 2, opts) }
	for name, c := range map[string]struct {
		join  func(context.Context, sets.Job, Options) error
		match oracle.Predicate
	}{
		"contains": {Join, oracle.Contains},
		"within":   {SupersetJoin, func(onlyR, _ int) bool { return onlyR == 0 }},
		"equal":    {EqualJoin, func(a, b int) bool { return a+b == 0 }},
		"hamming":  {hamming, func(a, b int) bool { return a+b <= 2 }},
	} {
		for _, bits := range []int{0, 2} {
			t.Run(fmt.Sprint(name, "/", bits), func(t *testing.T) {
				jointest.Suite(t, func(ctx context.Context, job sets.Job) error { return c.join(ctx, job, Options{bits}) }, c.match)
			})
		}
	}
}

func TestSignatureLength(t *testing.T) {
	assert.Equal(t, 256, signature.Length(1<<14, 16))
	assert.Equal(t, 1024, signature.Length(1024, 256))
	assert.Equal(t, 8192, signature.Length(1<<14, 1024))
}
