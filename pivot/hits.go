package pivot

import (
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/mem"
	"github.com/scjoin/scjoin/internal/sys/simd"
)

// Each of hits says that a row of a batch holds a group's pivot. Both lists have simd.Slack to spare.
type hits struct{ groups, rows []uint32 }

func (h *hits) cut(n int) { h.groups, h.rows = h.groups[:n], h.rows[:n] }

// add appends a hit for each element, with the element in place of a group.
func (h *hits) add(elements []uint32, row uint32) {
	had, n := len(h.rows), len(elements)
	if had+n+simd.Slack > min(cap(h.groups), cap(h.rows)) {
		h.groups, h.rows = mem.Grow(h.groups, n+simd.Slack), mem.Grow(h.rows, n+simd.Slack)
	}
	h.cut(had + n)
	groups, rows := h.groups[had:][:n], h.rows[had:][:n]
	for i, e := range elements {
		groups[i], rows[i] = e, row
	}
}

// resolve keeps the hits whose group a directory marks, and gives them its number there.
func (h *hits) resolve(d rel.Directory) {
	if len(h.groups) > 0 {
		h.cut(simd.Lookup(h.groups, h.rows, d))
	}
}

// copyWithSlack returns a copy of some numbers, in buf if that has room.
func copyWithSlack(buf, numbers []uint32) []uint32 {
	buf = mem.Resize(buf, len(numbers)+simd.Slack)
	return buf[:copy(buf, numbers)]
}
