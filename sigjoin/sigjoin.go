// Package sigjoin is the signature join framework (Algorithm 27 of Luo's thesis)
// and its first instance, Helmer and Moerkotte's Signature Hash Join (section 9.1.1).
//
//	err := sigjoin.Join(ctx, sets.Job{R: r, S: s, NewSink: newSink}, sigjoin.Options{})
//
// A signature is a short bit string in which element x sets bit x mod b. If r ⊇ s,
// the signature of s is a subset of that of r. So the join indexes the signatures
// of S, enumerates the subsets of each signature of R, and compares only those sets.
package sigjoin

import (
	"cmp"
	"context"
	"slices"

	"github.com/scjoin/scjoin/enum"
	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/sets"
)

// Options choose the instance of the framework. The zero value is SHJ.
type Options struct {
	// Enumerator finds the subsets of a signature. The default, enum.ByFilter, tries
	// them all, so it is given only a partial signature of log₂|S| bits, and at most
	// 18. The others get the whole signature.
	Enumerator enum.Method
	// SignatureBits is the length of a signature. Zero follows the rule of PTSJ.
	SignatureBits int
}

// Join delivers every pair of rows with r ⊇ s.
func Join(ctx context.Context, job sets.Job, opts Options) error {
	if err := question.CheckSignatureBits(opts.SignatureBits); err != nil {
		return err
	}
	run, err := engine.Start(ctx, job)
	if err != nil {
		return err
	}
	opts.Enumerator = cmp.Or(opts.Enumerator, enum.ByFilter)
	k := opts.keying(run)

	// Lines 1 to 3: index S by key. The signatures of one key lie side by side.
	keys, starts, rows := k.group(run)
	sigs := engine.SignAll(run, k.whole, len(rows), func(i uint32) []uint32 { return run.S.Row(rows[i]) })
	if k.partial == 0 {
		keys = sigs
	}
	index, err := enum.New(ctx, opts.Enumerator, keys)
	if err != nil {
		return err
	}

	// Lines 4 to 8: enumerate the subsets of each key of R, and compare signatures, then sets.
	run.Ranges(run.R.Len(), 1, func(worker int, from, to uint32) {
		var buckets, found []uint32
		sig, row := enum.NewBits(k.whole), []uint32{0}
		key := sig
		if k.partial > 0 {
			key = enum.NewBits(k.partial)
		}
		for r := from; r < to && !run.Stopped(); r++ {
			set := run.R.Row(r)
			if engine.Sign(sig, k.whole, set); k.partial > 0 {
				key[0] = k.partialOf(set)
			}
			buckets, _ = index.Subsets(buckets[:0], key) // the key has the right length, and few enough ones
			found = found[:0]
			for _, b := range buckets {
				for i := int(starts[b]); i < int(starts[b+1]); i++ {
					if within(sigs.Words[i*len(sig):][:len(sig)], sig) && simd.Subset(run.S.Row(rows[i]), set) {
						found = append(found, rows[i])
					}
				}
			}
			slices.Sort(found)
			row[0] = r
			run.Emit(worker, row, found)
		}
	})
	return run.Err()
}

// within is the thesis's ⊑.
func within(s, r enum.Bits) bool {
	for i, word := range s {
		if word&^r[i] != 0 {
			return false
		}
	}
	return true
}
