package sets

// A Block is a part of a join's result: every row in R pairs with every row in S.
// Both lists ascend and neither is empty. Each pair is in exactly one block.
//
// The lists belong to the join: a Sink must neither change nor keep them.
type Block struct {
	R, S []uint32
	// Shared, if it is above zero, is how many elements the sets of each pair have in common. A join
	// sets it only where it has counted them anyway.
	Shared int
}

// Pairs returns the number of pairs in the block.
func (b Block) Pairs() int64 { return int64(len(b.R)) * int64(len(b.S)) }

// A Sink receives the blocks that one thread of a join finds, in no set order.
// Returning false stops the whole join without an error; other threads may
// deliver a few more blocks to their own sinks before they notice.
type Sink func(Block) bool

// A Job is the contract between a join algorithm and whatever consumes its
// results. Every algorithm's package has a Join function that takes one.
type Job struct {
	// R and S are the relations to join.
	R, S *Relation

	// NewSink is called once for each thread, on the caller's goroutine, before
	// any block is delivered. Different sinks run at the same time.
	NewSink func() Sink

	// Threads is the number of threads. Zero means all processors.
	Threads int

	// Progress, if set, is told now and then what fraction of the work is done.
	// Calls do not overlap.
	Progress func(fraction float64)

	// SkipR and SkipS, if set, report the rows whose further pairs the consumer
	// does not need. They are hints that save work: such pairs may still be
	// delivered. Both must be safe for concurrent use.
	SkipR, SkipS func(row uint32) bool

	// OnlyCounts says that the sinks look only at the lengths of a block's lists. The join may
	// then put any rows in them.
	OnlyCounts bool
}
