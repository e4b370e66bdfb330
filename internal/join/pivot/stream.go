package pivot

import (
	"math/bits"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// A streamer reads one part of R. It takes rows in batches and does each stage to
// a whole batch, because a tight loop lets many cache misses overlap.
type streamer struct {
	*join
	verifier
	lists           [][]uint32 // by heavy group
	batch           batch
	hits, heavyHits hits
	rowSigs         []uint64          // of the batch's rows
	folded          [batchRows]uint64 // of the batch's rows
	probes          []simd.Probe      // by hit
	matches         []simd.Match
	alone           [1]uint32
	singles         [simd.MatchWidth]uint32 // the rows of a match that hold only the pivot
}

// Each of hits says that a row of the batch holds a group's pivot.
type hits struct{ groups, rows []uint32 }

// find takes those of some values that a directory marks. Their numbers there become the groups.
func (h *hits) find(d rel.Directory, values, rows []uint32) {
	h.groups, h.rows = sys.Resize(h.groups, len(values)+simd.Slack), sys.Resize(h.rows, len(values)+simd.Slack)
	copy(h.groups, values)
	copy(h.rows, rows)
	n := simd.Lookup(h.groups[:len(values)], h.rows[:len(values)], d)
	h.groups, h.rows = h.groups[:n], h.rows[:n]
}

func (j *join) streamR() {
	const reportEvery = 1 << 14 // rows
	if len(j.groups.heavy) > 0 {
		j.sigs = sys.Resize(j.sigs, j.R.Len()*j.signer.words)
	}
	// Each part is one range of rows, so that its lists ascend and follow those of
	// the part before.
	parts := min(j.Threads, j.R.Len())
	j.lists = make([][][]uint32, parts)
	sys.Parallel(parts, func(part int) {
		s := &streamer{
			join:     j,
			verifier: verifier{emitter: j.newEmitter(part)},
			lists:    j.newLists(parts),
			rowSigs:  make([]uint64, batchRows*j.signer.words),
		}
		from, to := j.R.Span(parts, part)
		for reported := from; from < to && !j.Stopped(); {
			s.signRows(from, to)
			s.hits.find(j.groups.directory, s.batch.elements(), s.batch.owners)
			s.list(from)
			s.probe(from)
			from += s.batch.rows()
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
	arena := sys.Unset[uint32](min(total, 2*len(j.R.Elems)/parts))
	for i, g := range j.groups.heavy {
		n := min(room(g), len(arena))
		lists[i], arena = arena[:0:n], arena[n:]
	}
	return lists
}

// signRows fills the batch with some of the rows from..to, and keeps their signatures.
func (s *streamer) signRows(from, to uint32) {
	s.batch.fill(s.rowSigs, &s.signer, source{Flat: s.R, skip: s.SkipR}, from, to)
	words := s.signer.words
	sigs := s.rowSigs[:s.batch.Len()*words]
	if words == 1 {
		copy(s.folded[:], sigs)
	} else {
		for row := range s.batch.Len() {
			s.folded[row] = fold(sigs[row*words:][:words])
		}
	}
	if len(s.sigs) > 0 {
		copy(s.sigs[int(from)*words:], sigs)
	}
}

// list adds the batch's rows to the candidates of the heavy groups that they hit.
func (s *streamer) list(first uint32) {
	if len(s.lists) == 0 {
		return
	}
	h := &s.heavyHits
	h.find(s.groups.heavyOnes, s.hits.groups, s.hits.rows)
	lists, rows := s.lists, h.rows[:len(h.groups)]
	for i, list := range h.groups {
		lists[list] = append(lists[list], first+rows[i])
	}
}

// cached is how many numbers an array may have and still stay in the cache.
const cached = 1 << 16

// makeProbes makes a probe of each hit. That of a heavy group is empty.
// It is not inlined, so that the loop has the registers to itself.
//
//go:noinline
func (s *streamer) makeProbes() {
	starts, groups, rows := s.groups.starts, s.hits.groups, s.hits.rows[:len(s.hits.groups)]
	if len(starts) > cached {
		simd.Prefetch(starts, groups)
	}
	s.probes = sys.Resize(s.probes, len(groups))
	probes, folded := s.probes[:len(groups)], &s.folded
	for i, group := range groups {
		from, to := starts[group], starts[group+1]&^isHeavy
		ifLight := from/isHeavy - 1 // all ones, or zero
		probes[i] = simd.Probe{Sig: folded[rows[i]%batchRows], From: from & ifLight, To: to & ifLight}
	}
}

// probe compares rows with the members of the light groups that they hit.
func (s *streamer) probe(first uint32) {
	if len(s.hits.groups) == len(s.heavyHits.groups) {
		return
	}
	s.makeProbes()
	s.use(probeKernel)
	g, words := &s.groups, s.signer.words
	s.matches = sys.Resize(s.matches, len(s.probes)*(1+s.lightMembers/simd.MatchWidth))
	for _, match := range simd.Scan(s.matches, s.probes, g.folded) {
		row, singles := s.hits.rows[match.Probe], s.singles[:0]
		for mask := match.Mask; mask != 0; mask &= mask - 1 {
			member := int(match.First) + bits.TrailingZeros32(mask)
			if bits.OnesCount64(g.folded[member]) == 1 && s.S.Size(g.rows[member]) == 1 { // it is the pivot alone
				singles = append(singles, g.rows[member])
			} else if words == 1 || covers(s.rowSigs[int(row)*words:], g.sigs[member*words:][:words]) {
				s.verify(first+row, g.rows[member:member+1])
			}
		}
		s.alone[0] = first + row
		s.Emit(s.worker, s.alone[:], singles)
	}
}
