package meaning

import (
	"cmp"
	"math"
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
)

// A target that several codes can meet is a choice among those, whether it has alternatives or tokens meet it. A plain join
// knows no choices. So a contained set becomes some variants without any. Those find its candidates, which are then checked.

// A way is how variants stand for a set.
type way int

const (
	settled   way = iota // one variant says all
	byProduct            // there is one for each way to choose among a few choices; the others are left out
	byPivot              // there is one for each provider of the rarest targets, of which a container must meet one
)

// A batch is the variants that go into one plain join.
type batch struct {
	*planner
	batchKind
	sets     rel.Builder
	rows     []uint32 // by variant
	picks    []uint32 // the same: its number among those of its row
	branched rel.Flat // the targets whose providers tell a row's variants apart
	doubtful rel.Flat // beside each row of that: the targets that a candidate is checked for
	branchOf []uint32 // by variant: a row of those
}

type batchKind struct {
	way   way
	slack int // of the plain join
}

// A planner makes the variants for one group of containers.
type planner struct {
	*Meeting
	group                   *Group
	slackOf                 func(size int) int
	batches                 map[batchKind]*batch
	rowsWithChoices, others int // so far

	plain, choices, set []uint32
}

// holdersOf returns at least the number of containers that meet a target.
func (p *planner) holdersOf(target uint32) (n int) {
	if target >= rel.NullElement {
		return 0
	}
	for _, code := range p.providers.Row(target) {
		n += int(p.holders[code])
	}
	return n
}

func (p *planner) byRarity(a, b uint32) int {
	return cmp.Or(p.holdersOf(a)-p.holdersOf(b), cmp.Compare(a, b))
}

// add adds the variants of a row, and returns the kind of their batch.
func (p *planner) add(row uint32) batchKind {
	asked := p.Asked[0].Row(row)
	slack := p.slackOf(len(asked))
	p.plain, p.choices = p.plain[:0], p.choices[:0]
	for _, target := range asked {
		switch {
		case p.group.has(target):
		case p.providers == nil || target >= rel.NullElement || p.providers.Size(target) == 0:
			p.plain = append(p.plain, target)
		case p.providers.Size(target) == 1 && (slack == 0 || p.providers.Row(target)[0] == target):
			p.plain = append(p.plain, p.providers.Row(target)[0])
		default:
			p.choices = append(p.choices, target)
		}
	}
	if p.isSettled() {
		return p.addProduct(batchKind{settled, slack}, row, nil, nil)
	}
	if slack == 0 {
		branched := p.worthBranching()
		return p.addProduct(batchKind{byProduct, 0}, row, branched, p.choices[len(branched):])
	}
	if pivots := p.pivots(slack); pivots != nil {
		return p.addPivots(row, pivots)
	}
	return p.addProduct(batchKind{byProduct, slack}, row, nil, asked)
}

// isSettled reports whether the row at hand has no choices. If such rows are few, they are not worth a join of their own.
func (p *planner) isSettled() bool {
	const few = 16
	if len(p.choices) > 0 {
		p.rowsWithChoices++
		return false
	}
	p.others++
	return few*p.others > p.rowsWithChoices
}

// worthBranching returns the rarest choices, as long as each spares more candidates than its variants cost.
func (p *planner) worthBranching() []uint32 {
	const candidatesForAVariant = 8
	containers := float64(p.Containers.Len())
	// Elements tend to come together, so each but the rarest counts only half.
	rarest, product := 1.0, 1.0
	candidatesWith := func(holders int) float64 {
		share := min(float64(holders)/containers, 1)
		rarest, product = min(rarest, share), product*share
		return containers * math.Sqrt(rarest*product)
	}
	candidates, ways := containers, 1
	for _, code := range p.plain {
		if code >= rel.NullElement {
			return nil
		}
		candidates = candidatesWith(int(p.holders[code]))
	}
	slices.SortFunc(p.choices, p.byRarity)
	for i, choice := range p.choices {
		fewer, more := candidatesWith(p.holdersOf(choice)), ways*p.providers.Size(choice)
		if candidates-fewer < float64((more-ways)*(candidatesForAVariant+len(p.plain))) {
			return p.choices[:i]
		}
		candidates, ways = fewer, more
	}
	return p.choices
}

