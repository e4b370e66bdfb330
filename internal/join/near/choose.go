package near

import (
	"math/rand/v2"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
)

// tuning holds the thresholds that choose between paths. Tests lower them.
type tuning struct {
	lightCandidates int     // the most with which a group compares signatures one by one
	lightMembers    int     // the same
	taskMembers     int     // the most members that go through a group's candidates together
	tileRows        int     // candidates in a tile
	exactDomain     int     // the most elements for which signatures may be exact
	patience        int     // survivors worth verifying, in percent of a tile's exact cost
	sweepBias       float64 // how many times the groups' estimated cost a sweep may have
	largeClass      int     // equal sets from which their matches are gathered
	countBias       float64 // how many times the prefix filter's estimated cost counting may have
	rowsPerHolder   int     // an element gets a bitmap if one of so many rows holds it
}

var defaults = tuning{
	lightCandidates: 24,
	lightMembers:    1,
	taskMembers:     4096,
	tileRows:        simd.TileRows,
	exactDomain:     64 * mostWords,
	patience:        100,
	sweepBias:       1,
	largeClass:      64,
	countBias:       1,
	rowsPerHolder:   256,
}

// A Rule says which sets pair: r must have enough of s, or of their union.
type Rule struct {
	Slack     Slack
	IsOfUnion bool
}

// Measure returns that for queries which are the contained sets, or the containing ones.
func (r Rule) Measure(areContained bool) Measure {
	switch {
	case r.IsOfUnion:
		return OfUnion
	case areContained:
		return OfQuery
	}
	return OfRow
}

// Holds reports whether two sets pair.
func (r Rule) Holds(container, contained []uint32) bool {
	isNear := len(contained) >= r.Slack.leastShared && rel.Lacks(container, contained, r.Slack.Of(len(contained)))
	return isNear && (!r.IsOfUnion || r.Slack.Allows(OfUnion.Match(container, contained, 0)))
}

// Join delivers the pairs that meet a rule, by counting or by the prefix filter, and says by which. It may also deliver
// those of a contained set that is too short to share enough.
func Join(run *engine.Run, rule Rule) (kernel string) { return defaults.join(run, rule) }

func (t tuning) join(run *engine.Run, rule Rule) (kernel string) {
	counts := rarityIn(run.R, run.Domain)
	if t.shouldCount(run.Pair, counts, rule, false) {
		t.count(run, rule)
		return "count"
	}
	if rule.IsOfUnion { // what two sets share is no larger a part of their union than of one of them
		isSimilar := func(r, s uint32) bool { return rule.Slack.Allows(OfUnion.Match(run.R.Row(r), run.S.Row(s), 0)) }
		run.Filter(engine.Where(isSimilar))
	}
	t.missing(run, counts, rule.Slack)
	return "prefix"
}

// count searches R for each distinct set of S.
func (t tuning) count(run *engine.Run, rule Rule) {
	type worker struct {
		Search
		rows   []uint32
		sorter simd.Sorter
	}
	measure := rule.Measure(true)
	corpus, classes := t.newCorpus(Rows{Sets: run.R}, run.Domain, measure), engine.MergeEqual(run.S, run.Threads)
	workers := make([]worker, run.Threads)
	run.Rows(classes.Len(), 1, func(number int, class uint32) {
		if run.Settled(classes.Rows(class)) {
			return
		}
		w := &workers[number]
		w.Measure, w.Slack, w.rows = measure, rule.Slack, w.rows[:0]
		for _, m := range corpus.Find(&w.Search, classes.Set(class), 0) {
			w.rows = append(w.rows, m.Row)
		}
		run.Emit(number, w.sorter.Set(w.rows), classes.Rows(class))
	})
}

// ShouldSearch reports whether each row's best are found sooner by a search than among all pairs that R contains of S.
func ShouldSearch(p rel.Pair, rule Rule) bool {
	return defaults.shouldCount(p, rarityIn(p.R, p.Domain), rule, true)
}

// shouldCount compares two estimates in nanoseconds, for a sample of S.
func (t tuning) shouldCount(p rel.Pair, counts rarity, rule Rule, wantsBest bool) bool {
	const (
		sweptDomain                     = 1 << 14 // up to which a sweep is sure to have room for its columns
		samples                         = 64
		perFound                        = 12
		perPivot, perLight, perTiled    = 20, 6, 0.03
		perMeasured, perMeasuredElement = 30, 2
	)
	var (
		byCounting, byPrefix float64
		keys                 []uint64
	)
	rows, leastCommon := float64(p.R.Len()), uint32(t.leastCommon(p.R.Len()))
	step := 1 + p.S.Len()/samples
	for row := step / 2; row < p.S.Len(); row += step {
		set := p.S.Row(uint32(row))
		for _, e := range set {
			if counts[e] < leastCommon {
				byCounting += Cost(p.R.Len(), 1+int(counts[e]), 0)
			} else {
				byCounting += Cost(p.R.Len(), 0, 1)
			}
		}
		slack := rule.Slack.Of(len(set))
		keys = counts.rarest(keys, set, min(len(set), slack+1))
		byGroups := 0.0
		for _, key := range keys { // a candidate is looked up in the pivots that come before
			holders := float64(counts[uint32(key)])
			light := min(holders, float64(t.lightCandidates))
			byGroups += perPivot + light*(perLight+float64(slack)/4) + perTiled*holders*float64(1+slack/4)
		}
		if p.Domain <= sweptDomain {
			byGroups = min(byGroups, tryCost(slack)*(1+rows/simd.TileRows))
		}
		byPrefix += byGroups
		found := rows * shareOfPartners(p.R, set, slack, row, (p.R.Len()+p.S.Len())/samples)
		if wantsBest || rule.IsOfUnion {
			byPrefix += found * float64(perMeasured+perMeasuredElement*len(set))
		} else {
			byCounting += found * perFound
		}
	}
	return byCounting < t.countBias*byPrefix
}

// shareOfPartners returns the share of some of R's rows that have enough of a set.
func shareOfPartners(r *rel.Flat, set []uint32, slack, seed, tries int) float64 {
	const leastTries, mostTries = 4, 256
	tries = min(max(tries/8, leastTries), mostTries, r.Len())
	partners, random := 0, rand.New(rand.NewPCG(uint64(seed), 0))
	for range tries {
		if rel.Lacks(r.Row(uint32(random.IntN(r.Len()))), set, slack) {
			partners++
		}
	}
	return float64(partners) / float64(max(tries, 1))
}
