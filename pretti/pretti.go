// Package pretti holds Jampani and Pudi's PRETTI (section 9.1.2 of Luo's thesis)
// and its Patricia-trie version, PRETTI+ (section 9.3).
//
//	err := pretti.JoinPlus(ctx, sets.Job{R: r, S: s, NewSink: newSink}, pretti.Options{})
//
// Both put the sets of S, with their elements in one order, into a prefix tree,
// and build an inverted index of R. Walking down the tree, they intersect the
// inverted lists of the elements on the path. What is left at a node are the rows
// of R that contain the sets ending there, and sets with a common prefix share
// its intersections.
package pretti

import (
	"context"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/sets"
)

// Options adjust a join.
type Options struct {
	// Order is the order of elements along the tree's paths. The default is RareFirst.
	Order Order
}

// Join is PRETTI, whose tree has a node for each element. It delivers every pair of
// rows with r ⊇ s.
func Join(ctx context.Context, job sets.Job, opts Options) error {
	return join(ctx, job, opts, (*trie).insertPlain)
}

// JoinPlus is PRETTI+, whose tree has at most two nodes for each set. It delivers
// every pair of rows with r ⊇ s.
func JoinPlus(ctx context.Context, job sets.Job, opts Options) error {
	return join(ctx, job, opts, (*trie).insertPatricia)
}

func join(ctx context.Context, job sets.Job, opts Options, insert func(t *trie, s uint32)) error {
	if err := checkOrder(opts.Order); err != nil {
		return err
	}
	run, err := engine.Start(ctx, job)
	if err != nil {
		return err
	}
	index := newIndex(run)
	ranked := arrange(opts.Order, run, index)
	if !run.Stopped() {
		walk(run, index, ranked, insert)
	}
	return run.Err()
}
