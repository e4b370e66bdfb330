package scjoin

import (
	"github.com/scjoin/scjoin/enum"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/pretti"
	"github.com/scjoin/scjoin/sets"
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
	// Meaning, if set, lets the containing set meet elements that it does not hold. A score, and what is
	// missing, go by what is met. Two sets are equal if each meets the other.
	Meaning *sets.Meaning
	// Excludes names a column of the contained side, with elements that must not be met. Columns are those
	// that the relations were read with: see Columns and Lists in package setio.
	Excludes string
	// Where has comparisons that must all hold, such as "r.pay <= s.budget" and "r.city != 'Oslo'". Two
	// numbers compare as numbers, and all else as text. NULL fails.
	Where []string
	// Unique keeps the pairs whose containing set is a table's column without repeats. See CountValues in
	// package setio.
	Unique bool

	// Top, unless it is zero, keeps only so many of the best pairs of each row of the side
	// Per: by score, then by the number of shared elements, then the earlier row. A pair's
	// score is the fraction of the contained set that the other has, and 1 if that set is
	// empty. The contained set is r under Within, and otherwise s.
	Top int
	Per Side
	// Rank replaces that order by keys with commas between them: "score", "shared", "narrow" for the
	// container that meets the fewest elements, "has:COLUMN" for the one that meets the most of that list,
	// and "r.COLUMN" for the larger value or "-r.COLUMN" for the smaller. Last comes the earlier row.
	Rank string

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
	Vector    string   // the instruction set of the inner loops: "avx512", "avx2", "neon" or "go"
	Kernels   []string // the algorithm's ways of comparing that were used, if it has several
}

// Check reports options that are out of range or do not go together. Every call
// that takes Options makes this check itself.
func (o Options) Check() error {
	_, _, err := o.split(question.Pairs, "")
	return err
}
