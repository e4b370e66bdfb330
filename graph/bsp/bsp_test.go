package bsp_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bsp"
)

// A script is a program of three supersteps.
type script[S any] func(u *bsp.Unit[S, int], messages []int)

func (s script[S]) Compute(u *bsp.Unit[S, int], messages []int) { s(u, messages) }

func (script[S]) Done(steps []bsp.Step) bool { return len(steps) == 3 }

type adding struct{ script[int] }

func (adding) Combine(int) func(a, b int) int { return func(a, b int) int { return a + b } }

func ring(t *testing.T, nodes int) *graph.Graph {
	var b graph.Builder
	for u := range nodes {
		b.AddEdge(fmt.Sprint(u), "", fmt.Sprint((u+1)%nodes))
	}
	g, err := b.Build(t.Context())
	require.NoError(t, err)
	return g
}

// census has each node learn how many have its remainder, and get a message from each of the ten before it.
func census(u *bsp.Unit[int, int], messages []int) {
	total := 0
	for _, m := range messages {
		total += m
	}
	switch {
	case u.Key() != nil:
		u.Reply(total)
	case u.Step() == 0:
		u.Ask(fmt.Append(nil, u.Node()%50), 1)
		for i := range 10 {
			u.Send((u.Node()+i*97)%u.Nodes(), 1000)
		}
	default:
		*u.State() += total
	}
}

func TestMessagesLargerThanTheMemory(t *testing.T) {

	g := ring(t, 5000)
	for _, program := range []bsp.Program[int, int]{script[int](census), adding{census}} {
		seen := 0
		steps, err := bsp.RunOnDisk(t.Context(), g, program, bsp.WithWorkingMemory(16<<10), func(_ string, state int) error {
			seen++
			require.Equal(t, 10*1000+5000/50, state)
			return nil
		})
		require.NoError(t, err)
		assert.Equal(t, 5000, seen)
		assert.GreaterOrEqual(t, steps[0].Messages, int64(10*5000))
		assert.Zero(t, steps[2].Bytes)
		_, _, err = bsp.Run(t.Context(), g, program, bsp.Options{Options: graph.Options{Memory: 16 << 10}})
		require.ErrorIs(t, err, fault.ErrLimit)
	}
}

func TestAKeyThatAllAskHearsFromEachPartOnce(t *testing.T) {
	_, steps, err := bsp.Run(t.Context(), ring(t, 5000), adding{func(u *bsp.Unit[int, int], messages []int) {
		switch {
		case u.Step() == 0:
			u.Ask(nil, 1)
		case u.Key() != nil:
			u.Reply(messages[0])
		case u.Step() == 2:
			u.Add(int64(messages[0]))
		}
	}}, bsp.Options{Options: graph.Options{Threads: 2}})
	require.NoError(t, err)
	assert.Less(t, steps[0].Messages+steps[1].Messages, int64(20))
	assert.EqualValues(t, 5000*5000, steps[2].Sum)
}

func TestMistakesAreErrors(t *testing.T) {
	g := ring(t, 3)
	for want, program := range map[string]script[int]{
		"sent to node 3": func(u *bsp.Unit[int, int], _ []int) { u.Send(3, 0) },
		"only a key":     func(u *bsp.Unit[int, int], _ []int) { u.Reply(0) },
		"only once": func(u *bsp.Unit[int, int], _ []int) {
			u.Ask(nil, 0)
			u.Ask(nil, 0)
		},
	} {
		_, _, err := bsp.Run(t.Context(), g, program, bsp.Options{})
		require.ErrorContains(t, err, want)
	}
	_, _, err := bsp.Run(t.Context(), g, script[[]int](nil), bsp.Options{})
	require.ErrorContains(t, err, "cannot be a []int")
	ctx, cancel := context.WithCancel(t.Context())
	_, _, err = bsp.Run(ctx, g, script[int](func(*bsp.Unit[int, int], []int) { cancel() }), bsp.Options{})
	require.ErrorIs(t, err, context.Canceled)
}
