package graph

import (
	"cmp"

	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/fail"
)

// Full is the depth that means: until nothing changes.
const Full = -1

// A Direction says which edges describe a node.
type Direction string

// The directions.
const (
	Forward  Direction = "forward"  // the edges from it; the default
	Backward Direction = "backward" // the edges into it
	Both     Direction = "both"     // both, told apart
)

// Options adjust the computing of a partition.
type Options struct {
	// The way to follow edges, if not forward.
	Direction Direction `flag:"direction WAY" for:"bisim sim trace compare beam"`
	// Threads is the number of threads. Zero means all processors. It does not change the result.
	Threads int `like:"question.Options.Threads"`
	// Memory bounds, in bytes, the structures that can be far larger than the graph:
	// simulation's preorder, and trace equivalence's sets of nodes. Past it comes an
	// error. Zero is three quarters of what the machine has free.
	Memory int64 `like:"extmem.Options.Memory"`
	// Progress, if set, is told of each round when it is done.
	Progress func(round int)
	// Take the edges with this label for silent steps, which cannot be observed. It may be repeated.
	//
	// All such labels are one. Bisimulation is then branching bisimulation, blind to divergence, and simulation
	// and traces are weak. A step between nodes with different labels is not silent. The depth must be Full
	// and the direction Forward, and the graph must be in memory.
	Tau []string `flag:"tau LABEL" for:"bisim sim trace compare"`
}

// Check reports what is wrong with the options or with a depth k.
func (o Options) Check(k int) error {
	switch {
	case o.Direction != "" && o.Direction != Forward && o.Direction != Backward && o.Direction != Both:
		return fail.Option("Direction", "unknown direction %q", o.Direction)
	case k < Full:
		return fail.Argument("the depth cannot be negative, unless it is graph.Full")
	case len(o.Tau) > 0 && k != Full:
		return fail.Option("Tau", "not supported: {Tau} with a depth, as any number of silent steps may come before an edge")
	case len(o.Tau) > 0 && cmp.Or(o.Direction, Forward) != Forward:
		return fail.Option("Tau", "not supported: {Tau} with {Direction=%s}", o.Direction)
	case o.Threads < 0:
		return fail.Negative("Threads")
	case o.Memory < 0:
		return fail.Negative("Memory")
	}
	return nil
}

// A Partition gives each node a class. Classes are numbered from 0 in the order of
// their first nodes. Its methods for users are:
//
//	NumClasses() int
//	Class(node int) int  // or -1 if there is no such node
//	Size(class int) int  // or -1 if there is no such class
//	Rounds() []Round     // from round 0, which sorts the nodes by label
type Partition = digraph.Partition

// A Round is one step of a refinement: the Classes after it, its Time, and on disk its BytesWritten and BytesRead.
type Round = digraph.Round
