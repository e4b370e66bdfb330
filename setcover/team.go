package setcover

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/rel"
)

// A team is the local searches beside a branch and bound. They work in rounds. At the meeting after each, both sides
// learn the best cover. Rounds are measured in work and not in time, so the outcome is the same on any number of
// threads. Further threads run helpers, whose covers count only if the time runs out.
type team struct {
	root      *relaxation
	holders   *rel.Flat // of the root
	hasPrices bool      // the root's are final

	work, nextMeeting int // of the branch and bound, in elements that it has looked at
	members, helpers  []*localSearch
	hasFinalCore      bool
	round             sync.WaitGroup
	isDismissed       atomic.Bool
}

// Most proofs need less work than comes before the first meeting. They are variables so that tests can lower them.
var firstMeeting, workInARound = 1 << 26, 1 << 23

// spend counts some work of the branch and bound.
func (s *search) spend(work int) {
	if s.team.work += work; s.team.work >= s.team.nextMeeting {
		s.meetTeam()
	}
}

// meetTeam waits for a round to end, and starts the next.
func (s *search) meetTeam() {
	t := &s.team
	t.round.Wait()
	s.learnFrom(t.members)
	if t.members == nil || t.hasPrices && !t.hasFinalCore {
		s.recruit()
	}
	// Where the bound is far below the best cover, a proof is out of reach.
	const nearGap, nearShare, farShare = 2, 16, 8
	t.work, t.nextMeeting = 0, workInARound
	if t.hasPrices && s.cost-s.bound > max(nearGap, s.cost/nearShare) {
		t.nextMeeting /= farShare
	}
	goesOn := func() bool { return !s.isUp.Load() && !t.isDismissed.Load() }
	for _, member := range slices.Concat(t.members, t.helpers) {
		toBeat := s.cost
		if s.threads == 1 {
			member.run(toBeat, workInARound, goesOn)
		} else {
			t.round.Go(func() { member.run(toBeat, workInARound, goesOn) })
		}
	}
}

// recruit starts local searches from the best cover. The first has all rows. The others have a core of those
// with low reduced costs, which is made anew once the prices are final.
func (s *search) recruit() {
	const members = 2
	t := &s.team
	t.hasFinalCore = t.hasPrices
	all := slices.Concat(t.members, t.helpers)
	all = append(all, make([]*localSearch, max(members, s.threads)-len(all))...)
	for i := range all {
		switch {
		case i > 0:
			all[i] = newLocalSearch(t.coreProblem(rowsInCore(i), s.best), s.best, uint64(i))
		case all[i] == nil:
			all[i] = newLocalSearch(t.root.problem, s.best, 0)
		}
	}
	t.members, t.helpers = all[:members], all[members:]
}

// rowsInCore says how many rows of each element a local search gets.
func rowsInCore(number int) int { return 5 * (1 + (number-1)%4) }

// coreProblem returns the root with only the few best rows of each element, and those of a cover.
func (t *team) coreProblem(few int, cover []uint32) *problem {
	c := t.root.newCut()
	for row, isIn := range t.root.marksOf(cover) {
		c.rows[row] = !isIn
	}
	for _, row := range t.root.core(t.holders, few) {
		c.rows[row] = false
	}
	return t.root.without(c)
}

func (s *search) learnFrom(searches []*localSearch) {
	for _, l := range searches {
		if l.best != nil && l.bestCost < s.cost {
			s.best, s.cost = l.best, l.bestCost
		}
	}
}

func (s *search) dismissTeam() {
	s.team.isDismissed.Store(true)
	s.team.round.Wait()
	if s.isCutShort && s.cost > s.bound {
		s.learnFrom(slices.Concat(s.team.members, s.team.helpers))
	}
}
