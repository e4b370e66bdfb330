package scjoin

import (
	"cmp"
	"context"

	"github.com/scjoin/scjoin/internal/join/antichain"
	"github.com/scjoin/scjoin/internal/join/engine"
	"github.com/scjoin/scjoin/internal/join/equal"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/fail"
	"github.com/scjoin/scjoin/internal/sys/par"
	"github.com/scjoin/scjoin/sets"
)

// Maximal returns, in order, the rows that have no proper superset in r. Of rows
// with equal sets, it returns the first. The options may choose the algorithm and
// the threads, but not change the question.
func Maximal(ctx context.Context, r *sets.Relation, opts Options) ([]int, error) {
	return extremal(ctx, r, S, opts)
}

// Minimal is Maximal for the rows that have no proper subset.
func Minimal(ctx context.Context, r *sets.Relation, opts Options) ([]int, error) {
	return extremal(ctx, r, R, opts)
}

// extremal keeps one row of each set. Among those, every containment of another row is proper.
func extremal(ctx context.Context, r *sets.Relation, side Side, opts Options) ([]int, error) {
	if err := cmp.Or(fail.Context(ctx), engine.Check(r, r, opts.Threads)); err != nil {
		return nil, err
	}
	if opts.op() != Contains || opts.Missing != 0 || opts.allowsMissing() {
		return nil, fail.Option("Op", "maximal and minimal sets take no operator and no missing elements")
	}
	if opts.Covers || opts.Top != 0 {
		return nil, fail.Option("Top", "maximal and minimal sets take neither covers nor top pairs")
	}
	all := (*rel.Relation)(r)
	if rows, found := fewExtremal(ctx, all, side, opts); found {
		return rows, nil
	}
	firsts := equal.Firsts(all.Flat(), par.Threads(opts.Threads))
	distinct := (*sets.Relation)(all.Select(firsts))
	opts.Self, opts.Proper = true, false
	rows, err := Unmatched(ctx, distinct, distinct, side, opts)
	for i, row := range rows {
		rows[i] = int(firsts[row])
	}
	return rows, err
}

// fewExtremal tries the way that suits frequent itemsets. It leaves any fault for the join to report.
func fewExtremal(ctx context.Context, r *rel.Relation, side Side, opts Options) (rows []int, found bool) {
	if opts.algorithm() != Pivot || opts.Limit != 0 || cmp.Or(ctx.Err(), opts.Check()) != nil {
		return nil, false
	}
	if _, err := r.Keys(); err != nil {
		return nil, false
	}
	pair, err := rel.Align(r, r, par.Threads(opts.Threads))
	if err != nil || pair.NullR != nil {
		return nil, false
	}
	rows, found = antichain.Find(ctx, pair.R, pair.Domain, side == R)
	if found && opts.Stats != nil {
		*opts.Stats = opts.newStats()
		opts.Stats.Pairs, opts.Stats.Kernels = int64(pair.R.Len()-len(rows)), []string{"antichain"}
	}
	return rows, found
}
