// Package ptsj is the Patricia Trie-based Signature Join of section 9.2 of Luo's
// thesis, with the extensions of section 9.2.3.
//
//	err := ptsj.Join(ctx, sets.Job{R: r, S: s, NewSink: newSink}, ptsj.Options{})
//
// It is the framework of package sigjoin with a Patricia trie as the enumerator.
// The trie visits only signatures that exist, so these can be thousands of bits
// long, and few false pairs reach the comparison of sets.
package ptsj

import (
	"cmp"
	"context"
	"slices"

	"github.com/scjoin/scjoin/enum"
	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/sets"
)

// Options adjust a join.
type Options struct {
	// SignatureBits is the length of a signature. Zero follows section 9.2.2: 16 bits
	// for each element of a mean set, but at most the domain's size and at most 8,192.
	SignatureBits int
}

// Join delivers every pair of rows with r ⊇ s.
func Join(ctx context.Context, job sets.Job, opts Options) error {
	j, err := newJoin(ctx, job, opts, func(r, s []uint32) bool { return simd.Subset(s, r) })
	if err != nil {
		return err
	}
	j.joinInBatches(ctx)
	return j.Err()
}

// SupersetJoin delivers every pair of rows with r ⊆ s (Algorithm 29).
func SupersetJoin(ctx context.Context, job sets.Job, opts Options) error {
	return joinOneByOne(ctx, job, opts, (*enum.Patricia).Supersets, simd.Subset)
}

// EqualJoin delivers every pair of rows with r = s.
func EqualJoin(ctx context.Context, job sets.Job, opts Options) error {
	return joinOneByOne(ctx, job, opts, (*enum.Patricia).Equal, slices.Equal)
}

// HammingJoin delivers every pair of rows with |r △ s| ≤ distance (Algorithm 30).
// The distance of two signatures is only a lower bound, so the sets are compared too.
func HammingJoin(ctx context.Context, job sets.Job, distance int, opts Options) error {
	if distance < 0 {
		return fail.Option("Distance", "the distance is negative: %d", distance)
	}
	return joinOneByOne(ctx, job, opts,
		func(trie *enum.Patricia, dst []uint32, sig enum.Bits) ([]uint32, error) {
			return trie.Near(dst, sig, distance)
		},
		func(r, s []uint32) bool { return rel.Near(r, s, distance) })
}

type search func(trie *enum.Patricia, dst []uint32, sig enum.Bits) ([]uint32, error)

// A join is the trie of S's signatures, and the sets behind those.
type join struct {
	*engine.Run
	r, s  *engine.Classes // equal sets are merged, so that each distinct pair of sets is compared once
	bits  int
	trie  *enum.Patricia
	match func(r, s []uint32) bool
}

func newJoin(ctx context.Context, job sets.Job, opts Options, match func(r, s []uint32) bool) (*join, error) {
	if err := question.CheckSignatureBits(opts.SignatureBits); err != nil {
		return nil, err
	}
	run, err := engine.Start(ctx, job)
	if err != nil {
		return nil, err
	}
	j := &join{Run: run, match: match}
	j.bits = cmp.Or(opts.SignatureBits, engine.SignatureLength(run.Domain, engine.MeanSize(run.Pair)))
	j.r, j.s = engine.MergeBoth(run)
	j.trie, err = enum.NewPatricia(ctx, engine.SignAll(run, j.bits, j.s.Len(), j.s.Set))
	return j, err
}

// verify delivers the pairs of a class of R with the classes of S that the trie has found for it.
func (j *join) verify(worker int, class uint32, candidates []uint32) {
	isExact := j.bits >= j.Domain // the signature is then a bitmap of the set
	for _, candidate := range candidates {
		if isExact || j.match(j.r.Set(class), j.s.Set(candidate)) {
			j.Emit(worker, j.r.Rows(class), j.s.Rows(candidate))
		}
	}
}

// joinOneByOne searches the trie once for each class of R.
func joinOneByOne(ctx context.Context, job sets.Job, opts Options, search search, match func(r, s []uint32) bool) error {
	j, err := newJoin(ctx, job, opts, match)
	if err != nil {
		return err
	}
	j.Ranges(j.r.Len(), 1, func(worker int, from, to uint32) {
		var found []uint32
		sig := enum.NewBits(j.bits)
		for class := from; class < to && !j.Stopped(); class++ {
			engine.Sign(sig, j.bits, j.r.Set(class))
			found, _ = search(j.trie, found[:0], sig) // the signature has the right length
			j.verify(worker, class, found)
		}
	})
	return j.Err()
}
