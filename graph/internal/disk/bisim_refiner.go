package disk

import (
	"cmp"
	"time"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/sys"
)

// This file is k-bisimulation by sorting and scanning (Algorithm 12 of Luo's thesis), for
// graphs whose nodes, names, edges and signatures may each exceed memory.

// Settled is added to a node's class if that cannot split. The rounds then pass over
// the node.
const Settled = 1 << 31

// A Refiner takes a partition on disk from one level to the next.
//
// To give each edge its target's class, the edges are sorted by target, merged with the
// classes, and sorted by source. If the classes alone fit in memory, the edges stay
// sorted by source and look them up.
type Refiner struct {
	Env
	Nodes, Edges int64
	Rounds       []graph.Round
	NextClass    uint32 // the first number that a round with a Keeper may give a new class

	edges, classes Table
	lookUp         bool
	settled        int64 // the classes that are
	began          time.Time
	written, read  int64 // before this round
}

// Link calls yield with the items that an edge gives in a direction, each as the node
// that has it, its label, and the node whose class it has.
func Link(direction graph.Direction, edge Row, yield func(Row) error) error {
	source, label, target := edge[0], edge[1], edge[2]
	switch direction {
	case graph.Backward:
		return yield(Row{target, label + 1, source})
	case graph.Both:
		if err := yield(Row{source, 2*label + 1, target}); err != nil {
			return err
		}
		return yield(Row{target, 2*label + 2, source})
	default:
		return yield(Row{source, label + 1, target})
	}
}

// NewRefiner sorts the edges, and starts from the classes that it is given in the
// order of the nodes.
func NewRefiner(e Env, nodes int64, edges Rows, direction graph.Direction, classes Rows) (r *Refiner, err error) {
	r = &Refiner{Env: e, Nodes: nodes, lookUp: 4*nodes <= e.Memory/3, began: time.Now()}
	sorter := e.NewRowSorter(3, 2)
	add := func(link Row) error {
		if !r.lookUp {
			link[0], link[2] = link[2], link[0]
		}
		return sorter.Add(link)
	}
	if err := edges(func(edge Row) error { return Link(direction, edge, add) }); err != nil {
		return nil, err
	}
	if r.edges, err = e.WriteTable(sorter.Each, "edges", 3); err != nil {
		return nil, err
	}
	r.Edges = r.edges.Rows
	if direction == graph.Both {
		r.Edges /= 2
	}
	distinct, last := e.NewRowSorter(1, 4), Row{0, 1}
	r.classes, err = e.WriteTable(func(yield func(Row) error) error {
		return classes(func(class Row) error {
			if class[0] >= Settled {
				r.settled++
			} else if class != last {
				last = class
				if err := distinct.Add(class); err != nil {
					return err
				}
			}
			return yield(class)
		})
	}, "classes", 1)
	count := r.settled
	if err == nil {
		err = distinct.Each(func(Row) error { count++; return nil })
	}
	r.endRound(count)
	return r, err
}

func (r *Refiner) endRound(classes int64) {
	written, read := r.Dir.Written.Load(), r.Dir.Read.Load()
	r.Rounds = append(r.Rounds, graph.Round{
		Classes:      int(classes),
		Time:         time.Since(r.began),
		BytesWritten: written - r.written,
		BytesRead:    read - r.read,
	})
	r.began = time.Now()
	r.written, r.read = written, read
}

// Count returns the number of classes.
func (r *Refiner) Count() int { return r.Rounds[len(r.Rounds)-1].Classes }

// Stable reports whether the last round changed nothing, so that no later one would.
func (r *Refiner) Stable() bool {
	return len(r.Rounds) > 1 && r.Rounds[len(r.Rounds)-2].Classes == r.Count()
}

// Classes yields each node's class, which may have Settled added.
func (r *Refiner) Classes(yield func(Row) error) error {
	return r.ScanTable(r.classes, nil)(yield)
}

