package cluster

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
)

func init() {
	beam.RegisterDoFn(&spreadFn{})
	beam.RegisterDoFn(&groupFn{})
}

// The rows of a long table go to so many groups by their IDs, each of which has so much memory.
const longGroups, longMemory = 64, 64 << 20

// grouped returns one set for the rows that have one ID.
func grouped(scope beam.Scope, long beam.PCollection) beam.PCollection {
	scope = scope.Scope("group")
	byID := beam.GroupByKey(scope, beam.ParDo(scope, &spreadFn{}, numbered(scope, long)))
	return beam.ParDo(scope, &groupFn{newOrigin()}, byID)
}

type spreadFn struct{ outbox *outbox }

func (f *spreadFn) StartBundle(func(int, Block)) { f.outbox = newOutbox(0, longGroups, defaultMemory) }

func (f *spreadFn) ProcessElement(b Block, emit func(int, Block)) error {
	rows, entries, err := b.unpack()
	if err != nil {
		return err
	}
	return f.outbox.add(b, rows, entries, spill.ByID(longGroups, 0, rel.AsWritten), emit)
}

func (f *spreadFn) FinishBundle(emit func(int, Block)) { f.outbox.flush(emit) }

type groupFn struct{ Origin string }

func (f *groupFn) ProcessElement(ctx context.Context, _ int, next func(*Block) bool, emit func(Block)) (failure error) {
	defer wordError(&failure)
	space := spaceOf(ctx, longMemory)
	dir, err := spill.TemporaryDir("")
	if err != nil {
		return err
	}
	defer dir.Close()
	space.Dir, space.Weights = dir, spill.DefaultWeights

	like := Block{content{Origin: f.Origin}}
	filler := space.NewFiller(space.NewDict(), spill.FillOptions{Inputs: 1, KeepIDs: true, KeepNumbers: true})
	for b := (Block{}); next(&b); {
		like.HasKeys, like.IsMultiset = b.HasKeys, b.IsMultiset
		rows, entries, err := b.unpack()
		if err == nil {
			err = filler.AddRows(0, rows, entries, rel.Report{Ungrouped: true, Multiset: b.IsMultiset, Columns: b.Parcel.Schema})
		}
		if err != nil {
			return err
		}
	}
	all, err := filler.Finish()
	if err != nil {
		return err
	}
	like.Parcel.Schema = all.Inputs[0].Fields
	speller := space.NewSpeller(all.Vocabulary)
	return all.Inputs[0].Scan(ctx, dir, func(rows *spill.Rows) error {
		coded := rows.Relation()
		spelled, _, err := speller.Spell(coded, coded)
		if err == nil {
			copied := *rows
			copied.Flat = *spelled.Flat()
			emit(like.with(&copied, spelled.Dict().Entries()))
		}
		return err
	})
}

// spaceOf returns what a bundle may use. It has one thread, as a runner gives each core a bundle.
func spaceOf(ctx context.Context, working int64) spill.Space {
	return spill.Space{Ctx: ctx, Budget: sys.Budget{Total: working, Working: working, Threads: 1}}
}
