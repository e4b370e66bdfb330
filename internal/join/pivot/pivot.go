// Package pivot is the tuned set-containment join.
//
//	stats, err := pivot.Join(ctx, sets.Job{R: r, S: s, NewSink: newSink})
//
// A set can only lie within the rows that hold its rarest element, its pivot. The
// join groups S by pivot, and compares each group's members with the group's
// candidates, the rows of R that hold the pivot. It goes through five steps, a
// file each:
//
//  1. rarity.go estimates how common each element is, from a sample of R.
//  2. signer.go decides which elements go into signatures, and how wide those are.
//     tail.go tells how much of a long row has to be read for that.
//  3. groups.go finds each set's pivot and signature, and sorts S into groups.
//     classify.go tells the light groups from the heavy ones.
//  4. stream.go reads R once. A row probes the light groups on the spot, and is
//     listed as a candidate of the heavy ones.
//  5. heavy.go joins each heavy group with its candidates, 512 at a time, as bit
//     columns: first of signatures and, if too many pairs survive those, of the
//     elements themselves (exact.go, head.go).
//
// Where R has few enough rows, sweep.go takes the place of the last three.
//
// The estimates steer only the speed. Every pair is decided on the sets.
package pivot

import (
	"context"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/sets"
)

// Stats says how a join was done.
type Stats struct {
	// Kernels names the ways of comparing that were used, out of "probe", "list",
	// "sieve", "matrix", "head" and "sweep". Later versions may have others.
	Kernels []string
}

// Join delivers every pair of rows with r ⊇ s.
func Join(ctx context.Context, job sets.Job) (Stats, error) { return defaults.join(ctx, job) }

// tuning holds the thresholds that choose between paths. Tests lower them, to
// force every path on tiny inputs.
type tuning struct {
	lightMembers int     // the most members of a light group
	lightPairs   int     // the most pairs, members × candidates, of a group that is light without a trial
	trialStride  int     // one row of R in this many tries the other small groups
	sampleAbove  int     // R is sampled if it has more elements than this
	mostSlots    int     // of the table of counts; a power of two
	longSet      int     // the mean size in S from which only the rows' tails may be read
	keys         int     // how many elements of a set should reach its signature
	falseMatches float64 // that a signature may leave for each set of S
	tileRows     int     // candidates in a tile
	patience     int     // survivors worth verifying, in percent of a tile's exact cost
	sortAbove    int     // steps, tiles × elements, from which a set gains by sharing its prefix
	headWords    int     // the widest bitmap of common elements
	largeClass   int     // equal sets from which their matches are gathered
	sweepBias    float64 // how many times the groups' estimated cost a sweep may have
	taskCost     int     // the least cost, in nanoseconds, of a part of a split group
}

var defaults = tuning{
	lightMembers: 64,
	lightPairs:   512,
	trialStride:  128,
	sampleAbove:  1 << 18,
	mostSlots:    1 << 20,
	longSet:      64,
	keys:         10,
	falseMatches: 0.5,
	tileRows:     simd.TileRows,
	patience:     100,
	sortAbove:    100,
	headWords:    mostHeadWords,
	largeClass:   64,
	sweepBias:    1,
	taskCost:     100_000,
}

// A join is the state that all steps and threads share.
type join struct {
	*engine.Run
	tuning
	rarity rarity
	signer signer
	groups groups
	sigs   []uint64     // of R's rows, if any group is heavy
	lists  [][][]uint32 // by part of R, then by heavy group: the candidates
	head   lazyHead
	used   [len(kernelNames)]atomic.Bool
}

type kernel int

const (
	probeKernel  kernel = iota // a row of R against the signatures of a light group
	listKernel                 // a set of one element matches all its candidates
	sieveKernel                // signature columns, then verification
	matrixKernel               // element columns, built by reading the candidates
	headKernel                 // element columns, transposed from bitmaps
	sweepKernel                // element columns of consecutive rows
)

var kernelNames = [...]string{"probe", "list", "sieve", "matrix", "head", "sweep"}

func (j *join) use(k kernel) {
	if !j.used[k].Load() {
		j.used[k].Store(true)
	}
}

func (t tuning) join(ctx context.Context, job sets.Job) (Stats, error) {
	run, err := engine.Start(ctx, job)
	if err != nil {
		return Stats{}, err
	}
	j := &join{Run: run, tuning: t}
	if j.do(j.estimateRarity, j.chooseSigner) && j.shouldSweep() {
		j.sweepR()
	} else {
		j.do(j.groupS, j.matchEmpty, j.streamR, j.joinHeavy)
	}
	var stats Stats
	for k, name := range kernelNames {
		if j.used[k].Load() {
			stats.Kernels = append(stats.Kernels, name)
		}
	}
	return stats, j.Err()
}

// do takes some steps, and reports whether there was any need to and time for all.
func (j *join) do(steps ...func()) bool {
	for _, step := range steps {
		if j.R.Len() == 0 || j.S.Len() == 0 || j.Stopped() {
			return false
		}
		step()
	}
	return !j.Stopped()
}

// matchEmpty pairs the empty sets of S, which have no pivot, with all of R.
func (j *join) matchEmpty() {
	if empty := j.groups.empty; len(empty) > 0 {
		j.use(listKernel)
		all := rel.Sequence(j.R.Len())
		sys.Parallel(j.Threads, func(worker int) {
			from, to := sys.NthPart(len(all), j.Threads, worker)
			j.Emit(worker, all[from:to], empty)
		})
	}
}

// The shares of the progress that the long steps stand for.
const (
	groupShare  = 0.1
	streamShare = 0.2
	heavyShare  = 1 - groupShare - streamShare
)
