package setcover

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/join/pivot"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/sets"
)

// A solver solves problems with some threads, until its clock is up.
type solver struct {
	*clock
	threads int
}

// solve returns the IDs of a cover, and a cost below which there is none.
func (s solver) solve(p *problem) (chosen []uint32, bound int64) {
	rest, chosen, bound := s.reduce(p)
	if rest.elements <= rest.spare {
		return chosen, bound
	}
	parts := []*problem{rest}
	if rest.spare == 0 {
		parts = rest.parts()
	}
	searches := make([]search, len(parts))
	sys.ParallelFor(s.threads, len(parts), func(_, i int) bool {
		searches[i].run(s, parts[i])
		return true
	})
	for i := range searches {
		chosen, bound = append(chosen, searches[i].best...), bound+searches[i].bound
	}
	return chosen, bound
}

// reduce takes the rows that some best cover has, and drops what no best cover needs. It returns
// what is left, and the IDs and the cost of what it took.
func (s solver) reduce(p *problem) (rest *problem, taken []uint32, cost int64) {
	if p.spare > 0 { // no element is then sure to be needed
		return s.withoutOutdone(p), nil, 0
	}
	const leastGain = 100 // a round must take one part in so many of the problem for another to follow
	for size := math.MaxInt; p.elements > 0 && len(p.sets.Elems) < size-size/leastGain && !s.isUp.Load(); {
		size = len(p.sets.Elems)
		c := p.newCut()
		forced := p.takeForced(c)
		if len(forced) > 0 {
			taken, cost = append(taken, p.idsOf(forced)...), cost+p.costOf(forced)
			p = p.without(c)
		}
		p = s.withoutImplied(s.withoutOutdone(p))
	}
	return p, taken, cost
}

// takeForced cuts out the rows that alone have some element, and those that are free.
func (p *problem) takeForced(c cut) (forced []uint32) {
	times := make([]uint32, p.elements)
	for _, e := range p.sets.Elems {
		times[e]++
	}
	for row := range p.rows() {
		if p.costs[row] == 0 || slices.ContainsFunc(p.sets.Row(row), func(e uint32) bool { return times[e] == 1 }) {
			forced = append(forced, row)
			c.take(p, row)
		}
	}
	return forced
}

// withoutOutdone drops each row that lies within another which costs no more.
func (s solver) withoutOutdone(p *problem) *problem {
	c := p.newCut()
	s.markBeaten(c.rows, &p.sets, true, func(a, b uint32) int {
		if p.costs[a] != p.costs[b] {
			return cmp.Compare(p.costs[a], p.costs[b])
		}
		if larger := p.sets.Size(b) - p.sets.Size(a); larger != 0 {
			return larger
		}
		return cmp.Compare(a, b)
	})
	return p.without(c)
}

// withoutImplied drops each element that is covered whenever some other is.
func (s solver) withoutImplied(p *problem) *problem {
	c, holders := p.newCut(), p.holders()
	s.markBeaten(c.elements, holders, false, func(a, b uint32) int {
		return cmp.Or(holders.Size(a)-holders.Size(b), cmp.Compare(a, b))
	})
	return p.without(c)
}

// markBeaten marks each set that comes, in some order, after one that contains it. Unless the
// containers win, it is one that it contains.
func (s solver) markBeaten(isBeaten []bool, all *rel.Flat, containersWin bool, order func(a, b uint32) int) {
	const fewSets = 1000 // are compared sooner than a join has started
	if all.Len() <= fewSets {
		markBeatenAmongFew(isBeaten, all, containersWin, order)
		return
	}
	marks := make([]atomic.Bool, all.Len())
	sink := func(b sets.Block) bool {
		if !containersWin {
			b.R, b.S = b.S, b.R
		}
		winner := slices.MinFunc(b.R, order)
		for _, loser := range b.S {
			if order(winner, loser) < 0 {
				marks[loser].Store(true)
			}
		}
		return !s.isUp.Load()
	}
	relation := rel.New(*all, nil)
	job := sets.Job{R: relation, S: relation, Threads: s.threads, NewSink: func() sets.Sink { return sink }}
	job.SkipS = func(row uint32) bool { return marks[row].Load() }
	if !containersWin {
		job.SkipR, job.SkipS = job.SkipS, nil
	}
	_, _ = pivot.Join(s.ctx, job) // a join that is cut short only marks fewer
	for i := range marks {
		isBeaten[i] = marks[i].Load()
	}
}

func markBeatenAmongFew(isBeaten []bool, all *rel.Flat, containersWin bool, order func(a, b uint32) int) {
	type winner struct {
		signature uint64
		set       []uint32
	}
	var winners []winner
	inOrder := rel.Sequence(all.Len())
	slices.SortFunc(inOrder, order)
	for _, i := range inOrder {
		candidate := winner{set: all.Row(i)}
		for _, e := range candidate.set {
			candidate.signature |= 1 << (e % 64)
		}
		isBeaten[i] = slices.ContainsFunc(winners, func(other winner) bool {
			if containersWin {
				return candidate.signature&^other.signature == 0 && simd.Subset(candidate.set, other.set)
			}
			return other.signature&^candidate.signature == 0 && simd.Subset(other.set, candidate.set)
		})
		if !isBeaten[i] {
			winners = append(winners, candidate)
		}
	}
}
