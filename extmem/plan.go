package extmem

import (
	"cmp"
	"slices"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/spill/spool"
	"github.com/scjoin/scjoin/internal/sys/budget"
)

// A plan is the partitions of a join. Within one, every block of R meets every block of S.
type plan struct {
	Strategy   Strategy `json:"strategy"`
	Partitions []part   `json:"partitions"`
	Merged     step     `json:"merged,omitzero"` // what merging equal rows has found
}

type part struct {
	Blocks [2][]spool.Span `json:"blocks"` // by side
}

// roles returns the side whose sets contain, and the side whose sets are contained.
func (j *job) roles() (outer, inner int) {
	if j.Join.Op == scjoin.Within {
		return sideS, sideR
	}
	return sideR, sideS
}

// split chooses a strategy, and routes the rows to its partitions.
func (j *job) split() (err error) {
	if j.journal.plan != nil {
		return nil
	}
	p := &plan{Strategy: ByBlock}
	var (
		sides [2]spool.Span
		whole part
	)
	if sides, p.Merged, err = j.mergeEqualRows(); err != nil {
		return err
	}
	for side, rows := range sides {
		if whole.Blocks[side], err = j.cut(side, rows); err != nil {
			return err
		}
	}
	p.Partitions = []part{whole}

	// Routing reads and writes everything once more, which few blocks cannot repay.
	const fewBlocks = 3
	strategy := cmp.Or(j.Strategy, Auto)
	if strategy == ByBlock || strategy == Auto && min(len(whole.Blocks[sideR]), len(whole.Blocks[sideS])) <= fewBlocks {
		return j.journal.record(entry{Plan: p})
	}
	best, err := j.cheapest(strategy, sides)
	if err == nil && best.router != nil {
		p.Strategy = best.strategy
		p.Partitions, err = j.partition(best, sides)
	}
	if err != nil {
		return err
	}
	budget.Collect()
	return j.journal.record(entry{Plan: p})
}

// partition writes the partitions that have rows on both sides.
func (j *job) partition(e estimate, sides [2]spool.Span) ([]part, error) {
	outer, inner := j.roles()
	var (
		files [2][]spool.Span
		err   error
	)
	home := func(dst []int, set []uint32) []int { return append(dst, e.router.Home(set)) }
	if files[inner], err = j.route(inner, sides[inner], len(e.inner), home, func(int) bool { return true }); err != nil {
		return nil, err
	}
	isRouted := func(p int) bool { return files[inner][p].Rows > 0 && !e.takesAll(p) }
	if files[outer], err = j.route(outer, sides[outer], len(e.inner), e.router.Targets, isRouted); err != nil {
		return nil, err
	}
	parts := make([]part, len(e.inner))
	for p := range parts {
		if e.takesAll(p) && files[inner][p].Rows > 0 {
			files[outer][p] = sides[outer]
		}
		blocks := &parts[p].Blocks
		if blocks[inner], err = j.cut(inner, files[inner][p]); err != nil {
			return nil, err
		}
		if blocks[outer], err = j.cut(outer, files[outer][p], blocks[inner]...); err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(parts, func(p part) bool { return len(p.Blocks[outer]) == 0 || len(p.Blocks[inner]) == 0 }), nil
}
