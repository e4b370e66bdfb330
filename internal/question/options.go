package question

import (
	"math"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/sets"
)

// Options adjust a join. The zero value finds r ⊇ s on all processors.
type Options struct {
	// What must hold: r ⊇ s, r ⊆ s, r = s, that few elements are in only one of the two, or that they share some.
	//
	// Overlap and jaccard give the same pairs. The score is the fraction of s that r has, or of their union that both have.
	Op Op `flag:"op OPERATOR" group:"Question" for:"join beam" default:"contains"`

	// Under hamming, at most N elements are in only one of the sets.
	Distance int `flag:"distance N" group:"Question" for:"join beam"`

	// The contained set may have up to K elements that the other lacks.
	Missing int `flag:"missing K" group:"Question" for:"join beam"`

	// The other set must have at least the fraction F of the contained one.
	//
	// It counts as its shortest decimal, so 7 of 10 elements meet 0.7. In Go, zero is no rule at all,
	// and so is a Missing of zero beside it. If both are above zero, both must hold.
	MinContainment float64 `flag:"min-containment F" group:"Question" for:"join beam" kind:"fraction"`

	// The sets must share at least N elements.
	MinShared int `flag:"min-shared N" group:"Question" for:"join beam"`
	// Under jaccard, the score must be at least F.
	//
	// It counts as its shortest decimal.
	MinSimilarity float64 `flag:"min-similarity F" group:"Question" for:"join beam" kind:"fraction"`

	// Keep the K best pairs of each row of the side {Per}.
	//
	// Unless Rank says otherwise, they go by score, then by the number of shared elements, then the earlier
	// row. A pair's score is the fraction of the contained set that the other has, and 1 if that set is
	// empty. The contained set is r under Within, and otherwise s.
	Top int `flag:"top K" group:"Question" for:"join beam"`

	// The side, r or s, for whose rows {Top} counts.
	Per Side `flag:"per SIDE" group:"Question" for:"join beam" kind:"side"`

	// Of one input, keep the proper pairs that have no row's set between them.
	//
	// It needs Self.
	Covers bool `flag:"covers" group:"Question" for:"join"`

	// Leave out the pairs of equal sets.
	Proper bool `flag:"proper" group:"Question" for:"join beam"`

	// Self leaves out each row's pair with itself. Both relations must be the same.
	Self bool

	// Meaning, if set, lets the containing set meet elements that it does not hold. A score, and what is
	// missing, go by what is met. Two sets are equal if each meets the other.
	Meaning *sets.Meaning

	// A column of the contained row, which lists elements that must not be met.
	//
	// The relations must have been read with the columns that the conditions name: see Columns and
	// Lists in package setio.
	Excludes string `flag:"excludes COLUMN" group:"Conditions" for:"join beam" kind:"columns"`

	// Keep the pairs for which a comparison such as 'r.pay <= s.budget' holds. It may be repeated.
	//
	// It compares values: numbers, dates, times, durations, booleans or text. NULL fails.
	Where []string `flag:"where COMPARISON" group:"Conditions" for:"join beam"`

	// The order for {Top}, best first: score, shared, narrow, has:COLUMN, r.COLUMN, or -r.COLUMN for the
	// smaller value. Commas separate the keys. Without it, the order is score,shared.
	//
	// The key narrow is for the container that meets the fewest elements, and has:COLUMN for the one that
	// meets the most of that list. Last comes the earlier row.
	Rank string `flag:"rank KEYS" group:"Conditions" for:"join beam" kind:"columns"`

	// With {ByColumn}, keep the pairs whose containing column has no repeats: the foreign keys.
	//
	// See CountValues in package setio.
	Unique bool `flag:"unique" group:"Conditions" for:"join"`

	// Give at most N pairs.
	//
	// In Go, zero is no limit.
	Limit int64 `flag:"limit N" group:"Result" for:"join"`

	// Give the pairs in row order of R, then of S. Otherwise the order may vary.
	//
	// They then come to one sink. The memory does not grow with the number of pairs, as R is joined in parts.
	Sort bool `flag:"sort" group:"Result" for:"join"`

	// Concurrent lets several threads call Join's callback at once. Those that are
	// under way may call it a few more times after one call has returned false.
	Concurrent bool

	// The way to compute the join.
	Algorithm Algorithm `flag:"algo ALGORITHM" group:"Algorithms" for:"-beam" default:"auto"`

	// The subset enumerator of shj or ptsj.
	//
	// With Auto, it selects SHJ.
	Enumerator Enumerator `flag:"enum ENUMERATOR" group:"Algorithms" for:"-beam"`

	// The signature length of shj or ptsj. Without it, the sizes of the sets decide.
	SignatureBits int `flag:"signature-bits N" group:"Algorithms" for:"-beam"`

	// The order of the elements in pretti and pretti+. Without it, the rare ones come first.
	ElementOrder ElementOrder `flag:"element-order ORDER" group:"Algorithms" for:"-beam" is:"neutral"`

	// Use N threads, in place of all processors.
	Threads int `flag:"threads N" group:"Resources" for:"-beam" is:"neutral"`

	// Progress, if set, is told now and then what fraction of the work is done.
	// Calls do not overlap.
	Progress func(fraction float64) `json:"-" beam:"-"`

	// Stats, if set, is filled in when the call succeeds.
	Stats *Stats `json:"-" beam:"-"`
}

