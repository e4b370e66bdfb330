package extmem

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/testkit"
	"github.com/scjoin/scjoin/setio"
)

// Two more folders of version 2: one whose stored pairs have keys and repeats, and one with merged rows.
func keyedPairs(ctx context.Context, opts Options) (string, error) {
	var text, out strings.Builder
	for i, set := range testkit.PowerSet(4) {
		fmt.Fprintf(&text, `{"key":%d,"set":["a"%s]}`+"\n", i%2, strings.Repeat(`,"a",7`, len(set)))
	}
	source := setio.Source{Reader: strings.NewReader(text.String()), Options: setio.Options{On: "key", Multiset: true}}
	w, err := setio.NewWriter(&out, setio.WriteOptions{ShowSets: true, ShowScore: "s"})
	if err != nil {
		return "", err
	}
	opts.NeedSets, opts.Join = true, scjoin.Options{Sort: true, Missing: 2, Threads: 1}
	err = errors.Join(Blocks(ctx, source, source, opts, w.Pairs), w.Close())
	return out.String(), err
}

func countsOfCopies(ctx context.Context, opts Options) (string, error) {
	var text, out strings.Builder
	for i := range 700 {
		fmt.Fprintf(&text, "w%d %d\n", i%5, i%2)
	}
	source := setio.Source{Reader: strings.NewReader(text.String())}
	opts.Join = scjoin.Options{Self: true, Threads: 1}
	err := CountBy(ctx, source, source, scjoin.S, opts, func(part *setio.Table, counts []int64) error {
		for row, count := range counts {
			fmt.Fprintln(&out, part.ID(row), count)
		}
		return nil
	})
	return out.String(), err
}

func TestKeysAndCopiesAreMigrated(t *testing.T) {
	for name, run := range map[string]func(context.Context, Options) (string, error){"keys": keyedPairs,
		"copies": countsOfCopies} {
		want, err := run(t.Context(), Options{})
		require.NoError(t, err)
		var stats Stats
		got, err := run(t.Context(), Options{Strategy: ByBlock, Resume: copyOfFixture(t, "2-"+name), Stats: &stats})
		require.NoError(t, err)
		assert.Equal(t, want, got)
		assert.True(t, stats.Resumed > 0 && stats.Resumed < stats.Joins)
	}
}

// These folders of version 3 have a comparison, keys that are spelled in two ways, and keys that are words.
var oldCases = map[string]struct {
	opts  scjoin.Options
	on    string
	pairs int
}{
	"where":  {opts: scjoin.Options{Where: []string{"r.pay < s.pay"}}, pairs: 40 * 39 / 2},
	"stamps": {on: "day", pairs: 40 * 39},
	"words":  {on: "team", pairs: 40 * 19},
}

func runOldCase(ctx context.Context, name string, opts Options) (pairs int, err error) {
	text := "set,pay,day,team\n"
	for i := range 40 {
		text += fmt.Sprintf("a,$%d,2024-01-01%s,%c\n", 80+i, []string{"", " 00:00:00"}[i%2], 'x'+i%2)
	}
	source := setio.Source{Reader: strings.NewReader(text), Options: setio.Options{SetCol: "set", On: oldCases[name].on}}
	opts.Join, opts.Strategy, opts.tuning.working = oldCases[name].opts, ByBlock, 6<<10
	opts.Join.Self, opts.Join.Threads = true, 1
	err = Join(ctx, source, source, opts, func(_, _ string) bool {
		pairs++
		return true
	})
	return pairs, err
}

func TestWorkUnderAWrongComparisonStartsAgain(t *testing.T) {
	for name, c := range oldCases {
		var notes []string
		opts := Options{Resume: copyOfFixture(t, "3-"+name), Stats: new(Stats)}
		opts.Note = func(note fault.Note) { notes = append(notes, note.String()) }
		pairs, err := runOldCase(t.Context(), name, opts)
		require.NoError(t, err)
		assert.Equal(t, c.pairs, pairs, name)
		wasRight := name == "words"
		assert.Equal(t, wasRight, opts.Stats.Resumed > 0, name)
		assert.Equal(t, !wasRight, strings.Contains(strings.Join(notes, "\n"), "starting again"), name)
	}
}
