package main

import (
	"cmp"
	"context"
	"strings"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

// meaningFlags say when a set meets an element that it does not hold.
type meaningFlags struct {
	implies string
	sets.Meaning
}

func (f *meaningFlags) declare(flags *pflag.FlagSet) {
	flags.StringVar(&f.implies, "implies", "", "`FILE` has two columns: the first element meets the second, and whatever that meets")
	flags.BoolVar(&f.Wildcards, "wildcards", false, "in an element of the containing set, * stands for any text")
}

// load returns the meaning, with the table of implications.
func (f *meaningFlags) load(ctx context.Context, tempDir string) (m *sets.Meaning, err error) {
	if f.implies != "" {
		source := setio.Source{Path: f.implies, Options: setio.Options{TempDir: tempDir}}
		f.Implies, err = source.Implications(ctx)
	}
	return &f.Meaning, err
}

// shownFlags name the columns that a result has beside the IDs.
type shownFlags struct{ both, r, s string }

func (j *joinFlags) declareConditions(flags *pflag.FlagSet) {
	o := &j.opts.Join
	flags.StringVar(&j.meaning.AnyOf, "any-of", "", "in an element of the contained set, `TEXT` separates alternatives")
	flags.StringVar(&o.Excludes, "excludes", "", "the contained row's `COLUMN` lists elements that must not be met")
	flags.StringArrayVar(&o.Where, "where", nil, "keep the pairs for which a `COMPARISON` such as 'r.pay <= s.budget' holds; may be repeated")
	flags.StringVar(&o.Rank, "rank", "", "the `KEYS` of --top, best first: score, shared, narrow, has:COLUMN, r.COLUMN, or -r.COLUMN for the smaller (default score,shared)")
	flags.StringVar(&j.shown.both, "show-cols", "", "print these `COLUMNS` of each row after its ID")
	flags.StringVar(&j.shown.r, "r-show-cols", "", "--show-cols for R alone: its `COLUMNS`")
	flags.StringVar(&j.shown.s, "s-show-cols", "", "--show-cols for S alone: its `COLUMNS`")
	flags.BoolVar(&o.Unique, "unique", false, "with --by-column, keep the pairs whose containing column has no repeats: foreign keys")
}

// apply has the sources carry the columns that the result shows.
func (f shownFlags) apply(r, s *setio.Source, out *setio.WriteOptions) {
	out.ShowRColumns, out.ShowSColumns = cmp.Or(f.r, f.both), cmp.Or(f.s, f.both)
	r.Columns = sniff.AppendNew(nil, strings.Split(out.ShowRColumns, ",")...)
	s.Columns = sniff.AppendNew(nil, strings.Split(out.ShowSColumns, ",")...)
	if r.Path == s.Path {
		r.Columns = sniff.AppendNew(r.Columns, s.Columns...)
		s.Columns = r.Columns
	}
}
