package cluster

import (
	"cmp"
	"context"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/zeebo/xxh3"

	"github.com/scjoin/scjoin/internal/disk"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/spill"
)

func init() {
	beam.RegisterCoder(reflect.TypeFor[tally](), encodeTally, decodeTally)
	beam.RegisterCoder(reflect.TypeFor[grids](), encodeGrids, decodeGrids)
	beam.RegisterDoFn(emptyTally)
	beam.RegisterDoFn(mergeTallies)
	beam.RegisterDoFn(&holdersFn{})
	beam.RegisterDoFn(&pivotsFn{})
	beam.RegisterDoFn(&planFn{})
	beam.RegisterDoFn(&routeFn{})
	register.Emitter1[tally]()
}

// routed returns the blocks of both sides, each under its partition. Beam's Go SDK streams such a
// group to its one consumer, where it would hold all of a CoGroupByKey's in memory.
func (j job) routed(scope beam.Scope, r, s beam.PCollection, columns beam.SideInput) beam.PCollection {
	seed := beam.Impulse(scope)
	census := func(name string, partial beam.PCollection) beam.SideInput {
		// A side without blocks has a tally too.
		scope := scope.Scope(name)
		all := beam.Flatten(scope, partial, beam.ParDo(scope, emptyTally, seed))
		return beam.SideInput{Input: beam.Combine(scope, mergeTallies, all)}
	}
	inner := j.Question.Contained()
	holders := census("holders", beam.ParDo(scope, &holdersFn{}, question.Pick(inner.Other(), r, s)))
	pivots := census("pivots", beam.ParDo(scope, &pivotsFn{}, question.Pick(inner, r, s), holders))
	layout := beam.SideInput{Input: beam.ParDo(scope, &planFn{j}, seed, holders, pivots, columns)}
	return beam.Flatten(scope,
		beam.ParDo(scope.Scope("r"), &routeFn{Job: j, Side: question.R}, r, layout),
		beam.ParDo(scope.Scope("s"), &routeFn{Job: j, Side: question.S}, s, layout))
}

type (
	tally struct{ disk.Tally }
	grids struct{ disk.Grids }
)

// Beam finds a coder by its name, which the instances of a generic function share.

func encodeTally(t tally) []byte    { return encode(t) }
func decodeTally(data []byte) tally { return decode[tally](data) }
func encodeGrids(g grids) []byte    { return encode(g) }
func decodeGrids(data []byte) grids { return decode[grids](data) }

func emptyTally([]byte) tally { return tally{disk.NewTally()} }

func mergeTallies(a, b tally) tally {
	both := emptyTally(nil)
	both.Add(a.Tally)
	both.Add(b.Tally)
	return both
}

// eachSet calls each with the hashes of every row's elements.
func (b Block) eachSet(each func(hashes []uint32)) error {
	rows, entries, err := b.unpack()
	if err != nil {
		return err
	}
	hashes := disk.Hashes(&rows.Flat, entries)
	for row := range uint32(hashes.Len()) {
		each(hashes.Row(row))
	}
	return nil
}

// holdersFn tallies a bundle of containers.
type holdersFn struct{ sum tally }

func (f *holdersFn) StartBundle(func(tally)) { f.sum = emptyTally(nil) }

func (f *holdersFn) ProcessElement(b Block, _ func(tally)) error {
	return b.eachSet(f.sum.AddContainer)
}

func (f *holdersFn) FinishBundle(emit func(tally)) { emit(f.sum) }

// pivotsFn tallies a bundle of contained sets.
type pivotsFn struct {
	sum    tally
	rarity disk.Rarity
}

func (f *pivotsFn) StartBundle(holders tally, _ func(tally)) {
	f.sum, f.rarity = emptyTally(nil), holders.Rarity()
}

func (f *pivotsFn) ProcessElement(b Block, _ tally, _ func(tally)) error {
	return b.eachSet(func(hashes []uint32) { f.sum.AddContained(hashes, f.rarity) })
}

func (f *pivotsFn) FinishBundle(_ tally, emit func(tally)) { emit(f.sum) }

type planFn struct{ Job job }

var partitionCount = beam.NewCounter(Namespace, "partitions")

func (f *planFn) ProcessElement(ctx context.Context, _ []byte, holders, pivots tally, columns []byte) (_ grids, failure error) {
	defer wordError(&failure)
	q, _ := f.Job.knowing(decode[allColumns](columns)) // the check has its error
	if err := cmp.Or(f.Job.check(), q.CheckValues()); err != nil {
		return grids{}, err
	}
	o := f.Job.Options
	p := disk.NewGrids(disk.RuleOf(f.Job.Question), holders.Tally, pivots.Tally, o.partitions(), o.working())
	partitionCount.Inc(ctx, int64(p.Partitions()))
	return grids{p}, nil
}

// routeFn sorts a bundle's rows into blocks for each partition. Where a row goes depends on nothing
// but the plan and the row, so it is the same in any bundle and in any attempt.
type routeFn struct {
	Job  job
	Side question.Side

	outbox *outbox
}

func (f *routeFn) StartBundle(_ context.Context, p grids, _ func(int, Block)) {
	f.outbox = newOutbox(0, p.Partitions(), f.Job.Options.memory())
}

func (f *routeFn) ProcessElement(ctx context.Context, b Block, p grids, emit func(int, Block)) error {
	rows, entries, err := b.unpack()
	if err != nil {
		return err
	}
	partitionsOf := p.OfContainer
	if f.Side == f.Job.Question.Contained() {
		partitionsOf = p.OfContained
	}
	var id []byte
	hashes, copiesBefore := disk.Hashes(&rows.Flat, entries), f.outbox.scatter.Copies
	b.Side = f.Side
	err = f.outbox.add(b, rows, entries, func(dst []int, rows *spill.Rows, row uint32) []int {
		id = rows.IDs.AppendTo(id[:0], int(row))
		return partitionsOf(dst, hashes.Row(row), uint32(xxh3.HashSeed(id, uint64(rows.Numbers[row]))))
	}, emit)
	beam.NewCounter(Namespace, string(f.Side)+"_rows").Inc(ctx, int64(rows.Len()))
	beam.NewCounter(Namespace, string(f.Side)+"_routed").Inc(ctx, f.outbox.scatter.Copies-copiesBefore)
	return err
}

func (f *routeFn) FinishBundle(_ context.Context, _ grids, emit func(int, Block)) {
	f.outbox.flush(emit)
}
