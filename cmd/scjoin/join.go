package main

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/extmem"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

var joinCommand = command{
	name:     "join",
	operands: "R [S]",
	summary:  "list or count the pairs in which a set of R contains a set of S",
	about: `Prints "r<TAB>s", the IDs of two rows, for every set of R that contains a set of S.
With one file, joins it with itself and leaves out each row's pair with itself.
"-" is standard input. The flags from --format to --nulls apply to both files; with the
prefix r- or s-, as in --s-id-col, to one.`,
	examples: `scjoin join --id-col 1 profiles.txt wishes.txt               # who meets which wish list
scjoin join --count-by s baskets.txt.gz itemsets.txt         # how many baskets hold each itemset
scjoin join --missing 1 --show-sets pantry.txt recipes.txt   # at most one ingredient short
scjoin join --min-containment 0.8 --score --top 3 --per r pantry.txt recipes.txt   # the nearest recipes
scjoin join --proper --matched s --id-col 1 roles.txt        # roles that another role covers`,
	setup: func(flags *pflag.FlagSet) action {
		j := &joinFlags{flags: flags}
		o := &j.opts.Join
		o.Op = scjoin.Contains
		flags.Var(oneOf(&o.Op, scjoin.Contains, scjoin.Within, scjoin.Equal, scjoin.Hamming),
			"op", "the `OPERATOR`: contains (r ⊇ s), within (r ⊆ s), equal or hamming")
		flags.Var((*natural)(&o.Distance), "distance", "for hamming: at most `N` elements are in only one of the sets")
		flags.Var((*natural)(&o.Missing), "missing", "the contained set may have up to `K` elements that the other lacks")
		flags.Var((*fraction)(&o.MinContainment), "min-containment", "the other set must have at least the fraction `F` of the contained one")
		flags.BoolVar(&j.score, "score", false, "print after each pair the fraction of the contained set that the other has")
		flags.Var((*natural)(&o.Top), "top", "keep each row's `K` best pairs: by --rank, and last the earlier row")
		flags.Var(oneOf(&o.Per, scjoin.R, scjoin.S), "per", "the `SIDE`, r or s, for whose rows --top counts")
		flags.BoolVar(&o.Covers, "covers", false, "of one file, keep the proper pairs with no set between them; -o FILE.dot draws them")
		flags.BoolVar(&o.Proper, "proper", false, "leave out the pairs of equal sets")
		flags.BoolVar(&j.count, "count", false, "print only the number of pairs")
		side := oneOf(&j.side, scjoin.R, scjoin.S)
		flags.Var(side, "count-by", "print each row of `SIDE`, r or s, with its number of pairs")
		flags.Var(side, "matched", "print the rows of `SIDE` that are in a pair")
		flags.Var(side, "unmatched", "print the rows of `SIDE` that are in no pair")
		flags.Var(&j.limit, "limit", "print at most `N` pairs")
		flags.BoolVar(&o.Sort, "sort", false, "print pairs in row order of R, then S; otherwise the order may vary")
		j.declareConditions(flags)
		j.declare(flags, "r-", "s-")
		return j.run
	},
}

type joinFlags struct {
	questionFlags
	flags *pflag.FlagSet
	count bool
	score bool
	side  scjoin.Side
	limit natural
}

var errCountShowsNoSets = usagef("--count prints no rows for --show-sets to show")

// mode returns the flag that chooses the kind of result, or "" for all pairs.
func (j *joinFlags) mode() (string, error) {
	given := slices.DeleteFunc([]string{"count", "count-by", "matched", "unmatched", "limit"}, func(name string) bool {
		return !j.flags.Changed(name) || name == "count" && !j.count
	})
	switch mode := cmp.Or(given...); {
	case len(given) > 1:
		return "", usagef("--%s cannot be used together", strings.Join(given, " and --"))
	case j.count && j.output.opts.ShowSets:
		return "", errCountShowsNoSets
	case j.count && j.shown != shownFlags{}:
		return "", usagef("--count prints no rows for --show-cols to show")
	case j.score && mode != "" && mode != "limit":
		return "", usagef("--%s prints no pairs for --score to score", mode)
	case j.flags.Changed("top") && j.opts.Join.Top == 0:
		return "", usagef("--top must be at least 1")
	case j.flags.Changed("min-containment") && j.opts.Join.Op != scjoin.Contains && j.opts.Join.Op != scjoin.Within:
		return "", usagef("--min-containment needs --op contains or within")
	case (j.opts.Join.Op == scjoin.Hamming) != j.flags.Changed("distance"):
		return "", usagef("--op hamming and --distance need each other")
	default:
		return mode, nil
	}
}

func (j *joinFlags) run(ctx context.Context, app *app, files []string) error {
	mode, err := j.mode()
	if err != nil {
		return err
	}
	o := &j.opts.Join
	o.Self, o.Limit = len(files) == 1, int64(j.limit)
	j.settleTolerance()
	j.chooseColumns()
	if o.Covers && input.Extension(j.output.path) == ".dot" && j.output.opts.Format == "" {
		_, compression := setio.ByExtension(j.output.path)
		if mode != "" || j.score || cmp.Or(j.output.opts.Compression, compression) != "" {
			return usagef("a diagram has all covers; drop the flags that count, limit, score or compress them")
		}
		return j.answer(ctx, app, files, hasse(ctx, j.output.opts.ShowSets))
	}
	return j.answer(ctx, app, files, tabular(func(r, s setio.Source, opts extmem.Options, w *setio.Writer) error {
		rows := func(part *setio.Table, rows []int) error { return w.Rows(part, string(j.side), rows) }
		switch {
		case mode == "count":
			n, err := extmem.Count(ctx, r, s, opts)
			if err != nil {
				return err
			}
			return w.Count(n)
		case mode == "count-by":
			return extmem.CountBy(ctx, r, s, j.side, opts, func(part *setio.Table, counts []int64) error {
				return w.Counts(part, string(j.side), counts)
			})
		case mode == "matched":
			return extmem.Matched(ctx, r, s, j.side, opts, rows)
		case mode == "unmatched":
			return extmem.Unmatched(ctx, r, s, j.side, opts, rows)
		case mode == "limit" && j.limit == 0: // only the columns
			opts.Join.Limit = 1
			return extmem.Blocks(ctx, r, s, opts, func(r, s *setio.Table) func() sets.Sink {
				w.Pairs(r, s)
				return func() sets.Sink { return func(sets.Block) bool { return true } }
			})
		}
		return extmem.Blocks(ctx, r, s, opts, w.Pairs)
	}))
}

// settleTolerance says in the library's terms what a flag of 0 means, as there it is no rule at all.
func (j *joinFlags) settleTolerance() {
	o := &j.opts.Join
	switch hasMissing, hasFraction := j.flags.Changed("missing"), j.flags.Changed("min-containment"); {
	case hasFraction && hasMissing && o.Missing == 0:
		o.MinContainment = 1
	case hasFraction && !hasMissing && o.MinContainment == 0:
		o.Missing = math.MaxInt32
	}
}

// chooseColumns adds those that concern a pair's contained set.
func (j *joinFlags) chooseColumns() {
	o, out := j.opts.Join, &j.output.opts
	contained := scjoin.S
	if o.Op == scjoin.Within {
		contained = scjoin.R
	}
	if out.ShowSets && (o.Missing > 0 || o.MinContainment > 0) && j.side == "" {
		out.ShowMissing = contained
	}
	if j.score {
		out.ShowScore = contained
	}
}
