package scjoin

import (
	"context"
	"errors"

	"github.com/scjoin/scjoin/internal/join/engine"
	"github.com/scjoin/scjoin/internal/join/equal"
	"github.com/scjoin/scjoin/internal/join/rel"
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
	if err := engine.Check(r, r, opts.Threads); err != nil {
		return nil, err
	}
	if opts.op() != Contains || opts.Missing != 0 {
		return nil, errors.New("maximal and minimal sets take no operator and no missing elements")
	}
	all := (*rel.Relation)(r)
	firsts := equal.Firsts(all.Flat(), par.Threads(opts.Threads))
	distinct := (*sets.Relation)(all.Select(firsts))
	opts.Self, opts.Proper = true, false
	rows, err := Unmatched(ctx, distinct, distinct, side, opts)
	for i, row := range rows {
		rows[i] = int(firsts[row])
	}
	return rows, err
}
