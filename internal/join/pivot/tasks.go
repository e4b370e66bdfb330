package pivot

import (
	"cmp"
	"slices"

	"github.com/scjoin/scjoin/internal/sys"
)

// A task is some members of a heavy group and some of its candidates.
type task struct {
	heavyGroup
	group       int
	first, last int // candidates, the last excluded
	cost        float64
}

// joinHeavy shares out the heavy groups. Under skew one group can be most of the
// work, so large groups are split, and the largest tasks start first.
func (j *join) joinHeavy() {
	var (
		tasks []task
		total float64
	)
	for i, g := range j.groups.heavy {
		t := task{heavyGroup: g, group: i}
		for _, lists := range j.lists {
			t.last += len(lists[i])
		}
		if t.last > 0 {
			// Roughly in nanoseconds: loading candidates, and sieving each tile.
			t.cost = 2*float64(t.last) + 5*float64(g.to-g.from)*float64(2+t.last/j.tileRows)
			tasks, total = append(tasks, t), total+t.cost
		}
	}
	if j.Threads > 1 {
		tasks = j.split(tasks, max(float64(j.taskCost), total/float64(8*j.Threads)))
		slices.SortFunc(tasks, func(a, b task) int { return cmp.Compare(b.cost, a.cost) })
	}
	workers := make([]*tiler, j.Threads)
	sys.ParallelFor(j.Threads, len(tasks), func(worker, i int) bool {
		if workers[worker] == nil {
			workers[worker] = newTiler(j, worker)
		}
		workers[worker].do(tasks[i], heavyShare*tasks[i].cost/total)
		return !j.Stopped()
	})
}

// split cuts the tasks that cost more than most, along their longer side.
func (j *join) split(tasks []task, most float64) (parts []task) {
	const tilesPerPart = 4 // enough to split a task by tiles
	for _, t := range tasks {
		members, tiles := int(t.to-t.from), (t.last+j.tileRows-1)/j.tileRows
		n := min(1+int(t.cost/most), max(members, tiles))
		for i := range n {
			part := t
			part.cost /= float64(n)
			if tiles >= min(tilesPerPart*n, members) {
				from, to := sys.NthPart(tiles, n, i)
				part.first, part.last = from*j.tileRows, min(to*j.tileRows, t.last)
			} else {
				from, to := sys.NthPart(members, n, i)
				part.from, part.to = t.from+uint32(from), t.from+uint32(to)
			}
			parts = append(parts, part)
		}
	}
	return parts
}

// candidates returns the task's candidates, in buf unless they are in one piece.
func (j *join) candidates(buf *[]uint32, t task) []uint32 {
	*buf = (*buf)[:0]
	skip, want := t.first, t.last-t.first
	for _, lists := range j.lists {
		list := lists[t.group]
		from := min(skip, len(list))
		list, skip = list[from:min(len(list), from+want-len(*buf))], skip-from
		if len(list) == want && j.SkipR == nil {
			return list
		}
		*buf = append(*buf, list...)
	}
	if j.SkipR != nil {
		return slices.DeleteFunc(*buf, j.SkipR)
	}
	return *buf
}
