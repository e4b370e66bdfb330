package scjoin

import (
	"cmp"
	"math"
	"slices"

	"github.com/scjoin/scjoin/enum"
	"github.com/scjoin/scjoin/internal/join/near"
	"github.com/scjoin/scjoin/internal/join/signature"
	"github.com/scjoin/scjoin/internal/sys/fail"
	"github.com/scjoin/scjoin/pretti"
)

// An Op is what must hold between the sets of a pair.
type Op string

// The operators.
const (
	Contains Op = "contains" // r ⊇ s; the default
	Within   Op = "within"   // r ⊆ s
	Equal    Op = "equal"    // r = s
	Hamming  Op = "hamming"  // |r △ s| ≤ Options.Distance
)

// An Algorithm is a way to compute a join. All give the same pairs.
type Algorithm string

// The algorithms. Auto, Pivot and Nested answer every question. PTSJ has every
// operator, but neither Missing nor MinContainment. The others have only Contains and Within.
const (
	Auto       Algorithm = "auto"    // the fastest for the question; the default
	Pivot      Algorithm = "pivot"   // the tuned join
	PTSJ       Algorithm = "ptsj"    // signatures in a Patricia trie
	PRETTIPlus Algorithm = "pretti+" // inverted lists along a Patricia trie
	PRETTI     Algorithm = "pretti"  // inverted lists along a prefix tree
	SHJ        Algorithm = "shj"     // signatures in a hash table
	Nested     Algorithm = "nested"  // every pair, one by one
)

// Options adjust a join. The zero value finds r ⊇ s on all processors.
type Options struct {
	// Op is Contains if it is empty.
	Op Op
	// Distance is the most elements that may be in only one of the sets, under Hamming.
	Distance int
	// Missing is how many elements the contained set may have that the other lacks,
	// under Contains and Within.
	Missing int
	// MinContainment, unless it is zero, is the least fraction of the contained set that
	// the other must have, under Contains and Within. It counts as its shortest decimal,
	// so 7 of 10 elements meet 0.7. If Missing is set too, both must hold.
	MinContainment float64
	// Proper leaves out the pairs of equal sets.
	Proper bool
	// Self leaves out each row's pair with itself. Both relations must be the same.
	Self bool

	// Covers keeps only the direct pairs of a hierarchy: one set properly contains the
	// other, and no row's set lies strictly between. It needs Self.
	Covers bool
	// Top, unless it is zero, keeps only so many of the best pairs of each row of the side
	// Per: by score, then by the number of shared elements, then the earlier row. A pair's
	// score is the fraction of the contained set that the other has, and 1 if that set is
	// empty. The contained set is r under Within, and otherwise s.
	Top int
	Per Side

	// Limit, unless it is zero, ends Join, Blocks and Count after so many pairs.
	Limit int64
	// Sort makes Join and Blocks deliver pairs in row order of R, then of S, to one
	// sink. Its memory does not grow with the number of pairs: it joins R in parts.
	Sort bool
	// Concurrent lets several threads call Join's callback at once. Those that are
	// under way may call it a few more times after one call has returned false.
	Concurrent bool

	// Algorithm is Auto if it is empty.
	Algorithm Algorithm
	// Enumerator replaces the subset enumerator of SHJ or PTSJ. With Auto, it selects SHJ.
	Enumerator enum.Method
	// SignatureBits replaces the signature length of SHJ or PTSJ.
	SignatureBits int
	// ElementOrder replaces the order of elements of PRETTI or PRETTIPlus.
	ElementOrder pretti.Order
	// Threads is the number of threads. Zero means all processors.
	Threads int

	// Progress, if set, is told now and then what fraction of the work is done.
	// Calls do not overlap.
	Progress func(fraction float64)
	// Stats, if set, is filled in when the call succeeds.
	Stats *Stats
}

// Stats says how a join was done.
type Stats struct {
	Pairs     int64     // how many were found; not all, for a question that can stop early
	Algorithm Algorithm // the one that ran; never Auto
	Threads   int
	Vector    string   // the instruction set of the inner loops: "avx512", "avx2" or "go"
	Kernels   []string // the algorithm's ways of comparing that were used, if it has several
}

func (o Options) op() Op { return cmp.Or(o.Op, Contains) }

func unknownOp(op Op) error { return fail.Option("Op", "unknown operator %q", op) }

