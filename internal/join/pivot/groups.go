package pivot

import (
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// groups is S sorted by pivot. Its members are numbered in that order.
type groups struct {
	directory rel.Directory
	starts    []uint32 // by group: its first member, plus isHeavy; one more ends the last
	rows      []uint32 // by member: its row of S
	sigs      []uint64 // by member: its signature
	folded    []uint64 // by member: its signature in one word
	heavy     []heavyGroup
	heavyOnes rel.Directory // numbers the heavy groups
	empty     []uint32      // the rows of S that are empty, and so in no group
}

const isHeavy = 1 << 31

type heavyGroup struct {
	pivot    uint32
	from, to uint32 // members
}

// viable returns the rows of S that are worth grouping. If R is small, its counts are
// exact, and most sets show at their first element that R lacks it. Nil stands for all.
func (j *join) viable() (rows []uint32, n int) {
	if !j.isRTiny() {
		return nil, j.S.Len()
	}
	for s := range uint32(j.S.Len()) {
		set := j.S.Row(s)
		if len(set) == 0 || !j.rarity.unseen(set[0]) && !slices.ContainsFunc(set, j.rarity.unseen) {
			rows = append(rows, s)
		}
	}
	return rows, len(rows)
}

func (j *join) isRTiny() bool { return j.rarity.stride == 1 && len(j.R.Elems) <= len(j.S.Elems)/8 }

func rowAt(rows []uint32, i uint32) uint32 {
	if rows == nil {
		return i
	}
	return rows[i]
}

func (j *join) groupS() {
	g, words := &j.groups, j.signer.words
	viable, n := j.viable()
	// The empty sets take the pivot Domain, which sorts them last.
	g.directory = rel.NewDirectory(j.Domain + 1)
	g.directory.Mark(uint32(j.Domain))
	keys, sigs := sys.Unset[uint32](n), sys.Unset[uint64](n*words)
	batches := make([]batch, j.Threads)
	j.Ranges(n, groupShare, func(worker int, from, to uint32) {
		j.signSets(&batches[worker], source{Flat: j.S, picked: viable}, keys, sigs, from, to)
		for _, pivot := range keys[from:to] {
			g.directory.Mark(pivot)
		}
	})
	if j.Stopped() {
		return
	}
	count := g.directory.Number()
	j.Ranges(n, 0, func(_ int, from, to uint32) {
		for s := from; s < to; s++ {
			keys[s], _ = g.directory.Find(keys[s])
		}
	})
	if j.Stopped() {
		return
	}
	starts := sys.Bucket(j.Threads, keys, count)
	j.arrange(viable, keys, sigs)
	j.sigs = sigs[:0] // memory that has been touched is cheaper than new
	g.empty = g.rows[starts[count-1]:]
	j.classify(starts[:count])
}

// signSets stores the pivots and the signatures of some sets.
func (j *join) signSets(b *batch, sets source, pivots []uint32, sigs []uint64, from, to uint32) {
	for ; from < to; from += b.rows() {
		b.fill(sigs[int(from)*j.signer.words:], &j.signer, sets, from, to)
		for i := range b.rows() {
			choices := b.Row(i)
			if len(choices) == 0 {
				choices = j.signer.tail.orAll(sets.row(from + i))
			}
			if len(choices) == 0 {
				pivots[from+i] = uint32(j.Domain)
			} else {
				pivots[from+i] = j.rarity.rarest(choices)
			}
		}
	}
}

// arrange moves each row of S, and its signature, to its place among the members.
func (j *join) arrange(viable, places []uint32, sigs []uint64) {
	g := &j.groups
	n, words := len(places), j.signer.words
	g.rows, g.sigs = sys.Unset[uint32](n), sys.Unset[uint64](n*words)
	g.folded = g.sigs
	if words > 1 {
		g.folded = sys.Unset[uint64](n)
	}
	j.Ranges(n, 0, func(_ int, from, to uint32) {
		rows, folded := g.rows, g.folded
		simd.Prefetch(rows, places[from:to])
		simd.Prefetch(folded, places[from:to])
		for s := from; s < to; s++ {
			member, sig := int(places[s]), sigs[int(s)*words:][:words]
			rows[member], folded[member] = rowAt(viable, s), fold(sig)
			if words > 1 {
				copy(g.sigs[member*words:], sig)
			}
		}
	})
}
