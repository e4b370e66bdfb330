package extmem

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/testkit/enginetest"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

// printed answers a case as the command does.
func printed(c enginetest.Case, r, s setio.Source, opts Options) ([]string, error) {
	var out strings.Builder
	w, err := setio.NewWriter(&out, setio.WriteOptions{})
	if err != nil {
		return nil, err
	}
	ctx, side := context.Background(), c.Side
	rows := func(part *setio.Table, rows []int) error { return w.Rows(part, "id", rows) }
	threads := opts.Join.Threads
	opts.Join = c.Options()
	opts.Join.Threads = threads
	switch c.Result {
	case question.Pairs:
		err = Blocks(ctx, r, s, opts, w.Pairs)
	case question.Count:
		n, err := Count(ctx, r, s, opts)
		return []string{fmt.Sprint(n)}, err
	case question.CountBy:
		err = CountBy(ctx, r, s, side, opts, func(part *setio.Table, counts []int64) error {
			return w.Counts(part, "id", counts)
		})
	case question.Matched:
		err = Matched(ctx, r, s, side, opts, rows)
	case question.Unmatched:
		err = Unmatched(ctx, r, s, side, opts, rows)
	case question.Maximal:
		err = Maximal(ctx, r, opts, rows)
	case question.Minimal:
		err = Minimal(ctx, r, opts, rows)
	}
	err = errors.Join(err, w.Close())
	return enginetest.Lines(out.String()), err
}

func TestEveryQuestionInMemoryAndOnDisk(t *testing.T) {
	const fewRows = 8 << 10 // bytes
	for name, opts := range map[string]Options{
		"read at once":  {Memory: 2 << 30},
		"read in parts": {Memory: 64 << 20},
		"by block":      {Strategy: ByBlock, tuning: tuning{working: fewRows}},
		"by element":    {Strategy: ByElement, tuning: tuning{working: fewRows}},
		"by signature":  {Strategy: BySignature, tuning: tuning{working: fewRows}},
		"overflowing":   {tuning: tuning{working: fewRows / 2}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			place := question.Memory
			if opts.tuning.working > 0 {
				place = question.Disk
			}
			var stats Stats
			opts.TempDir, opts.Stats, opts.Join.Threads = t.TempDir(), &stats, 2
			enginetest.Run(t, place, enginetest.Cases(), func(c enginetest.Case, r, s setio.Source) ([]string, error) {
				lines, err := printed(c, r, s, opts)
				require.True(t, err != nil || (stats.Strategy != "") == (place == question.Disk), "%+v", c)
				return lines, err
			})
			assert.Empty(t, leftIn(t, opts.TempDir))
		})
	}
}

func stream(text string) setio.Source { return setio.Source{Reader: strings.NewReader(text)} }

var firstOfAll = enginetest.Case{Result: question.Pairs, Sort: true, Limit: 1}

func TestWorkThatFitsIsDoneInMemory(t *testing.T) {
	for _, memory := range []int64{48 << 20, 200 << 20, 1 << 30} {
		var stats Stats
		opts := Options{Memory: memory, Stats: &stats, TempDir: filepath.Join(t.TempDir(), "absent")}
		text := strings.Repeat("a b\n", 3000)
		lines, err := printed(firstOfAll, stream(text), stream(text), opts)
		require.NoError(t, err)
		assert.Equal(t, []string{"1\t1"}, lines)
		assert.Empty(t, stats.Strategy)
	}
}

func TestTheDiskStopsEarly(t *testing.T) {
	var r, s strings.Builder
	for i := range 3000 {
		fmt.Fprintln(&r, "0 1", i+2)
		fmt.Fprintln(&s, i%2)
	}
	ask := func(c enginetest.Case, strategy Strategy) (stats Stats) {
		opts := Options{Strategy: strategy, Stats: &stats, TempDir: t.TempDir(), tuning: tuning{working: 32 << 10}}
		_, err := printed(c, stream(r.String()), stream(s.String()), opts)
		require.NoError(t, err)
		return stats
	}
	all := ask(enginetest.Case{Result: question.Pairs, Limit: 1 << 40, Sort: false}, ByBlock)
	require.Greater(t, all.Joins, 100)

	for _, result := range []question.Result{question.Matched, question.Unmatched} {
		stats := ask(enginetest.Case{Result: result, Side: question.R}, ByBlock)
		assert.Less(t, 5*stats.Joins, all.Joins, result)
	}
	some := ask(enginetest.Case{Result: question.Pairs, Limit: 5}, Auto)
	assert.Equal(t, 1, some.Joins)
	assert.Equal(t, ByBlock, some.Strategy, "nothing is routed")
	assert.Less(t, ask(firstOfAll, ByBlock).BytesWritten, 2*all.BytesWritten)
}

func TestANilSinkIsAnError(t *testing.T) {
	for _, newSink := range []func() sets.Sink{nil, func() sets.Sink { return nil }} {
		for _, opts := range []Options{{}, {Strategy: ByBlock}, {Strategy: ByBlock, Join: scjoin.Options{Sort: true}}} {
			opts.TempDir = t.TempDir()
			err := Blocks(t.Context(), stream("1\n"), stream("1\n"), opts, func(_, _ *setio.Table) func() sets.Sink {
				return newSink
			})
			assert.ErrorAs(t, err, new(*fault.OptionError))
		}
	}
}

func TestIDsAreComparedAlikeEverywhere(t *testing.T) {
	const long = `{"id":"\u00e9","e":1}` + "\n" + `{"id":" \u00e9","e":2}` + "\n" + `{"id":"e\u0301","e":3}` + "\n"
	for _, strategy := range []Strategy{Auto, ByBlock} {
		r := stream(long)
		r.ElementCol = "e"
		lines, err := printed(enginetest.Case{Result: question.Pairs}, r, stream("1 3\n"),
			Options{Strategy: strategy, TempDir: t.TempDir()})
		require.NoError(t, err)
		assert.Equal(t, []string{"\u00e9\t1"}, lines)
	}
}

func TestNoCharacterIsReserved(t *testing.T) {
	for _, strategy := range []Strategy{Auto, ByBlock} {
		r, s := stream(`{"k":"a","set":["x","x"]}`), stream(
			`{"k":"a","set":["\ufdd0a"]}`+"\n"+`{"k":"a","set":["\ufdd12:x"]}`+"\n"+`{"k":"a","set":["x"]}`)
		r.Options = setio.Options{On: "k", Multiset: true}
		s.Options = r.Options
		lines, err := printed(enginetest.Case{Result: question.Pairs}, r, s, Options{Strategy: strategy, TempDir: t.TempDir()})
		require.NoError(t, err)
		assert.Equal(t, []string{"1\t3"}, lines)
	}
}
