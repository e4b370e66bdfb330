package question

import (
	"cmp"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
)

// This file has the options that say how a join is done. They never change its answer.

// An Algorithm is a way to compute a join.
type Algorithm string

// The algorithms, as package scjoin describes them.
const (
	Auto       Algorithm = "auto"
	Pivot      Algorithm = "pivot"
	PTSJ       Algorithm = "ptsj"
	PRETTIPlus Algorithm = "pretti+"
	PRETTI     Algorithm = "pretti"
	SHJ        Algorithm = "shj"
	Nested     Algorithm = "nested"
)

// Algorithms are those that Auto may stand for.
var Algorithms = []Algorithm{Pivot, PTSJ, PRETTIPlus, PRETTI, SHJ, Nested}

// An Enumerator is a way to list the subsets of a signature.
type Enumerator string

// The enumerators, as package enum describes them.
const (
	ByFilter   Enumerator = "filter"
	ByJump     Enumerator = "jump"
	ByTrie     Enumerator = "trie"
	ByPatricia Enumerator = "patricia"
)

// An ElementOrder is the order of the elements in PRETTI's tree.
type ElementOrder string

// The orders, as package pretti describes them.
const (
	RareFirst     ElementOrder = "rare"
	FrequentFirst ElementOrder = "frequent"
	Natural       ElementOrder = "natural"
)

// A Strategy is a way to split a join on disk.
type Strategy string

// The strategies, as package extmem describes them.
const (
	Cheapest    Strategy = "auto"
	ByBlock     Strategy = "block"
	ByElement   Strategy = "element"
	BySignature Strategy = "signature"
)

// Chosen returns the algorithm that runs, which is never Auto.
func (q Question) Chosen() Algorithm {
	switch {
	case cmp.Or(q.Algorithm, Auto) != Auto:
		return q.Algorithm
	case q.Enumerator != "":
		return SHJ
	}
	return Pivot
}

// UsesFramework reports whether the join is package sigjoin's.
func (q Question) UsesFramework() bool {
	return q.Chosen() == SHJ || q.Chosen() == PTSJ && cmp.Or(q.Enumerator, ByPatricia) != ByPatricia
}

// checkMethod reports an algorithm or a setting of one that does not suit the question.
func (q Question) checkMethod() error {
	a := q.Chosen()
	isGeneral := a == Pivot || a == Nested
	hasSymmetric := isGeneral || a == PTSJ && !q.UsesFramework()
	switch {
	case !slices.Contains(Algorithms, a):
		return fail.Option("Algorithm", "unknown algorithm %q", a)
	case q.Threads < 0:
		return fail.Negative("Threads")
	case q.AllowsMissing() && !q.IsOverlap() && !isGeneral:
		return fail.Option("Algorithm", "the algorithm %s cannot allow missing elements; use auto", a)
	case q.IsSymmetric() && !hasSymmetric, q.IsOverlap() && !isGeneral:
		return fail.Option("Algorithm", "the algorithm %s cannot do the operator %s; use auto", a, q.Op)
	case (q.Enumerator != "" || q.SignatureBits != 0) && a != SHJ && a != PTSJ:
		return fail.Option("Algorithm", "an enumerator or a signature length needs the algorithm shj or ptsj, not %s", a)
	case q.ElementOrder != "" && a != PRETTI && a != PRETTIPlus:
		return fail.Option("ElementOrder", "an element order needs the algorithm pretti or pretti+, not %s", a)
	}
	return CheckSignatureBits(q.SignatureBits)
}

// MaxSignatureBits is the longest signature that a user may ask for.
const MaxSignatureBits = 1 << 16

// CheckSignatureBits reports whether a length that a user asked for is in range. Zero is the default.
func CheckSignatureBits(bits int) error {
	if bits < 0 || bits > MaxSignatureBits {
		return fail.Option("SignatureBits", "a signature has 1 to %d bits, not %d", MaxSignatureBits, bits)
	}
	return nil
}
