package bsp

import (
	"cmp"
	"context"
	"slices"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bsp/superstep"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/sys"
)

// A backEnd carries chunks from one superstep to the next.
type backEnd interface {
	// post serves a part, for one worker.
	post(worker int, part uint32) superstep.Post
	// barrier makes what was sent ready to be received.
	barrier()
}

func check[S, M any](ctx context.Context, program Program[S, M], opts Options) error {
	if program == nil {
		return fail.Nil("program")
	}
	if len(opts.Tau) > 0 {
		return fail.Option("Tau", "not supported: {Tau} in a superstep program")
	}
	return cmp.Or(superstep.Check[S, M](), opts.Check(graph.Full), fail.Context(ctx))
}

// loop runs supersteps until the program is done.
func loop[S, M any](program Program[S, M], setting superstep.Setting, b backEnd, opts Options) (steps []Step, err error) {
	compute := func(u *superstep.Unit[S, M], messages []M) { program.Compute((*Unit[S, M])(u), messages) }
	combiner, _ := program.(Combiner[M])
	units := make([]*superstep.Unit[S, M], opts.Threads)
	for i := range units {
		units[i] = superstep.NewUnit(setting, compute, combiner)
	}
	var last superstep.Step
	for len(steps) == 0 || !program.Done(slices.Clip(steps)) {
		parts := make([]superstep.Step, setting.Parts)
		failures := make([]error, setting.Parts)
		sys.ParallelFor(opts.Threads, len(parts), func(worker, part int) bool {
			parts[part], failures[part] = units[worker].Run(len(steps), last.Sum, uint32(part), b.post(worker, uint32(part)))
			return failures[part] == nil
		})
		if err := cmp.Or(setting.Ctx.Err(), cmp.Or(failures...)); err != nil {
			return nil, err
		}
		b.barrier()
		last = superstep.Step{}
		for _, part := range parts {
			last.Add(part)
		}
		steps = append(steps, Step(last))
		if opts.Progress != nil {
			opts.Progress(len(steps) - 1)
		}
	}
	return steps, nil
}

// partsForAThread lets the threads even out their work.
const partsForAThread = 4

// rangesOf returns a layout in which each part is one range of 2^shift nodes.
func rangesOf(nodes, shift int) superstep.Layout {
	return superstep.Layout{Nodes: uint32(nodes), Parts: uint32(nodes>>shift + 1), Shift: uint32(shift)}
}

// eachState gives visit the states of one part after another.
func eachState(layout superstep.Layout, b backEnd, visit func(states []byte) error) error {
	for part := range layout.Parts {
		err := b.post(0, part).Receive(func(c superstep.Chunk) error {
			if c.Kind != superstep.States {
				return nil
			}
			return visit(c.Data)
		})
		if err != nil {
			return err
		}
	}
	return nil
}
