package extmem

import (
	"cmp"
	"math"
	"slices"
	"time"

	xplan "github.com/scjoin/scjoin/internal/join/plan"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/enum"
	"github.com/scjoin/scjoin/internal/spill/intake"
	"github.com/scjoin/scjoin/internal/spill/spool"
	"github.com/scjoin/scjoin/internal/sys/budget"
	"github.com/scjoin/scjoin/internal/sys/fail"
)

// A Strategy is a way to split a join.
type Strategy string

// The strategies. Each ends in joins of blocks that fit the budget.
const (
	Auto        Strategy = "auto"      // in memory if that fits, and else the cheapest by an estimate
	ByBlock     Strategy = "block"     // every block of R with every block of S
	ByElement   Strategy = "element"   // partitions by each set's rarest element
	BySignature Strategy = "signature" // partitions by a trie of partial signatures
)

// Options adjust a join. The zero value uses the memory that there is.
type Options struct {
	// Join is the question and the algorithm. With Self, the source s is not read.
	// Its Progress and Stats are not used; see those below.
	Join scjoin.Options
	// IgnoreCase compares elements without regard to letter case.
	IgnoreCase bool
	// NeedSets keeps the sets in the tables of pairs that are sorted or resumed.
	// Otherwise those may have only the IDs. It also leaves room in the budget for the
	// text of the sets, so set it if you look at them.
	NeedSets bool

	// Memory is the budget in bytes. Zero is three quarters of what the machine or
	// the container has free.
	Memory int64
	// Strategy is Auto if it is empty. Any other uses the disk even for a small input.
	Strategy Strategy
	// TempDir is where the working files go. The default is the system's place.
	TempDir string
	// Resume names a folder for the working files that is kept if the call does not
	// finish. The same call then goes on from there. It is an error if the inputs or
	// the options have changed.
	Resume string

	// Progress, if set, is told now and then how far a phase of the work has come.
	// Calls do not overlap.
	Progress func(phase string, fraction float64)
	// Note, if set, is given what a person should be told about the inputs.
	Note func(message string)
	// Stats, if set, is filled in when the call succeeds.
	Stats *Stats
}

// Stats says how a join was done.
type Stats struct {
	Join         scjoin.Stats
	RRows, SRows int64
	Loading      time.Duration // until the inputs were read
	Joining      time.Duration // from then on

	// The rest is zero for a join in memory.
	Strategy                Strategy
	Partitions              int
	Joins                   int     // of two blocks, in memory
	Resumed                 int     // the joins that an earlier call had done
	Replication             float64 // how often a row of the containing side was joined, on average
	BytesWritten, BytesRead int64   // of working files
}

// Check reports options that are out of range or do not go together.
func (o Options) Check() error {
	if !slices.Contains([]Strategy{"", Auto, ByBlock, ByElement, BySignature}, o.Strategy) {
		return fail.Option("Strategy", "unknown strategy %q", o.Strategy)
	}
	if o.Memory != 0 {
		if _, err := budget.New(o.Memory, 1); err != nil {
			return err
		}
	}
	return o.Join.Check()
}

func (o Options) rule() xplan.Rule {
	slack := o.Join.Missing + o.Join.Distance
	switch fraction := o.Join.MinContainment; {
	case fraction == 1:
		slack = 0
	case fraction > 0 && slack == 0:
		slack = math.MaxInt32 // a long enough set may lack any number
	}
	return xplan.Rule{Slack: slack, Symmetric: o.Join.Op == scjoin.Equal || o.Join.Op == scjoin.Hamming}
}

// weights returns what a row and an element take in memory, with the algorithm's
// indexes. They follow from the "memory" sweep of scjoin bench, with a margin.
func (o Options) weights(threads int) spool.Weights {
	w := intake.DefaultWeights
	switch a := cmp.Or(o.Join.Algorithm, scjoin.Auto); {
	case o.Join.Enumerator == enum.ByTrie:
		w = spool.Weights{Row: 160 + 20*int64(o.Join.SignatureBits), Element: 320}
	case a == scjoin.PTSJ || a == scjoin.SHJ || o.Join.Enumerator != "":
		w = spool.Weights{Row: 160 + int64(o.Join.SignatureBits)/3, Element: 14}
	case a == scjoin.PRETTIPlus:
		w = spool.Weights{Row: 200, Element: 24}
	case a == scjoin.PRETTI:
		w = spool.Weights{Row: 160, Element: 80}
	case o.rule() != xplan.Rule{} || o.Join.Proper:
		w = spool.Weights{Row: 80, Element: 12}
	}
	w.Row += 4*int64(threads) + o.topWeight()
	return w
}
