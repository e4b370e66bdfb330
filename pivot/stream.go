package pivot

import (
	"math/bits"

	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/mem"
	"github.com/scjoin/scjoin/internal/sys/par"
	"github.com/scjoin/scjoin/internal/sys/simd"
)

// A streamer reads one part of R. It takes rows in batches and does each stage to
// a whole batch, because a tight loop lets many cache misses overlap.
type streamer struct {
	*join
	verifier
	lists              [][]uint32 // by heavy group
	selected, filtered []uint32
	hits               hits
	rowSigs            []uint64          // of the batch's rows
	folded             [batchRows]uint64 // of the batch's rows
	probes             []simd.Probe
	probers            []uint32 // by probe: its row, counted from the batch's first
	matches            []simd.Match
	alone              [1]uint32
}

// Each of hits says that a row of the batch holds a group's pivot.
type hits struct{ groups, rows []uint32 }

// A batch ends at either limit.
const (
	batchRows = 256
	batchHits = 1024
)

func (j *join) streamR() {
	const reportEvery = 1 << 14 // rows
	if len(j.groups.heavy) > 0 {
		j.sigs = mem.Resize(j.sigs, j.R.Len()*j.signer.words)
	}
	// Each part is one range of rows, so that its lists ascend and follow those of
	// the part before.
	parts := min(j.Threads, j.R.Len())
	j.lists = make([][][]uint32, parts)
	par.Do(parts, func(part int) {
		s := &streamer{
			join:     j,
			verifier: verifier{emitter: j.newEmitter(part)},
			lists:    j.newLists(parts),
			rowSigs:  make([]uint64, batchRows*j.signer.words),
		}
		from, to := j.R.Span(parts, part)
		for reported := from; from < to && !j.Stopped(); {
			rows := s.signRows(from, min(to, from+batchRows))
			s.route(from)
			s.probe(from)
			from += rows
			if from-reported >= reportEvery || from == to {
				j.Advance(streamShare * float64(from-reported) / float64(j.R.Len()))
				reported = from
			}
		}
		s.flush()
		j.lists[part] = s.lists
	})
}

// newLists returns an empty list for each heavy group, with room for what one of
// so many parts is likely to find. The rare list that outgrows its room moves.
func (j *join) newLists(parts int) [][]uint32 {
	const (
		biasShare, missedSightings = 4, 16 // added to a sampled count: one part in so many, and so many sightings
		spareShare, spareRows      = 16, 4 // added to any count: one part in so many, and so many rows
	)
	lists, total := make([][]uint32, len(j.groups.heavy)), 0
	room := func(g heavyGroup) int {
		likely := j.rarity.candidates(g.pivot) / parts
		if j.rarity.stride > 1 {
			// A pivot is chosen for its low count, so that count is too low.
			likely += likely/biasShare + missedSightings*j.rarity.stride/parts
		}
		return min(likely+likely/spareShare+spareRows, j.R.Len())
	}
	for _, g := range j.groups.heavy {
		total += room(g)
	}
	// Pivots that share a slot of the rarity table each count the others' rows.
	arena := mem.Unset[uint32](min(total, 2*len(j.R.Elems)/parts))
	for i, g := range j.groups.heavy {
		n := min(room(g), len(arena))
		lists[i], arena = arena[:0:n], arena[n:]
	}
	return lists
}

// signRows signs rows until the batch is full, and returns how many it took. It
// leaves a hit for each signed element, with the element in place of a group.
func (s *streamer) signRows(from, to uint32) (rows uint32) {
	words := s.signer.words
	clear(s.rowSigs)
	s.hits.cut(0)
	for ; from+rows < to && len(s.hits.rows) < batchHits; rows++ {
		if s.SkipR != nil && s.SkipR(from+rows) {
			continue
		}
		signed := s.signer.signed(&s.selected, s.R.Row(from+rows))
		s.folded[rows] = sign(s.rowSigs[int(rows)*words:][:words], signed)
		s.hits.add(within(s.groups.filter, &s.filtered, signed), rows)
	}
	if len(s.sigs) > 0 {
		copy(s.sigs[int(from)*words:], s.rowSigs[:int(rows)*words])
	}
	return rows
}

func (h *hits) cut(n int) { h.groups, h.rows = h.groups[:n], h.rows[:n] }

func (h *hits) add(elements []uint32, row uint32) {
	had, n := len(h.rows), len(elements)
	if had+n > min(cap(h.groups), cap(h.rows)) {
		h.groups, h.rows = mem.Grow(h.groups, n), mem.Grow(h.rows, n)
	}
	h.cut(had + n)
	groups, rows := h.groups[had:][:n], h.rows[had:][:n]
	for i, e := range elements {
		groups[i], rows[i] = e, row
	}
}

// resolve keeps the hits on pivots, and gives them their groups.
// It is not inlined, so that the loop has the registers to itself.
//
//go:noinline
func (h *hits) resolve(d rel.Directory) {
	n, groups, rows := 0, h.groups, h.rows[:len(h.groups)]
	for i, e := range groups {
		group, found := d.Find(e)
		groups[n], rows[n] = group, rows[i]
		n += found
	}
	h.cut(n)
}

// cached is how many numbers an array may have and still stay in the cache.
const cached = 1 << 16

// route makes probes of the hits on light groups, and lists the others. The first
// loop has no branch on the data: it writes both, and keeps one.
func (s *streamer) route(first uint32) {
	s.hits.resolve(s.groups.directory)
	starts, groups, rows := s.groups.starts, s.hits.groups, s.hits.rows[:len(s.hits.groups)]
	if len(starts) > cached {
		simd.Prefetch(starts, groups)
	}
	probes, probers := mem.Resize(s.probes, len(groups)), mem.Resize(s.probers, len(groups))
	heavy := 0
	for i, group := range groups {
		from, row := starts[group], rows[i]
		probes[i-heavy] = simd.Probe{Sig: s.folded[row%batchRows], From: from, To: starts[group+1] &^ isHeavy}
		probers[i-heavy], groups[heavy], rows[heavy] = row, group, row
		heavy += int(from / isHeavy)
	}
	s.probes, s.probers = probes[:len(groups)-heavy], probers

	lists, heavyOnes := s.lists, s.groups.heavyOnes
	for i, group := range groups[:heavy] {
		list, _ := heavyOnes.Find(group)
		lists[list] = append(lists[list], first+rows[i])
	}
}

// probe compares rows with the members of the light groups that they hit.
func (s *streamer) probe(first uint32) {
	if len(s.probes) == 0 {
		return
	}
	s.use(probeKernel)
	g, words := &s.groups, s.signer.words
	s.matches = mem.Resize(s.matches, len(s.probes)*(1+s.lightMembers/simd.MatchWidth))
	for _, match := range simd.Scan(s.matches, s.probes, g.folded) {
		row := s.probers[match.Probe]
		for mask := match.Mask; mask != 0; mask &= mask - 1 {
			member := int(match.First) + bits.TrailingZeros32(mask)
			if bits.OnesCount64(g.folded[member]) == 1 && s.S.Size(g.rows[member]) == 1 { // it is the pivot alone
				s.alone[0] = first + row
				s.Emit(s.worker, s.alone[:], g.rows[member:member+1])
			} else if words == 1 || covers(s.rowSigs[int(row)*words:], g.sigs[member*words:][:words]) {
				s.verify(first+row, g.rows[member:member+1])
			}
		}
	}
}
