package sigjoin

import (
	"context"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/scjoin/scjoin/enum"
	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/testkit"
	"github.com/scjoin/scjoin/sets"
)

func TestEveryEnumerator(t *testing.T) {
	for _, method := range []enum.Method{"", enum.ByJump, enum.ByTrie, enum.ByPatricia} {
		for _, bits := range []int{0, 2, 70} {
			t.Run(fmt.Sprint(method, "/", bits), func(t *testing.T) {
				testkit.Suite(t, func(ctx context.Context, job sets.Job) error { return Join(ctx, job, Options{method, bits}) },
					testkit.Contains)
			})
		}
	}
}

// The signature column of Table 7.1. It counts letters and bits from 1.
func TestThesisSignatures(t *testing.T) {
	for letters, want := range map[string]uint64{"bdfg": 0b0111, "ach": 0b1011, "acd": 0b1011, "bd": 0b0101, "bfg": 0b0110} {
		var set []uint32
		for _, c := range letters {
			set = append(set, uint32(c-'a'))
		}
		sig := enum.NewBits(4)
		engine.Sign(sig, 4, set)
		assert.Equal(t, want, sig[0]>>60, letters)
	}
}
