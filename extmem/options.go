package extmem

import (
	"cmp"
	"slices"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/disk"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
)

// A Strategy is a way to split a join.
type Strategy = question.Strategy

// The strategies. Each ends in joins of blocks that fit the budget.
const (
	Auto        = question.Cheapest    // in memory if that fits, and else the cheapest by an estimate
	ByBlock     = question.ByBlock     // every block of R with every block of S
	ByElement   = question.ByElement   // partitions by each set's rarest element
	BySignature = question.BySignature // partitions by a trie of partial signatures
)

// A Spelling says whether variants, such as Go and go or 1.0 and 1, are one element.
type Spelling = question.Spelling

// The spellings.
const (
	LooseSpelling = question.LooseSpelling // they are
	ExactSpelling = question.ExactSpelling // they are not
)

// Options adjust a join. The zero value uses the memory that there is.
type Options struct {
	// Join is the question and the algorithm. With Self, the source s is not read.
	// Its Progress and Stats are not used; see those below.
	Join scjoin.Options
	// Compare elements without regard to letter case.
	IgnoreCase bool `flag:"ignore-case" group:"Reading"`

	// Whether spellings that differ only in letter case, width, invisible characters, spacing or the form of a
	// number are one element, key or ID (loose), or not (exact).
	//
	// Without it they differ, and a join is refused if most of the elements that it finds nowhere have such a variant.
	Spelling Spelling `flag:"spelling RULE" group:"Reading" of:"loose exact"`

	// NeedSets keeps the sets in the tables of pairs that are sorted or resumed.
	// Otherwise those may have only the IDs. It also leaves room in the budget for the
	// text of the sets, so set it if you look at them.
	NeedSets bool

	// Stay within so much memory, such as 256MiB, and use the disk where that helps.
	//
	// It is in bytes. Zero is three quarters of what the machine or the container has free.
	Memory int64 `flag:"memory SIZE" group:"Resources" for:"-beam" kind:"size"`
	// The way to split a join on disk. Any but auto uses the disk even for a small input.
	Strategy question.Strategy `flag:"strategy WAY" group:"Algorithms" default:"auto"`
	// TempDir is where the working files go. The default is the system's place.
	TempDir string `like:"question.Reading.TempDir"`
	// Keep the work in this folder, so that the same call goes on after an interruption.
	//
	// It is an error if the inputs or the options have changed since.
	Resume string `flag:"resume DIR" group:"Resources" kind:"folder" is:"neutral"`

	// Progress, if set, is told now and then how far a phase of the work has come.
	// Calls do not overlap.
	Progress func(phase string, fraction float64)
	// Note, if set, is given what a person should be told about the inputs.
	Note func(fault.Note)
	// Defer, if set, is given the function that removes the folder of Resume, which the call then leaves. So
	// the work is not lost if the result cannot be stored.
	Defer func(remove func())
	// Stats, if set, is filled in when the call succeeds.
	Stats *Stats

	tuning tuning
}

// tuning is what tests set, to reach the paths of large inputs and failing disks.
type tuning struct {
	working int64 // replaces the budget's working memory
	fault   func(*spill.Dir) error
}

// Stats says how a join was done: that of scjoin (Join), the rows (RRows, SRows) and the times (Loading, Joining).
// For a join on disk it also has the Strategy, Partitions, Joins, Resumed, Replication, BytesWritten and BytesRead.
type Stats = disk.Stats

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
	_, err := o.Spelling.Folding(o.IgnoreCase)
	return cmp.Or(err, o.Join.Check())
}
