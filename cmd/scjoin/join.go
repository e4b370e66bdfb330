package main

import (
	"cmp"
	"context"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/extmem"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

var joinCommand = cli.Command{
	Name:     "join",
	Operands: "R [S]",
	Summary:  "list or count the pairs in which a set of R contains a set of S",
	About: `Prints "r<TAB>s", the IDs of two rows, for every set of R that contains a set of S.
With one file, joins it with itself and leaves out each row's pair with itself.
"-" is standard input. The flags from --format to --nulls apply to both files; with the
prefix r- or s-, as in --s-id-col, to one. So do --on and --show-cols.`,
	Examples: `scjoin join --id-col 1 profiles.txt wishes.txt               # who meets which wish list
scjoin join --count-by s baskets.txt.gz itemsets.txt         # how many baskets hold each itemset
scjoin join --missing 1 --show-sets pantry.txt recipes.txt   # at most one ingredient short
scjoin join --min-containment 0.8 --score --top 3 --per r pantry.txt recipes.txt   # the nearest recipes
scjoin join --op jaccard --top 5 --per r --score roles.txt   # the five that are most like each
scjoin join --proper --matched s --id-col 1 roles.txt        # roles that another role covers`,
	Reads:  setFormats,
	Writes: cli.ResultFormats,
	New:    cli.Of[joinFlags],
}

type joinFlags struct {
	questionFlags
	question.Selection
	Input twoInputs

	// Give after each pair the fraction of the contained set that the other has.
	Score bool `flag:"score" group:"Result"`

	// Give after each pair the elements of the contained set that the other does not meet.
	ShowMissing bool `flag:"show-missing" group:"Result"`

	// Give after each pair the elements that the containing set has beyond the other.
	ShowExtra bool `flag:"show-extra" group:"Result"`

	RShown question.Shown `side:"r"`
	SShown question.Shown `side:"s"`
}

var errCountShowsNoSets = cli.Usagef("{Count} prints no rows for {ShowSets} to show")

// check refuses the flags that a kind of result has no use for.
func (j *joinFlags) check(result question.Result, hasLimit bool) error {
	switch {
	case result == question.Pairs:
		return nil
	case hasLimit:
		return cli.Usagef("%v and {Limit} cannot be used together", result.Mention())
	case j.Count && j.Output.Options.ShowSets:
		return errCountShowsNoSets
	case j.Count && j.showsColumns():
		return cli.Usagef("{Count} prints no rows for {ShowCols} to show")
	case j.Score:
		return cli.Usagef("%v prints no pairs for {Score} to score", result.Mention())
	case j.ShowMissing || j.ShowExtra:
		return cli.Usagef("%v prints no pairs for {ShowMissing} or {ShowExtra} to compare", result.Mention())
	}
	return nil
}

func (j *joinFlags) showsColumns() bool { return j.RShown.ShowCols != "" || j.SShown.ShowCols != "" }

func (j *joinFlags) Run(ctx context.Context, app *cli.App, files []string) error {
	result, side, err := j.Result()
	hasLimit := app.Flags.IsGiven("limit")
	if err := cmp.Or(err, j.check(result, hasLimit), question.Settle(&j.Job.Join, app.Flags.IsGiven)); err != nil {
		return cli.Misuse(err)
	}
	r, s, err := j.Input.sources(files)
	if err != nil {
		return err
	}
	j.Job.Join.Self = len(files) == 1
	j.chooseColumns(result, &r, &s)

	if j.Job.Join.Covers && input.Extension(j.Output.Path) == ".dot" && j.Output.Options.Format == "" {
		_, compression := setio.ByExtension(j.Output.Path)
		if result != question.Pairs || hasLimit || j.Score || cmp.Or(j.Output.Options.Compression, compression) != "" {
			return cli.Usagef("a diagram has all covers; drop the flags that count, limit, score or compress them")
		}
		return j.answer(ctx, app, r, s, func(out *cli.Output) error { return drawCovers(ctx, r, j.Job, out) })
	}
	return j.answer(ctx, app, r, s, func(out *cli.Output) error {
		return out.Table(func(w *setio.Writer) error {
			if hasLimit && j.Job.Join.Limit == 0 {
				return j.writeNoPairs(ctx, r, s, w)
			}
			return j.write(ctx, r, s, result, side, w)
		})
	})
}

func (j *joinFlags) write(
	ctx context.Context, r, s setio.Source, result question.Result, side scjoin.Side, w *setio.Writer,
) error {
	rows := func(part *setio.Table, rows []int) error { return w.Rows(part, string(side), rows) }
	counts := func(part *setio.Table, counts []int64) error { return w.Counts(part, string(side), counts) }
	switch result {
	case question.Count:
		n, err := extmem.Count(ctx, r, s, j.Job)
		if err != nil {
			return err
		}
		return w.Count(n)
	case question.CountBy:
		return extmem.CountBy(ctx, r, s, side, j.Job, counts)
	case question.Matched:
		return extmem.Matched(ctx, r, s, side, j.Job, rows)
	case question.Unmatched:
		return extmem.Unmatched(ctx, r, s, side, j.Job, rows)
	}
	return extmem.Blocks(ctx, r, s, j.Job, w.Pairs)
}

// writeNoPairs writes only the columns. To the library, a limit of zero would be none.
func (j *joinFlags) writeNoPairs(ctx context.Context, r, s setio.Source, w *setio.Writer) error {
	j.Job.Join.Limit = 1
	return extmem.Blocks(ctx, r, s, j.Job, func(r, s *setio.Table) func() sets.Sink {
		w.Pairs(r, s)
		return join.Discard
	})
}

// chooseColumns says what the result has beside the IDs, and has the sources read what that needs.
func (j *joinFlags) chooseColumns(result question.Result, r, s *setio.Source) {
	q, out := question.Question{Options: j.Job.Join}, &j.Output.Options
	if j.ShowMissing || out.ShowSets && (q.Missing > 0 || q.MinContainment > 0) && result == question.Pairs {
		out.ShowMissing = q.Contained()
	}
	if j.ShowExtra {
		out.ShowExtra = q.Contained().Other()
	}
	if j.Score {
		out.ShowScore, out.ScoreOfUnion = q.Contained(), q.Op == question.Jaccard
	}
	j.Job.NeedSets = j.Score || j.ShowMissing || j.ShowExtra

	out.ShowRColumns, out.ShowSColumns = j.RShown.ShowCols, j.SShown.ShowCols
	j.RShown.AddTo(&r.Options)
	j.SShown.AddTo(&s.Options)
	if r.Path == s.Path {
		j.SShown.AddTo(&r.Options)
		s.Columns = r.Columns
	}
}
