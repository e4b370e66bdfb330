package spill

import (
	"cmp"
	"math"
	"slices"

	"github.com/scjoin/scjoin/internal/sys"
)

// A Taker takes row i of some rows.
type Taker interface {
	Add(rows *Rows, i int) error
}

// Targets appends the places to which a row goes. Some may repeat.
type Targets func(dst []int, rows *Rows, row uint32) []int

// A Scatter copies each row to some takers, a batch at a time. First each thread finds the targets
// of some of the rows, and then it serves some of the takers.
type Scatter[T Taker] struct {
	takers []T
	barred []uint32     // by taker: the largest number if it wants no rows, and otherwise zero
	found  [][]delivery // by the thread that found them
	Copies int64        // so far
}

type delivery struct{ taker, row uint32 }

// NewScatter returns a Scatter to the takers that are wanted.
func NewScatter[T Taker](takers []T, isWanted func(i int) bool, threads int) *Scatter[T] {
	s := &Scatter[T]{takers: takers, barred: make([]uint32, len(takers)), found: make([][]delivery, threads)}
	for i := range takers {
		if !isWanted(i) {
			s.barred[i] = math.MaxUint32
		}
	}
	return s
}

// Add gives each row of a batch to its targets, once.
func (s *Scatter[T]) Add(batch *Rows, targets Targets) error {
	threads := len(s.found)
	errs := make([]error, threads)
	sys.Parallel(threads, func(thread int) { s.find(thread, batch, targets) })
	sys.Parallel(threads, func(thread int) { errs[thread] = s.deliver(thread, batch) })
	for _, found := range s.found {
		s.Copies += int64(len(found))
	}
	return cmp.Or(errs...)
}

func (s *Scatter[T]) find(thread int, batch *Rows, targetsOf Targets) {
	var targets []int
	found := s.found[thread][:0]
	marks := slices.Clone(s.barred) // a taker gets a row only if that is at its mark or above
	for row, end := batch.Span(len(s.found), thread); row < end; row++ {
		targets = targetsOf(targets[:0], batch, row)
		n := len(found)
		found = slices.Grow(found, len(targets))[:n+len(targets)]
		for _, t := range targets { // without a branch, which would often be mispredicted
			found[n] = delivery{uint32(t), row}
			if marks[t] <= row {
				n++
			}
			marks[t] = max(marks[t], row+1)
		}
		found = found[:n]
	}
	s.found[thread] = found
}

func (s *Scatter[T]) deliver(thread int, batch *Rows) error {
	threads := uint32(len(s.found))
	for _, found := range s.found {
		for _, d := range found {
			if d.taker%threads != uint32(thread) {
				continue
			}
			if err := s.takers[d.taker].Add(batch, int(d.row)); err != nil {
				return err
			}
		}
	}
	return nil
}
