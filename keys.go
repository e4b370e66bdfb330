package scjoin

import (
	"context"

	"github.com/scjoin/scjoin/internal/join/engine"
	"github.com/scjoin/scjoin/internal/join/keyed"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/fail"
	"github.com/scjoin/scjoin/sets"
)

// A row that was read with setio.Options.On has its key as one more element. That is all an
// exact join needs. Where elements may differ, the keys are set apart, and each is joined alone.

// keys are those of each row.
type keys struct{ r, s []uint32 }

func keysOf(r, s *rel.Relation) (k keys, err error) {
	if k.r, err = r.Keys(); err != nil {
		return k, err
	}
	k.s = k.r
	if s != r {
		k.s, err = s.Keys()
	}
	if err == nil && (k.r == nil && k.s != nil && hasSets(r) || k.s == nil && k.r != nil && hasSets(s)) {
		err = fail.Argument("only one of the relations has keys; read both with On, or neither")
	}
	return k, err
}

// hasSets reports whether any row is not NULL.
func hasSets(r *rel.Relation) bool {
	for row := range uint32(r.Flat().Len()) {
		if !rel.IsNull(r.Flat().Row(row)) {
			return true
		}
	}
	return false
}

// strip returns the relations without their keys.
func (k keys) strip(r, s *rel.Relation) (_, _ *rel.Relation) {
	plain := r.WithoutKeys(k.r)
	if r == s {
		return plain, plain
	}
	return plain, s.WithoutKeys(k.s)
}

// joinByKey is join for the rows of R from some row on.
func (q *query) joinByKey(ctx context.Context, job sets.Job, from int) error {
	match, err := q.predicate()
	if err != nil {
		return err
	}
	run, err := engine.Start(ctx, job)
	if err != nil {
		return err
	}
	join := keyed.Join{Match: match, Algorithm: func(job sets.Job) error {
		_, err := q.join(ctx, job)
		return err
	}}
	return join.Run(run, q.keys.r[from:][:job.R.Len()], q.keys.s)
}
