package scjoin

import (
	"slices"

	"github.com/scjoin/scjoin/internal/index"
)

// A renewal builds an index of the rows that are left, beside the old one. It then catches up with what has changed meanwhile.
type renewal[E Element] struct {
	fresh   contents[E]
	slots   []int32 // by old slot that has been looked at: the new one, or -1
	removed []int   // the old slots, since the last snapshot; guarded by the index's lock for writing
}

// A snapshot is an index at one moment, with the slots that were removed since the one before.
type snapshot[E Element] struct {
	rows     index.Snapshot
	elements []E
	rowNames
	removed []int
}

// renewIfDue needs the lock for writing. A small index is renewed at once.
func (x *Index[E]) renewIfDue() {
	const fewRows = 1000
	if x.renewal != nil || !x.rows.IsWasteful() {
		return
	}
	x.renewal, x.free = new(renewal[E]), nil
	if x.rows.Len() <= fewRows {
		x.finishRenewal()
	} else {
		go x.renew(x.renewal)
	}
}

// renew catches up a few times. Only the last of them, which is short, makes changes wait.
func (x *Index[E]) renew(r *renewal[E]) {
	const rounds = 3
	for range rounds {
		x.writing.Lock()
		old := x.snapshotForRenewal()
		x.writing.Unlock()
		r.catchUp(old)
	}
	x.writing.Lock()
	defer x.writing.Unlock()
	x.finishRenewal()
}

func (x *Index[E]) finishRenewal() {
	x.renewal.catchUp(x.snapshotForRenewal())
	x.mu.Lock()
	defer x.mu.Unlock()
	x.contents, x.renewal = x.renewal.fresh, nil
}

func (x *Index[E]) snapshotForRenewal() snapshot[E] {
	old := snapshot[E]{x.rows.Snapshot(), x.elements, x.rowNames, x.renewal.removed}
	x.renewal.removed = nil
	return old
}

func (r *renewal[E]) catchUp(old snapshot[E]) {
	fresh := &r.fresh
	if old.ids != nil && fresh.slots == nil {
		fresh.slots = map[string]int{}
	}
	for _, slot := range old.removed {
		if slot >= len(r.slots) {
			continue
		}
		fresh.drop(int(r.slots[slot]))
		if old.ids != nil {
			delete(fresh.slots, old.ids[slot])
		}
	}
	for slot := len(r.slots); slot < old.rows.Len(); slot++ {
		r.slots = append(r.slots, int32(r.copy(old, slot)))
	}
	fresh.rows.File()
}

// copy returns the new slot of a row, or -1 if it has been removed.
func (r *renewal[E]) copy(old snapshot[E], slot int) int {
	set, isThere := old.rows.Set(slot)
	if !isThere {
		return -1
	}
	fresh, codes := &r.fresh, make([]uint32, len(set))
	for i, code := range set {
		codes[i] = fresh.codeOf(old.elements[code])
	}
	slices.Sort(codes)
	newSlot := fresh.rows.Store(codes)
	if old.ids != nil {
		fresh.ids, fresh.slots[old.ids[slot]] = append(fresh.ids, old.ids[slot]), newSlot
	} else {
		fresh.numbers = append(fresh.numbers, old.numbers[slot])
	}
	return newSlot
}
