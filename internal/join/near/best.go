package near

// A Lead is what an order of matches goes by first.
type Lead int

// The leads. By the first two, a search can pass over rows that it has not looked at.
const (
	ByScore Lead = iota
	ByShared
	ByOther
)

// An Order says which of two matches is the better. Its zero value is that of Match.Compare.
type Order struct {
	Lead    Lead
	Compare func(a, b Match) int
}

// best holds the best matches so far. Once they are as many as are wanted, they are a heap with the worst on top.
type best struct {
	Order
	wanted  int // zero for all
	matches []Match
	isFull  bool
}

func (b *best) isBetter(x, y Match) bool {
	if b.Compare == nil {
		return x.beats(y)
	}
	return b.Compare(x, y) < 0
}

// mayTake reports whether a match like m could be among the best. It looks at no more than m's numbers.
func (b *best) mayTake(m Match) bool {
	if !b.isFull {
		return true
	}
	bar := b.matches[0]
	switch {
	case b.Compare == nil:
		return m.beats(bar)
	case b.Lead == ByScore:
		own, others := m.scores(bar)
		return own >= others
	}
	return b.Lead == ByOther || m.Shared >= bar.Shared
}

// wouldTake is mayTake's final word on a true match.
func (b *best) wouldTake(m Match) bool {
	return !b.isFull || b.Compare == nil || b.Compare(m, b.matches[0]) < 0
}

func (b *best) take(m Match) {
	if b.isFull {
		b.matches[0] = m
		b.sink(0)
		return
	}
	b.matches = append(b.matches, m)
	if b.isFull = len(b.matches) == b.wanted; b.isFull {
		for i := b.wanted/2 - 1; i >= 0; i-- {
			b.sink(i)
		}
	}
}

// sink moves a match down the heap, below those that are worse.
func (b *best) sink(i int) {
	heap := b.matches
	for child := 2*i + 1; child < len(heap); i, child = child, 2*child+1 {
		if child+1 < len(heap) && b.isBetter(heap[child], heap[child+1]) {
			child++
		}
		if b.isBetter(heap[child], heap[i]) {
			return
		}
		heap[i], heap[child] = heap[child], heap[i]
	}
}
