package cluster

import (
	"context"
	"maps"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/zeebo/xxh3"

	"github.com/scjoin/scjoin/internal/file/rowfile"
)

func init() {
	beam.RegisterDoFn(&routeFn{})
	register.Emitter2[int, Block]()
}

// A router finds the partitions of rows. Its answer depends on nothing but the plan
// and the row, so it is the same in any bundle and in any attempt.
type router struct {
	plan
	containers bool // the rows are of R
	grids      []int32
	id         []byte
}

// gridsOf returns the numbers of a set's grids, among which may be 0 for none.
func (r *router) gridsOf(set []uint64) []int32 {
	if r.containers {
		r.grids = append(r.grids[:0], r.GridOf[emptySlot])
		for _, h := range set {
			if g := r.GridOf[r.Sketch.Slot(h)]; g != 0 && g != r.grids[len(r.grids)-1] {
				r.grids = append(r.grids, g)
			}
		}
		slices.Sort(r.grids)
	} else {
		r.grids = append(r.grids[:0], r.GridOf[pivotSlot(r.Sketch, set)])
	}
	return slices.Compact(r.grids)
}

func (r *router) targets(dst []int, rows *rowfile.Rows, i int, set []uint64) []int {
	r.id = append(r.id[:0], rows.IDs.Text(r.id[:0], i)...)
	spread := int(xxh3.HashSeed(r.id, uint64(rows.Numbers[i])) >> 33)
	for _, number := range r.gridsOf(set) {
		if number == 0 {
			continue
		}
		g := r.Grids[number-1]
		first := g.First + spread%g.S
		step := g.S
		n := g.R
		if r.containers {
			first = g.First + spread%g.R*g.S
			step = 1
			n = g.S
		}
		for k := range n {
			dst = append(dst, first+k*step)
		}
	}
	return dst
}

// routeFn sorts a bundle's rows into blocks for each partition.
type routeFn struct {
	Options    Options
	Containers bool

	router   router
	hasMarks bool
	waiting  map[int]*rowfile.Rows
	bytes    int64 // of all that are waiting
}

func (f *routeFn) StartBundle(_ context.Context, p plan, _ func(int, Block)) {
	f.router = router{plan: p, containers: f.Containers}
	f.waiting = map[int]*rowfile.Rows{}
	f.bytes = 0
}

func (f *routeFn) ProcessElement(ctx context.Context, block Block, p plan, emit func(int, Block)) error {
	const waitingShare = 8
	var (
		targets      []int
		read, routed int64
	)
	f.hasMarks = f.hasMarks || block.hasMarks
	err := block.eachSet(func(rows *rowfile.Rows, i int, set []uint64) error {
		targets = f.router.targets(targets[:0], rows, i, set)
		read++
		routed += int64(len(targets))
		for _, target := range targets {
			if err := f.add(target, rows, i, emit); err != nil {
				return err
			}
		}
		if f.bytes > f.Options.memory()/waitingShare {
			return f.FinishBundle(ctx, p, emit)
		}
		return nil
	})
	side := "s"
	if f.Containers {
		side = "r"
	}
	beam.NewCounter(Namespace, side+"_rows").Inc(ctx, read)
	beam.NewCounter(Namespace, side+"_routed").Inc(ctx, routed)
	return err
}

func (f *routeFn) add(target int, rows *rowfile.Rows, i int, emit func(int, Block)) error {
	waiting := f.waiting[target]
	if waiting == nil {
		waiting = &rowfile.Rows{}
		f.waiting[target] = waiting
	}
	before := waiting.Bytes()
	waiting.Append(rows, i)
	f.bytes += int64(waiting.Bytes() - before)
	if waiting.Bytes() < blockBytes {
		return nil
	}
	return f.send(target, emit)
}

func (f *routeFn) send(target int, emit func(int, Block)) error {
	rows := f.waiting[target]
	delete(f.waiting, target)
	f.bytes -= int64(rows.Bytes())
	block, err := Block{hasMarks: f.hasMarks, isOfR: f.Containers}.with(rows)
	if err == nil {
		emit(target, block)
	}
	return err
}

func (f *routeFn) FinishBundle(_ context.Context, _ plan, emit func(int, Block)) error {
	for _, target := range slices.Sorted(maps.Keys(f.waiting)) {
		if err := f.send(target, emit); err != nil {
			return err
		}
	}
	return nil
}