// Round refines the classes once. Without a keeper, each class is named after its first
// node, and a node that is alone in its class becomes settled.
func (r *Refiner) Round(keep Keeper) error {
	chunks, unsorted := newChunker(r.Env, 0), r.NewRowSorter(3, 8)
	var err error
	if r.lookUp {
		err = r.itemsByLookUp(chunks, unsorted)
	} else {
		unsorted = r.NewRowSorter(3, 2)
		err = r.itemsByMerge(unsorted)
	}
	if err != nil {
		return err
	}
	owner := int64(-1) // a list starts with its node's own class, which a settled node lacks
	if err := unsorted.Each(func(row Row) error {
		if row[1] == 0 {
			owner = int64(row[0])
		} else if owner != int64(row[0]) {
			return nil
		}
		return chunks.add(row[0], digraph.NewEdge(row[1], row[2]))
	}); err != nil {
		return err
	}

	var count int64
	byNode, settled := r.NewRowSorter(2, 3), r.settled
	if keep == nil {
		count, err = classify(r.Env, chunks, &firstNamer{refiner: r, byNode: byNode})
	} else {
		count, err = r.classifyStably(chunks, keep, byNode)
	}
	if err != nil {
		return err
	}
	old := r.classes
	r.classes, err = r.WriteTable(r.withSettled(byNode), "classes", 1)
	r.Dir.Remove(old.File)
	r.endRound(settled + count)
	return err
}

// withSettled yields each node's new class. The nodes that byNode lacks were settled, and
// keep their classes, which are their own numbers.
func (r *Refiner) withSettled(byNode *RowSorter) Rows {
	return func(yield func(Row) error) error {
		next := uint32(0)
		fill := func(to uint32) (err error) {
			for ; next < to && err == nil; next++ {
				err = yield(Row{next + Settled})
			}
			return err
		}
		err := byNode.Each(func(row Row) error {
			if err := fill(row[0]); err != nil {
				return err
			}
			next++
			return yield(Row{row[1]})
		})
		if err != nil {
			return err
		}
		return fill(uint32(r.Nodes))
	}
}

// itemsByMerge gives every item to a sorter (lines 11 to 14).
func (r *Refiner) itemsByMerge(items *RowSorter) error {
	classes := r.OpenTable(r.classes)
	var (
		next  int64 // the first node whose class has not been read
		class uint32
	)
	advance := func(to int64) (err error) {
		for ; next < to && err == nil; next++ {
			class = classes.Next()[0]
			if class < Settled {
				err = items.Add(Row{uint32(next), 0, class})
			}
		}
		return err
	}
	err := r.ScanTable(r.edges, nil)(func(edge Row) error {
		if err := advance(int64(edge[0]) + 1); err != nil {
			return err
		}
		return items.Add(Row{edge[2], edge[1], class &^ Settled})
	})
	if err == nil {
		err = advance(r.Nodes)
	}
	return cmp.Or(err, classes.Close())
}

// itemsByLookUp sorts each node's items in memory, but for a node that has too many.
func (r *Refiner) itemsByLookUp(chunks *chunker, unsorted *RowSorter) error {
	classes := sys.Make[uint32](int(r.Nodes))[:0]
	if err := r.Classes(func(class Row) error { classes = append(classes, class[0]); return nil }); err != nil {
		return err
	}
	var (
		node    uint32
		items   []digraph.Edge
		spilled bool
	)
	most := int(r.Memory/256) + 1
	spill := func() error {
		for _, item := range items {
			if err := unsorted.Add(Row{node, item.Label(), item.Target()}); err != nil {
				return err
			}
		}
		items, spilled = items[:0], true
		return nil
	}
	// advance ends the nodes before to.
	advance := func(to uint32) error {
		for ; node < to; node++ {
			items = append(items, digraph.NewEdge(0, classes[node]))
			switch {
			case classes[node] >= Settled:
			case spilled:
				if err := spill(); err != nil {
					return err
				}
			default:
				for _, item := range digraph.Tidy(items) {
					if err := chunks.add(node, item); err != nil {
						return err
					}
				}
			}
			items, spilled = items[:0], false
		}
		return nil
	}
	err := r.ScanTable(r.edges, func(edges []Row) {
		for i := range edges { // in one loop, so that the cache misses overlap
			edges[i][2] = classes[edges[i][2]] &^ Settled
		}
	})(func(edge Row) error {
		if err := advance(edge[0]); err != nil || classes[node] >= Settled {
			return err
		}
		items = append(items, digraph.NewEdge(edge[1], edge[2]))
		if len(items) >= most {
			return spill()
		}
		return nil
	})
	if err != nil {
		return err
	}
	return advance(uint32(r.Nodes))
}
