package pivot

import (
	"math/bits"
	"slices"

	"github.com/scjoin/scjoin/internal/sys"
)

// classes is a task's members with equal sets merged.
type classes struct {
	rows   []uint32 // the members' rows of S, class after class
	starts []uint32 // by class, with one more to end the last
	sigs   []uint64 // by class

	table  []uint32 // a hash table of class numbers plus one
	labels []uint32 // by member: its class
	firsts []uint32 // by class: its first row
	sorted []uint32 // backs rows when some members were merged

	seen, compared int // members of all tasks, and how often a signature was not enough
}

func (c *classes) len() int { return len(c.starts) - 1 }

func (c *classes) class(i uint32) []uint32 { return c.rows[c.starts[i]:c.starts[i+1]] }

// mostProbes bounds the search for an equal set. Unequal sets may share a
// signature, and a merge that is missed only costs time.
const mostProbes = 16

// merge fills c from the members of t.
func (c *classes) merge(j *join, t task) {
	words, rows := j.signer.words, j.groups.rows[t.from:t.to]
	c.table = sys.Resize(c.table, 2<<bits.Len(uint(len(rows))))
	clear(c.table)
	c.labels, c.firsts, c.sigs = c.labels[:0], c.firsts[:0], c.sigs[:0]
	for i, row := range rows {
		if 8*c.compared > c.seen {
			j.S.PrefetchFrom(rows, i)
		}
		c.seen++
		member := int(t.from) + i
		sig := j.groups.sigs[member*words:][:words]
		label, slot := c.find(j, row, sig, j.groups.folded[member])
		if label == uint32(len(c.firsts)) {
			*slot = label + 1
			c.firsts = append(c.firsts, row)
			c.sigs = appendSig(c.sigs, sig)
		}
		c.labels = append(c.labels, label)
	}

	// A counting sort by class, in which entry i+1 of starts is the cursor of class i.
	n := len(c.firsts)
	starts := sys.Resize(c.starts, n+2)
	c.starts, c.rows = starts[:n+1], rows
	if n == len(rows) {
		for i := range c.starts {
			starts[i] = uint32(i)
		}
		return
	}
	clear(starts)
	for _, label := range c.labels {
		starts[label+2]++
	}
	for i := 2; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	c.sorted = sys.Resize(c.sorted, len(rows))
	for i, label := range c.labels {
		c.sorted[starts[label+1]] = rows[i]
		starts[label+1]++
	}
	c.rows = c.sorted
}

// find returns the class of a row. If it has none yet, find returns the next
// class number and the slot for it.
func (c *classes) find(j *join, row uint32, sig []uint64, folded uint64) (label uint32, slot *uint32) {
	hash := folded
	if folded == 0 { // nothing was signed
		for _, e := range j.S.Row(row) {
			hash = hash*0x100000001b3 + uint64(e)
		}
	}
	at, _ := bits.Mul64((hash^hash>>29)*0x9e3779b97f4a7c15, uint64(len(c.table)))
	for probe := range uint64(mostProbes) {
		slot = &c.table[(at+probe)&uint64(len(c.table)-1)]
		if *slot == 0 {
			break
		}
		label = *slot - 1
		if slices.Equal(sig, c.sigs[int(label)*len(sig):][:len(sig)]) {
			c.compared++
			if slices.Equal(j.S.Row(row), j.S.Row(c.firsts[label])) {
				return label, slot
			}
		}
	}
	return uint32(len(c.firsts)), slot
}