// allowsMissing reports whether the contained set may have elements that the other lacks.
func (o Options) allowsMissing() bool {
	return o.MinContainment < 1 && (o.Missing > 0 || o.MinContainment > 0)
}

// isExact reports whether, in every pair, one set has all elements of the other.
func (o Options) isExact() bool { return !o.allowsMissing() && o.Distance == 0 }

func (o Options) slack() near.Slack { return near.NewSlack(o.Missing, o.MinContainment) }

// algorithm resolves Auto.
func (o Options) algorithm() Algorithm {
	switch {
	case cmp.Or(o.Algorithm, Auto) != Auto:
		return o.Algorithm
	case o.Enumerator != "":
		return SHJ
	}
	return Pivot
}

// usesFramework reports whether the join is package sigjoin's.
func (o Options) usesFramework() bool {
	return o.algorithm() == SHJ || o.algorithm() == PTSJ && cmp.Or(o.Enumerator, enum.ByPatricia) != enum.ByPatricia
}

// Check reports options that are out of range or do not go together. Every call
// that takes Options makes this check itself.
func (o Options) Check() error {
	op, a := o.op(), o.algorithm()
	containment, general := op == Contains || op == Within, a == Pivot || a == Nested
	switch {
	case !containment && op != Equal && op != Hamming:
		return unknownOp(op)
	case !slices.Contains([]Algorithm{Pivot, PTSJ, PRETTIPlus, PRETTI, SHJ, Nested}, a):
		return fail.Option("Algorithm", "unknown algorithm %q", a)
	case o.Distance < 0:
		return fail.Negative("Distance")
	case o.Missing < 0:
		return fail.Negative("Missing")
	case o.Limit < 0:
		return fail.Negative("Limit")
	case o.Threads < 0:
		return fail.Negative("Threads")
	case o.Distance > 0 && op != Hamming:
		return fail.Option("Distance", "a distance needs the operator hamming, not %s", op)
	case o.Missing > 0 && !containment:
		return fail.Option("Missing", "missing elements need the operator contains or within, not %s", op)
	case math.IsNaN(o.MinContainment) || o.MinContainment < 0 || o.MinContainment > 1:
		return fail.Option("MinContainment", "the least containment must be from 0 to 1, not %v", o.MinContainment)
	case o.MinContainment > 0 && !containment:
		return fail.Option("MinContainment", "a least containment needs the operator contains or within, not %s", op)
	case o.Proper && op == Equal:
		return fail.Option("Proper", "proper leaves out equal sets, and so every pair of the operator equal")
	case o.allowsMissing() && !general:
		return fail.Option("Algorithm", "the algorithm %s cannot allow missing elements; use auto", a)
	case !containment && !general && (a != PTSJ || o.usesFramework()):
		return fail.Option("Algorithm", "the algorithm %s cannot do the operator %s; use auto", a, op)
	case (o.Enumerator != "" || o.SignatureBits != 0) && a != SHJ && a != PTSJ:
		return fail.Option("Algorithm", "an enumerator or a signature length needs the algorithm shj or ptsj, not %s", a)
	case o.ElementOrder != "" && a != PRETTI && a != PRETTIPlus:
		return fail.Option("ElementOrder", "an element order needs the algorithm pretti or pretti+, not %s", a)
	}
	return cmp.Or(o.checkSelection(), signature.Check(o.SignatureBits))
}

var errNegativeTop = fail.Option("Top", "the number of top pairs cannot be negative")

// checkSelection checks the options that choose among the pairs.
func (o Options) checkSelection() error {
	switch {
	case o.Top < 0:
		return errNegativeTop
	case o.Per != "" && o.Per != R && o.Per != S:
		return fail.Option("Per", "unknown side %q", o.Per)
	case (o.Top == 0) != (o.Per == ""):
		return fail.Option("Top", "top and per need each other: so many pairs for each row of a side")
	case o.Covers && o.op() != Contains && o.op() != Within:
		return fail.Option("Covers", "covers need the operator contains or within, not %s", o.op())
	case o.Covers && o.allowsMissing():
		return fail.Option("Covers", "covers cannot allow missing elements, as those make no hierarchy")
	case o.Covers && !o.Self:
		return fail.Option("Covers", "covers are of one input, joined with itself")
	}
	return nil
}
