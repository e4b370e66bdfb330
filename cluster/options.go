package cluster

import (
	"cmp"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bsp/programs"
	"github.com/scjoin/scjoin/internal/disk"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/option"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/sys"
)

// Options adjust a join or a graph program.
type Options struct {
	// Join is the question. With Self, the side s is not used. If it is a near one, each side is copied
	// about as many times as the square root of the partitions.
	Join scjoin.Options

	// Split the work into about N parts, or more if the memory needs them. Without it, there are 8.
	Partitions int `flag:"partitions N"`

	// The memory of one bundle on a worker. Without it, that is 1GiB.
	Memory int64 `flag:"memory SIZE" kind:"size"`

	// ShowRColumns and ShowSColumns are written after each ID, as in setio.WriteOptions. Like those that the
	// conditions of Join name, they must be among the Columns that were read.
	ShowRColumns, ShowSColumns string

	// Direction is that of a graph's edges, as in package graph.
	Direction graph.Direction `like:"graph.Options.Direction"`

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
	q, _ := question.New(o.Join, result, side) // a worker reports that, which fails the job
	return job{q, o}
}

// Check reports options that are out of range or do not go together.
func (o Options) Check() error { return o.job(question.Pairs, "").check() }

func (o Options) checkWork() error {
	switch {
	case o.Partitions < 0 || o.Partitions > disk.MostGridPartitions:
		return fail.Option("Partitions", "the number of partitions must be from 1 to %d", disk.MostGridPartitions)
	case o.memory() < sys.LeastBudget:
		return fail.Option("Memory", "the memory must be at least %s", sys.FormatSize(sys.LeastBudget))
	}
	return graph.Options{Direction: o.Direction}.Check(0)
}

// FlagsOption is the key of a pipeline option. If that is set, workers name options by their flags.
const FlagsOption = "scjoin_flags"

// worded returns a message as the caller knows the options. Between workers it travels only as text.
func worded(text message.Text) string {
	if beam.PipelineOptions.Get(FlagsOption) != "" {
		return text.In(option.AsFlags)
	}
	return text.String()
}

// wordError does that to the error of a DoFn.
func wordError(err *error) {
	if *err != nil {
		*err = fail.Reworded(*err, message.Of("%s", worded(message.OfError(*err))))
	}
}
