package pivot

import "github.com/scjoin/scjoin/internal/rel"

// classify tells the light groups from the heavy ones. It also adds each pivot
// to the signed elements, so that one selection from a row of R finds both.
func (j *join) classify(starts []uint32) {
	g := &j.groups
	g.starts, g.heavyOnes = starts, rel.NewDirectory(len(starts))
	if j.signer.keep != nil {
		g.directory.AddTo(j.signer.keep)
	}
	for lowest := range g.directory.All() { // a pivot may lie outside the tail
		j.signer.tail.floor = min(j.signer.tail.floor, lowest&^31)
		break
	}
	survivors := j.tryProbes()
	var group uint32
	for pivot := range g.directory.All() {
		if pivot == uint32(j.Domain) { // that of the empty sets
			break
		}
		from, to := starts[group], starts[group+1]
		members := int(to - from)
		if members > j.lightMembers || j.isDoubtful(pivot, members) && j.isListingCheaper(pivot, survivors[group]) {
			starts[group] |= isHeavy
			g.heavyOnes.Mark(group)
			g.heavy = append(g.heavy, heavyGroup{pivot, from, to})
		}
		group++
	}
	g.heavyOnes.Number()
}

// isDoubtful reports whether a group is small enough to probe, but could leave many pairs to verify.
func (j *join) isDoubtful(pivot uint32, members int) bool {
	return members <= j.lightMembers && int64(j.rarity.candidates(pivot))*int64(members) > int64(j.lightPairs)
}

// isListingCheaper reports whether it costs less to list a group's candidates than to verify so many pairs.
func (j *join) isListingCheaper(pivot uint32, survivors int) bool {
	const perSurvivor, perCandidate = 40, 15 // nanoseconds
	return perSurvivor*int64(survivors) > perCandidate*int64(j.rarity.candidates(pivot))
}

// tryProbes probes the doubtful groups with a sample of R. It returns, by group, about how
// many pairs the signatures would let through for all of R.
func (j *join) tryProbes() map[uint32]int {
	g, survivors := &j.groups, map[uint32]int{}
	sig := make([]uint64, j.signer.words)
	var signed []uint32
	for row := range sample(j.R, 0, uint32(j.R.Len()), j.trialStride) {
		signed = j.signer.appendSigned(signed[:0], row)
		clear(sig)
		sign(sig, signed...)
		folded := fold(sig)
		for _, e := range signed {
			group, found := g.directory.Find(e)
			if found == 0 {
				continue
			}
			members := g.folded[g.starts[group]:g.starts[group+1]]
			if !j.isDoubtful(e, len(members)) {
				continue
			}
			for _, member := range members {
				if member&^folded == 0 {
					survivors[group] += j.trialStride
				}
			}
		}
	}
	return survivors
}
