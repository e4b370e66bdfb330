package disk

import (
	"cmp"
	"math"
	"slices"
)

// A task is the rows that must meet for a slot, or for several.
type task struct {
	slot       int
	r, s       float64 // weights
	candidates float64 // pairs that share a pivot
}

// candidateWeight is what a candidate costs the join, in bytes moved.
const candidateWeight = 1.0 / 32

// work estimates the work of each partition if the task has a grid.
func (t task) work(g Grid) float64 {
	return t.r/float64(g.R) + t.s/float64(g.S) + candidateWeight*t.candidates/float64(g.size())
}

var single = Grid{R: 1, S: 1}

// split returns a grid of at most so many partitions, with the least work in each.
func (t task) split(partitions int) Grid {
	best := single
	for r := 1; r <= partitions; r++ {
		if g := (Grid{R: r, S: partitions / r}); t.work(g) < t.work(best) {
			best = g
		}
	}
	return best
}

// A planner knows the tasks, heaviest first, and their sum with each row counted once.
type planner struct {
	rarity Rarity
	tasks  []task
	whole  task
}

func newPlanner(holders, pivots Tally) planner {
	p := planner{rarity: holders.Rarity(), whole: task{r: holders.Slots[emptySlot].Weight}}
	for slot, s := range pivots.Slots {
		if r := holders.Slots[slot]; r.Rows > 0 && s.Rows > 0 {
			t := task{slot, r.Weight, s.Weight, r.Rows * s.Rows}
			p.tasks = append(p.tasks, t)
			p.whole.s += t.s
			p.whole.candidates += t.candidates
		}
	}
	slices.SortStableFunc(p.tasks, func(a, b task) int { return cmp.Compare(b.work(single), a.work(single)) })
	return p
}

func (p planner) emptyPlan() Grids { return Grids{Rarity: p.rarity, GridOf: make([]int32, slots+1)} }

// oneGrid puts all slots in one grid. That copies each side about √partitions times,
// which is less than byPivot does to large sets. It returns the work of a partition too.
func (p planner) oneGrid(partitions int) (Grids, float64) {
	out, g := p.emptyPlan(), p.whole.split(partitions)
	number := out.addGrid(g)
	for _, t := range p.tasks {
		out.GridOf[t.slot] = number
	}
	return out, p.whole.work(g)
}

// everywhere is oneGrid for a near join, in which a pair need share no pivot.
func (p planner) everywhere(pivots Tally, partitions int, memory int64) Grids {
	p.tasks = nil
	p.whole = task{r: p.whole.r}
	for slot, s := range pivots.Slots {
		p.tasks = append(p.tasks, task{slot: slot})
		p.whole.s += s.Weight
	}
	for ; ; partitions *= 2 {
		if out, held := p.oneGrid(partitions); held <= float64(memory) || 2*partitions > MostGridPartitions {
			return out
		}
	}
}

// splitHot returns a plan with a grid for each task that is more than one partition's
// share of the work. Those are the first tasks.
func (p planner) splitHot(share float64) (out Grids, cold []task) {
	const fineness = 16 // each grid that is tried is larger than the last by one part in so many
	out = p.emptyPlan()
	for cold = p.tasks; len(cold) > 0 && cold[0].work(single) > share; cold = cold[1:] {
		t, g := cold[0], single
		for n := 2; t.work(g) > share && n <= MostGridPartitions; n += 1 + n/fineness {
			g = t.split(n)
		}
		out.GridOf[t.slot] = out.addGrid(g)
	}
	return out, cold
}

func totalWork(tasks []task) (sum float64) {
	for _, t := range tasks {
		sum += t.work(single)
	}
	return sum
}

// byPivot splits the hot slots and deals out the others, heaviest first. Splitting
// copies rows, so the share grows until the partitions are enough.
func (p planner) byPivot(partitions int) (Grids, float64) {
	const growth = 1.1
	share := totalWork(p.tasks) / float64(partitions)
	out, cold := p.splitHot(share)
	for float64(out.Partitions())+math.Round(totalWork(cold)/share) > float64(partitions) {
		share *= growth
		out, cold = p.splitHot(share)
	}
	shared := make([]bin, min(len(cold), max(partitions-out.Partitions(), 1)))
	for i := range shared {
		shared[i].grid = out.addGrid(single)
	}
	for _, t := range cold {
		out.GridOf[t.slot] = shared[0].grid
		shared[0].work += t.work(single)
		sink(shared)
	}
	return out, share
}

type bin struct {
	grid int32
	work float64
}

// sink restores a heap, with the least work first, whose first bin has grown.
func sink(heap []bin) {
	for i, child := 0, 1; child < len(heap); i, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].work < heap[child].work {
			child++
		}
		if heap[i].work <= heap[child].work {
			return
		}
		heap[i], heap[child] = heap[child], heap[i]
	}
}

// best returns the plan with less work, and doubles the partitions until they fit.
func (p planner) best(partitions int, memory int64) Grids {
	if len(p.tasks) == 0 {
		return p.emptyPlan()
	}
	for ; ; partitions *= 2 {
		out, work := p.oneGrid(partitions)
		if other, less := p.byPivot(partitions); less < work {
			out, work = other, less
		}
		held := work - candidateWeight*p.whole.candidates/float64(partitions)
		if held <= float64(memory) || 2*partitions > MostGridPartitions {
			return out
		}
	}
}
