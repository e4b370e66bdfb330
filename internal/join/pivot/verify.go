package pivot

import (
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
)

// A verifier compares the sets of the pairs that signatures let through. Those
// sets lie anywhere in memory, so it queues pairs and fetches many at once.
type verifier struct {
	emitter
	queued  int
	r, s    [rel.PrefetchBatch]uint32   // a row of R, and the first row of a class that it may contain
	classOf [rel.PrefetchBatch][]uint32 // all rows of that class
	passed  [rel.PrefetchBatch]uint32

	checked, compared int // pairs, and elements of the pairs that passed
}

// verify delivers r × class, now or by the next flush, if the containment holds.
// Within a class, rows of R must come in ascending order between flushes.
func (v *verifier) verify(r uint32, class []uint32) {
	v.r[v.queued], v.classOf[v.queued] = r, class
	v.queued++
	if v.queued == len(v.r) {
		v.flush()
	}
}

func (v *verifier) flush() {
	run, rs, ss := v.run, v.r[:v.queued], v.s[:v.queued]
	for i := range ss {
		ss[i] = v.classOf[i][0]
	}
	run.R.Prefetch(rs)
	run.S.Prefetch(ss)
	passed := v.passed[:0]
	for i, r := range rs {
		if set := run.S.Row(ss[i]); !run.Settled(v.classOf[i]) && simd.Subset(set, run.R.Row(r)) {
			passed = append(passed, r)
			v.compared += len(set)
		}
		// Neighbours of one class go out as one block.
		if len(passed) > 0 && (i+1 == len(ss) || ss[i+1] != ss[i]) {
			v.emit(passed, v.classOf[i])
			passed = passed[:0]
		}
	}
	v.checked, v.queued = v.checked+v.queued, 0
}

// verifyCost returns about how many nanoseconds a verification has taken so far: two
// cache misses, and a long comparison only if it passes.
func (v *verifier) verifyCost() int { return 40 + v.compared/(v.checked+1) }
