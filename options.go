package scjoin

import (
	"github.com/scjoin/scjoin/internal/question"
)

// An Op is what must hold between the sets of a pair.
type Op = question.Op

// The operators.
const (
	Contains = question.Contains // r ⊇ s; the default
	Within   = question.Within   // r ⊆ s
	Equal    = question.Equal    // r = s
	Hamming  = question.Hamming  // |r △ s| ≤ Options.Distance
	Overlap  = question.Overlap  // r and s share an element; the score is |r ∩ s| / |s|
	Jaccard  = question.Jaccard  // the same pairs; the score is |r ∩ s| / |r ∪ s|
)

// An Algorithm is a way to compute a join. All give the same pairs.
type Algorithm = question.Algorithm

// The algorithms. Auto, Pivot and Nested answer every question. PTSJ has Contains, Within,
// Equal and Hamming, but neither Missing nor MinContainment. The others have only Contains and Within.
const (
	Auto       = question.Auto       // the fastest for the question; the default
	Pivot      = question.Pivot      // the tuned join
	PTSJ       = question.PTSJ       // signatures in a Patricia trie
	PRETTIPlus = question.PRETTIPlus // inverted lists along a Patricia trie
	PRETTI     = question.PRETTI     // inverted lists along a prefix tree
	SHJ        = question.SHJ        // signatures in a hash table
	Nested     = question.Nested     // every pair, one by one
)

// Options adjust a join. The zero value finds r ⊇ s on all processors.
//
// Each flag of "scjoin join" that asks or steers is a field, such as Op, Missing, MinContainment, Top,
// Where, Sort, Algorithm and Threads; docs/options.md lists them. These fields have no flag:
//
//	Self       bool                    // leave out each row's pair with itself; both relations must be the same
//	Meaning    *sets.Meaning           // let the containing set meet elements that it does not hold
//	Concurrent bool                    // let several threads call Join's callback at once
//	Progress   func(fraction float64)  // is told now and then how much of the work is done
//	Stats      *Stats                  // is filled in when the call succeeds
//
// The method Check reports options that are out of range or do not go together. Every call makes that check itself.
type Options = question.Options

// Stats says how a join was done: the Pairs that were found, the Algorithm that ran, its Threads, the
// instruction set (Vector) and the Kernels that it used.
type Stats = question.Stats
