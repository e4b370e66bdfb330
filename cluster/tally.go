package cluster

import (
	"math"
	"reflect"

	xplan "github.com/scjoin/scjoin/internal/join/plan"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/scjoin/scjoin/internal/file/rowfile"
)

func init() {
	beam.RegisterCoder(reflect.TypeFor[tally](), encodeTally, decodeTally)
	beam.RegisterDoFn(emptyTally)
	beam.RegisterDoFn(mergeTallies)
	beam.RegisterDoFn(&holdersFn{})
	beam.RegisterDoFn(&pivotsFn{})
	register.Emitter1[tally]()
}

// Beam finds a coder by its name, which the instances of a generic function share.
func encodeTally(t tally) []byte    { return encode(t) }
func decodeTally(data []byte) tally { return decode[tally](data) }
func encodePlan(p plan) []byte      { return encode(p) }
func decodePlan(data []byte) plan   { return decode[plan](data) }

// Elements are known only by the slots that they hash to, so no worker needs a
// dictionary. One more slot stands for an element that every set has: it is the pivot
// of the empty set.
const (
	slots     = 1 << 18
	emptySlot = slots
)

// weights are what sets take in a join, and stand for the cost of moving them too.
var weights = rowfile.Weights{Row: 52, Element: 6}

// A load is an amount of rows.
type load struct{ Rows, Weight float64 }

func (l *load) add(other load) {
	l.Rows += other.Rows
	l.Weight += other.Weight
}

// A tally is the load of each slot. For R that is the rows that hold one of the slot's
// elements, and for S those whose pivot, the element that is rarest in R, is there.
// Its numbers are whole, so the order of adding does not change them.
type tally struct{ Slots []load }

func emptyTally([]byte) tally { return tally{make([]load, slots+1)} }

func mergeTallies(a, b tally) tally {
	both := emptyTally(nil)
	for _, t := range []tally{a, b} {
		for i, l := range t.Slots {
			both.Slots[i].add(l)
		}
	}
	return both
}

func (t tally) sketch() xplan.Sketch {
	sketch := make(xplan.Sketch, slots)
	for i := range sketch {
		sketch[i] = uint32(min(t.Slots[i].Rows, math.MaxUint32))
	}
	return sketch
}

func loadOf(set []uint64) load { return load{1, float64(weights.Of(1, len(set), 0, 0))} }

func pivotSlot(sketch xplan.Sketch, set []uint64) int {
	if len(set) == 0 {
		return emptySlot
	}
	return sketch.Slot(sketch.Rarest(set))
}

// holdersFn tallies a bundle of R.
type holdersFn struct {
	sum    tally
	sketch xplan.Sketch
}

func (f *holdersFn) StartBundle(func(tally)) {
	f.sum, f.sketch = emptyTally(nil), make(xplan.Sketch, slots) // only to find slots
}

func (f *holdersFn) ProcessElement(block Block, _ func(tally)) error {
	return block.eachSet(func(_ *rowfile.Rows, _ int, set []uint64) error {
		row := loadOf(set)
		f.sum.Slots[emptySlot].add(row)
		for _, h := range set {
			f.sum.Slots[f.sketch.Slot(h)].add(row)
		}
		return nil
	})
}

func (f *holdersFn) FinishBundle(emit func(tally)) { emit(f.sum) }

// pivotsFn tallies a bundle of S.
type pivotsFn struct {
	sum    tally
	sketch xplan.Sketch
}

func (f *pivotsFn) StartBundle(holders tally, _ func(tally)) {
	f.sum, f.sketch = emptyTally(nil), holders.sketch()
}

func (f *pivotsFn) ProcessElement(block Block, _ tally, _ func(tally)) error {
	return block.eachSet(func(_ *rowfile.Rows, _ int, set []uint64) error {
		f.sum.Slots[pivotSlot(f.sketch, set)].add(loadOf(set))
		return nil
	})
}

func (f *pivotsFn) FinishBundle(_ tally, emit func(tally)) { emit(f.sum) }