// pivots returns the rarest targets, one more than may be missing. It returns nil if the plain ones are a good enough filter.
func (p *planner) pivots(slack int) []uint32 {
	const plainIsFaster = 16 // times, for each candidate
	all := append(append(p.set[:0], p.plain...), p.choices...)
	p.set = all
	if len(all) <= slack {
		return nil
	}
	holders := func(targets []uint32) (n int) {
		slices.SortFunc(targets, p.byRarity)
		for _, target := range targets[:slack+1] {
			n += p.holdersOf(target)
		}
		return n
	}
	if least := holders(all); len(p.plain) > slack && holders(p.plain) <= plainIsFaster*least {
		return nil
	}
	return all[:slack+1]
}

// start returns a batch, in which a further row has some branched targets, and some doubtful ones.
func (p *planner) start(kind batchKind, branched, doubtful []uint32) *batch {
	if p.batches[kind] == nil {
		p.batches[kind] = &batch{planner: p, batchKind: kind}
	}
	if kind.way != settled {
		p.batches[kind].branched.Append(branched)
		p.batches[kind].doubtful.Append(doubtful)
	}
	return p.batches[kind]
}

func (b *batch) addVariant(row uint32, pick int, set []uint32) {
	b.sets.AddSet(set)
	b.rows = append(b.rows, row)
	if b.way != settled {
		b.picks, b.branchOf = append(b.picks, uint32(pick)), append(b.branchOf, uint32(b.branched.Len()-1))
	}
}

// addProduct numbers the variants so that each digit says which provider one has of a choice.
func (p *planner) addProduct(kind batchKind, row uint32, choices, doubtful []uint32) batchKind {
	b, ways := p.start(kind, choices, doubtful), 1
	for _, choice := range choices {
		ways *= p.providers.Size(choice)
	}
	for pick := range ways {
		p.set = append(p.set[:0], p.plain...)
		digits := pick
		for _, choice := range choices {
			providers := p.providers.Row(choice)
			p.set, digits = append(p.set, providers[digits%len(providers)]), digits/len(providers)
		}
		b.addVariant(row, pick, p.set)
	}
	return kind
}

func (p *planner) addPivots(row uint32, pivots []uint32) batchKind {
	kind := batchKind{byPivot, 0}
	pivots = slices.DeleteFunc(pivots, func(target uint32) bool { return target >= rel.NullElement })
	b, pick := p.start(kind, pivots, p.Asked[0].Row(row)), 0
	for _, pivot := range pivots {
		for _, code := range p.providers.Row(pivot) {
			b.addVariant(row, pick, []uint32{code})
			pick++
		}
	}
	return kind
}

// keeps lets a pair pass if enough is met, but only with the variant that has the first providers which the container holds.
func (b *batch) keeps(container, variant uint32) bool {
	if b.group.Rows != nil {
		container = b.group.Rows[container]
	}
	if b.firstPick(container, b.branched.Row(b.branchOf[variant])) != int(b.picks[variant]) {
		return false
	}
	slack := b.slack
	if b.way == byPivot {
		slack = b.slackOf(b.Asked[0].Size(b.rows[variant]))
	}
	for _, target := range b.doubtful.Row(b.branchOf[variant]) {
		if !b.meets(container, target) {
			slack--
		}
		if slack < 0 {
			return false
		}
	}
	return true
}

func (b *batch) firstPick(container uint32, branched []uint32) (pick int) {
	ways := 1
	for _, target := range branched {
		providers := b.providers.Row(target)
		switch at := b.firstHeld(container, providers); {
		case b.way == byProduct:
			pick, ways = pick+ways*at, ways*len(providers)
		case at >= 0:
			return pick + at
		default:
			pick += len(providers)
		}
	}
	return pick
}
