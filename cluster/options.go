package cluster

import (
	"cmp"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bsp/programs"
	"github.com/scjoin/scjoin/internal/disk"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/sys"
)

// Options adjust a join or a graph program.
type Options struct {
	// Partitions is about how many parts to split the join into. There are more if
	// Memory needs them. Zero means 8.
	Partitions int

	// Memory is the budget, in bytes, of one bundle on a worker. Zero means 1 GiB.
	Memory int64

	// Missing and MinContainment make a join near, as in package scjoin. Each side is then
	// copied about as many times as the square root of the partitions.
	Missing        int
	MinContainment float64

	// Direction is that of a graph's edges, as in package graph.
	Direction graph.Direction

	// These are as in package scjoin too. A Distance makes a join near. With Self, the side s is not used.
	Op       scjoin.Op
	Distance int
	Proper   bool
	Self     bool
	Top      int
	Per      scjoin.Side

	tuning tuning // the defaults, if it is zero
}

// tuning holds the sizes of the work. Tests lower them, to reach the paths of large inputs.
type tuning struct {
	ShardBytes   int    // keeps a file below the 5 GB that S3 can rename
	BlockLinks   int    // of a block of a graph
	StretchNodes int    // whose names travel together
	HelperEdges  uint64 // about how many edges a helper takes over
	HubDegree    int
}

func (o Options) sizes() tuning {
	return cmp.Or(o.tuning, tuning{
		ShardBytes: 4 << 30, BlockLinks: 1 << 18, StretchNodes: 1 << 20, HelperEdges: 512, HubDegree: programs.UsualHubDegree,
	})
}

const defaultPartitions, defaultMemory = 8, 1 << 30

func (o Options) partitions() int {
	return min(max(cmp.Or(o.Partitions, defaultPartitions), 1), disk.MostGridPartitions)
}

func (o Options) memory() int64 { return cmp.Or(o.Memory, defaultMemory) }

// working returns the memory for two blocks and their join. The rest is the runner's, and the output's.
func (o Options) working() int64 { return o.memory() * 2 / 3 }

func (o Options) output(prefix string) output { return output{prefix, o.sizes().ShardBytes} }

func (o Options) job(result question.Result, side scjoin.Side) job {
	q := question.Question{
		Op: question.Op(o.Op), Distance: o.Distance, Missing: o.Missing, MinContainment: o.MinContainment,
		Proper: o.Proper, Self: o.Self, Top: o.Top, Per: question.Side(o.Per),
	}
	return job{q.For(result, question.Side(side)), o}
}

// Check reports options that are out of range or do not go together.
func (o Options) Check() error {
	switch {
	case o.Partitions < 0 || o.Partitions > disk.MostGridPartitions:
		return fail.Option("Partitions", "the number of partitions must be from 1 to %d", disk.MostGridPartitions)
	case o.memory() < sys.LeastBudget:
		return fail.Option("Memory", "the memory must be at least %s", sys.FormatSize(sys.LeastBudget))
	}
	return cmp.Or(o.job(question.Pairs, "").Question.Check(question.Cluster), graph.Options{Direction: o.Direction}.Check(0))
}