// Stats says how a join was done.
type Stats struct {
	Pairs     int64     // how many were found; not all, for a question that can stop early
	Algorithm Algorithm // the one that ran; never Auto
	Threads   int
	Vector    string   // the instruction set of the inner loops: "avx512", "avx2", "neon" or "go"
	Kernels   []string // the algorithm's ways of comparing that were used, if it has several
}

// Check reports options that are out of range or do not go together. Every call
// that takes Options makes this check itself.
func (o Options) Check() error {
	_, err := New(o, Pairs, "")
	return err
}

// Settle makes the options mean what a command line said. There, unlike in Go, a zero that is given is a rule.
func Settle(o *Options, isGiven func(flag string) bool) error {
	hasMissing, hasFraction := isGiven("missing"), isGiven("min-containment")
	switch {
	case isGiven("top") && o.Top == 0:
		return fail.Option("Top", "{Top} must be at least 1")
	case hasFraction && o.Op != Contains && o.Op != Within:
		return fail.Option("MinContainment", "{MinContainment} needs {Op} contains or within")
	case isGiven("min-similarity") && o.Op != Jaccard:
		return fail.Option("MinSimilarity", "{MinSimilarity} needs {Op=jaccard}")
	case (o.Op == Hamming) != isGiven("distance"):
		return fail.Option("Distance", "{Op=hamming} and {Distance} need each other")
	case hasFraction && hasMissing && o.Missing == 0:
		o.MinContainment = 1
	case hasFraction && !hasMissing && o.MinContainment == 0:
		o.Missing = math.MaxInt32
	}
	return nil
}

// A Selection is how a command line chooses the kind of result. Go and Python have a function for each.
type Selection struct {
	// Give only the number of pairs.
	Count bool `flag:"count" group:"Result" for:"join beam" is:"shell"`

	// Give each row of a side, r or s, with its number of pairs.
	CountBy Side `flag:"count-by SIDE" group:"Result" for:"join beam" kind:"side" is:"shell"`

	// Give the rows of a side that are in a pair.
	Matched Side `flag:"matched SIDE" group:"Result" for:"join beam" kind:"side" is:"shell"`

	// Give the rows of a side that are in no pair.
	Unmatched Side `flag:"unmatched SIDE" group:"Result" for:"join beam" kind:"side" is:"shell"`
}

// Result returns the kind of result, and the side whose rows it is about. Each kind has the name of its flag.
func (s Selection) Result() (result Result, side Side, err error) {
	result = Pairs
	if s.Count {
		result = Count
	}
	for i, of := range []Side{s.CountBy, s.Matched, s.Unmatched} {
		if of == "" {
			continue
		}
		next := []Result{CountBy, Matched, Unmatched}[i]
		if result != Pairs {
			return "", "", fail.Argument("%v and %v cannot be used together", result.Mention(), next.Mention())
		}
		result, side = next, of
	}
	return result, side, nil
}
