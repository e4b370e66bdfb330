package disk

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/sys"
)

// Refine takes rounds until the depth k, or for a negative one until nothing changes.
//
// A round by sorting costs the same however little it changes. So after a few quiet ones, it
// goes on as in memory, with the graph in paged arrays, for as long as the work is small.
func (r *Refiner) Refine(k int, progress func(round int)) error {
	goesOn := func() bool { return len(r.Rounds)-1 != k && !r.Stable() && int64(r.Count()) < r.Nodes }
	report := func() {
		if progress != nil {
			progress(len(r.Rounds) - 1)
		}
	}
	quiet, patience := 0, r.Patience
	for goesOn() {
		var (
			moves  *moveList
			keeper Keeper
		)
		if quiet >= patience && r.Nodes < Settled/2 && r.edges.Rows < math.MaxUint32 {
			moves = &moveList{most: r.mostWork()}
			keeper, r.NextClass = moves, uint32(r.Nodes)
		}
		before := r.Count()
		if err := r.Round(keeper); err != nil {
			return err
		}
		report()
		quiet++
		if r.Count()-before > r.mostWork() {
			quiet = 0
		}
		if moves == nil {
			continue
		}
		quiet, patience = 0, 2*patience
		if len(moves.nodes) < moves.most && goesOn() {
			if err := r.lateRounds(moves.nodes, goesOn, report); err != nil {
				return err
			}
		}
	}
	return nil
}

// mostWork returns how many nodes and edges a late round may look at: as many as fit in memory,
// and cost less at random than all do in order.
func (r *Refiner) mostWork() int {
	const perItem, randomCost, least = 512, 16, 16
	return int(max(min(r.Memory/perItem, (r.Nodes+r.edges.Rows)/randomCost), least))
}

// A moveList is the Keeper that lists the nodes that move, unless they are too many.
type moveList struct {
	nodes []uint32
	most  int
}

func (*moveList) Numbered([]byte, uint32) error { return nil }

func (*moveList) Kept(uint32, []byte) error { return nil }

func (m *moveList) Moved(node, _ uint32) error {
	if len(m.nodes) < m.most {
		m.nodes = append(m.nodes, node)
	}
	return nil
}

// links yields each item's node, label and other node.
func (r *Refiner) links(yield func(Row) error) error {
	return r.ScanTable(r.edges, nil)(func(row Row) error {
		if !r.lookUp {
			row[0], row[2] = row[2], row[0]
		}
		return yield(row)
	})
}

// A lateRefiner looks only at the nodes with an edge to one that has moved.
type lateRefiner struct {
	*Refiner
	out, in        adjacency
	classes, sizes *array
}

func (l *lateRefiner) arrays() []*array {
	return []*array{l.classes, l.sizes, l.out.ends, l.out.edges, l.in.ends, l.in.edges}
}

func (l *lateRefiner) failure() (err error) {
	for _, a := range l.arrays() {
		err = cmp.Or(err, a.err)
	}
	return cmp.Or(err, l.Ctx.Err())
}

func (r *Refiner) lateRounds(moved []uint32, goesOn func() bool, report func()) error {
	const share = 10 // of the memory, for each of four
	l := &lateRefiner{Refiner: r, classes: newArray(r.Env, share), sizes: newArray(r.Env, share)}
	var outErr, inErr error
	l.out, outErr = newAdjacency(r.Env, r.Nodes, r.links, share)
	l.in, inErr = newAdjacency(r.Env, r.Nodes, func(yield func(Row) error) error {
		return r.links(func(link Row) error { return yield(Row{link[2], 0, link[0]}) })
	}, share)
	defer func() {
		for _, a := range l.arrays() {
			a.remove()
		}
	}()
	if err := cmp.Or(outErr, inErr); err != nil {
		return err
	}
	if err := l.load(); err != nil {
		return err
	}
	for goesOn() {
		groups, isSmall := l.group(moved)
		if !isSmall {
			break
		}
		before := r.NextClass
		moved = l.split(groups)
		if err := l.failure(); err != nil {
			return err
		}
		r.endRound(int64(r.Count()) + int64(r.NextClass-before))
		report()
	}
	return l.save()
}

func (l *lateRefiner) load() error {
	byClass, node := l.NewRowSorter(2, 3), uint32(0)
	err := l.Classes(func(class Row) error {
		l.classes.set(int64(node), class[0])
		node++
		return byClass.Add(Row{class[0] &^ Settled, node})
	})
	if err != nil {
		return err
	}
	return byClass.Each(func(row Row) error {
		l.sizes.set(int64(row[0]), l.sizes.at(int64(row[0]))+1)
		return l.sizes.err
	})
}

func (l *lateRefiner) save() (err error) {
	old := l.Refiner.classes
	defer l.Dir.Remove(old.File)
	l.Refiner.classes, err = l.WriteTable(func(yield func(Row) error) (err error) {
		for node := int64(0); node < l.Nodes && err == nil; node++ {
			err = yield(Row{l.classes.at(node)})
		}
		return cmp.Or(err, l.failure())
	}, "classes", 1)
	return err
}

func (l *lateRefiner) classOf(node uint32) uint32 { return l.classes.at(int64(node)) &^ Settled }

// group returns, by class, the groups of equal signatures among the nodes that may split from it.
func (l *lateRefiner) group(moved []uint32) (groups map[uint32][][]uint32, isSmall bool) {
	left, work := l.mostWork(), map[uint32]bool{}
	for _, v := range moved {
		for _, u := range l.in.of(v) {
			left--
			if left < 0 {
				return nil, false
			}
			if l.sizes.at(int64(l.classOf(u))) > 1 {
				work[u] = true
			}
		}
	}
	var items []digraph.Edge
	groups, places := map[uint32][][]uint32{}, map[string]int{}
	for _, u := range slices.Sorted(maps.Keys(work)) {
		class := l.classOf(u)
		items = append(items[:0], digraph.NewEdge(0, class))
		for label, v := range l.out.of(u) {
			left--
			if left < 0 {
				return nil, false
			}
			items = append(items, digraph.NewEdge(label, l.classOf(v)))
		}
		signature := string(sys.Bytes(digraph.Tidy(items)))
		place, isKnown := places[signature]
		if !isKnown {
			place = len(groups[class])
			places[signature], groups[class] = place, append(groups[class], nil)
		}
		groups[class][place] = append(groups[class][place], u)
	}
	return groups, true
}

// split gives the groups classes, and returns the nodes that move. The nodes of a class that were
// not looked at keep its number, or else its largest group does.
func (l *lateRefiner) split(groups map[uint32][][]uint32) (moved []uint32) {
	for _, class := range slices.Sorted(maps.Keys(groups)) {
		parts, size := groups[class], l.sizes.at(int64(class))
		slices.SortStableFunc(parts, func(a, b []uint32) int { return len(a) - len(b) })
		for _, part := range parts {
			if len(part) == int(size) {
				break
			}
			for _, u := range part {
				l.classes.set(int64(u), l.NextClass)
			}
			size -= uint32(len(part))
			l.sizes.set(int64(l.NextClass), uint32(len(part)))
			l.NextClass++
			moved = append(moved, part...)
		}
		l.sizes.set(int64(class), size)
	}
	return moved
}
