package extmem

import (
	"slices"
	"time"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/internal/join/front"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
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

	tuning tuning
}

// tuning is what tests set, to reach the paths of large inputs and failing disks.
type tuning struct {
	working int64 // replaces the budget's working memory
	fault   func(*spill.Dir) error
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
	Joins                   int     // of two blocks, in memory; fewer than planned if the answer needed no more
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
		if _, err := sys.NewBudget(o.Memory, 1); err != nil {
			return err
		}
	}
	return o.Join.Check()
}

func (o Options) split(result question.Result, side scjoin.Side) (question.Question, join.Method, error) {
	return front.Options[scjoin.Op, scjoin.Side, scjoin.Algorithm, scjoin.Stats](o.Join).Split(result, side)
}
