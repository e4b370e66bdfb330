package near

import (
	"slices"
	"sort"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// A missingJoin is the state that all threads share.
type missingJoin struct {
	*engine.Run
	tuning
	rarity     rarity
	classes    *engine.Classes // of S
	pivots     *rel.Flat       // by class; none if it may lack all its elements
	tails      signatures      // by class, of the elements that are no pivots
	sigs       signatures      // by row of R
	candidates rel.Flat        // by element
}

// A task is some classes of one pivot's group.
type task struct {
	pivot   uint32
	classes []uint32
}

// missing delivers every pair of rows in which r lacks no more of s than its slack.
//
// A set is a member of the group of each of its pivots, and the rows that hold a pivot are
// that group's candidates. A pair is delivered by the rarest pivot that r holds.
//
// A loose set has only pivots, so any one element is enough. Its pairs go by the commonest
// pivot instead, which takes all its candidates as one block.
func (t tuning) missing(run *engine.Run, counts rarity, slack Slack) {
	j := &missingJoin{Run: run, tuning: t, rarity: counts, classes: engine.MergeEqual(run.S, run.Threads)}
	j.pivots = j.rarity.pivots(run, j.classes, func(size int) int {
		if k := slack.Of(size); k < size {
			return k + 1
		}
		return 0
	})
	if !j.Stopped() && j.shouldSweep() {
		j.sweep(slack)
		return
	}
	for _, step := range []func(){j.sign, j.invert, j.matchWholeLists, j.joinGroups} {
		if !j.Stopped() {
			step()
		}
	}
}

func (j *missingJoin) invert() { j.candidates = j.R.Invert(j.Domain) }

func (j *missingJoin) signatureKind() signatures {
	const elementsPerWord, leastPerExactWord = 20, 2
	kind := signatures{words: min(1+j.R.MeanSize()/elementsPerWord, mostWords)}
	if words := 1 + (j.Domain-1)/64; j.Domain <= j.exactDomain && words <= 1+j.R.MeanSize()/leastPerExactWord {
		kind = signatures{words: words, isExact: true}
	}
	return kind
}

func (j *missingJoin) sign() {
	kind := j.signatureKind()
	j.sigs, j.tails = kind.resized(j.R.Len()), kind.resized(j.classes.Len())
	j.Rows(j.R.Len(), 0, func(_ int, r uint32) { kind.sign(j.sigs.of(r), j.R.Row(r)) })
	j.Rows(j.classes.Len(), 0, func(_ int, class uint32) {
		pivots := j.pivots.Row(class)
		if len(pivots) == 0 {
			return
		}
		last, tail := j.rarity.key(pivots[len(pivots)-1]), j.tails.of(class)
		for _, e := range j.classes.Set(class) {
			if j.rarity.key(e) > last {
				kind.add(tail, e)
			}
		}
	})
}

// matchWholeLists delivers the pairs that need no comparison: those of the sets that may
// lack everything, and those of the loose sets' commonest pivots.
func (j *missingJoin) matchWholeLists() {
	everything := uint32(j.Domain)
	listOf := sys.Make[uint32](j.S.Len()) // by row: its list plus one, or zero
	for class := range uint32(j.classes.Len()) {
		var list uint32
		switch pivots := j.pivots.Row(class); len(pivots) {
		case 0:
			list = everything
		case len(j.classes.Set(class)):
			list = pivots[len(pivots)-1]
		default:
			continue
		}
		for _, row := range j.classes.Rows(class) {
			listOf[row] = list + 1
		}
	}
	var byRow rel.Flat
	for _, list := range listOf {
		if list > 0 {
			byRow.Elems = append(byRow.Elems, list-1)
		}
		byRow.EndRow()
	}
	if len(byRow.Elems) == 0 {
		return
	}
	takers, all := byRow.Invert(j.Domain+1), rel.Sequence(j.R.Len())
	j.Rows(j.Domain, 0, func(worker int, e uint32) { j.Emit(worker, j.candidates.Row(e), takers.Row(e)) })
	j.Rows(j.Threads, 0, func(worker int, part uint32) {
		from, to := j.R.Span(j.Threads, int(part))
		j.Emit(worker, all[from:to], takers.Row(everything))
	})
}

// joinGroups shares out the groups. The long ones go first, and in small portions.
func (j *missingJoin) joinGroups() {
	groups := j.pivots.Invert(j.Domain)
	workers := make([]*tiler, j.Threads)
	do := func(worker int, t task) {
		if workers[worker] == nil {
			workers[worker] = newTiler(j, worker)
		}
		workers[worker].do(t)
	}
	isLong := func(pivot uint32) bool {
		return groups.Size(pivot) > j.taskMembers || j.candidates.Size(pivot) > 2*j.tileRows
	}
	var long []task
	for pivot := range uint32(j.Domain) {
		if isLong(pivot) {
			for classes := range slices.Chunk(groups.Row(pivot), j.taskMembers) {
				long = append(long, task{pivot, classes})
			}
		}
	}
	j.Rows(len(long), 0.5, func(worker int, i uint32) { do(worker, long[i]) })
	j.Rows(j.Domain, 0.5, func(worker int, pivot uint32) {
		if groups.Size(pivot) > 0 && j.candidates.Size(pivot) > 0 && !isLong(pivot) {
			do(worker, task{pivot, groups.Row(pivot)})
		}
	})
}

// A member is a class in the group of one of its pivots.
type member struct {
	class   uint32
	slack   int      // of the whole set
	isLoose bool     // any candidate has enough of it
	before  []uint32 // the pivots that deliver a pair first: a candidate must lack them
	after   []uint32 // the other pivots, unless it is loose
	held    []uint32 // matches that wait to be delivered
}

func (j *missingJoin) memberOf(class, pivot uint32) member {
	pivots, key := j.pivots.Row(class), j.rarity.key(pivot)
	var at int
	if len(pivots) > fewPivots {
		at = sort.Search(len(pivots), func(i int) bool { return j.rarity.key(pivots[i]) >= key })
	} else {
		at = slices.Index(pivots, pivot)
	}
	if slices.Max(j.tails.of(class)) == 0 {
		return member{class: class, slack: len(pivots) - 1, isLoose: true, before: pivots[at+1:]}
	}
	return member{class: class, slack: len(pivots) - 1, before: pivots[:at], after: pivots[at+1:]}
}

// takes reports whether a candidate pairs with a member, and does so in this group.
func (j *missingJoin) takes(m *member, r uint32) bool {
	row, set := j.R.Row(r), j.classes.Set(m.class)
	if len(row) < len(set)-m.slack {
		return false
	}
	for _, e := range m.before {
		if at := rel.Gallop(row, e); at < len(row) && row[at] == e {
			return false
		}
	}
	return m.isLoose || rel.Lacks(row, set, m.slack)
}
