package disk

import (
	"cmp"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/sys"
)

// What a class and an edge of a small graph take in memory, with the work that is done on them.
const perClass, perEdge = 96, 48

var errQuotientTooLarge = fail.Limit("even reduced by bisimulation, the graph does not fit in memory; " +
	"raise {Memory}, or try a smaller k")

// Coarsen returns the result in which merge has grouped the classes of a refiner's result. It gets
// the graph of each class's first node.
func (r *Result) Coarsen(
	refiner *Refiner, labels Rows, merge func(*graph.Graph, []int) (*graph.Partition, error),
) (*Result, error) {
	p := r.parts
	if perClass*p.Classes > p.roomForQuotient() {
		return nil, errQuotientTooLarge
	}
	classes := newArray(p.Env, 4)
	defer classes.remove()
	if err := classes.fill(p.numbered); err != nil {
		return nil, err
	}
	small, sizes, err := p.representatives(refiner, classes, labels)
	if err != nil {
		return nil, err
	}
	sys.CollectGarbage()
	merged, err := merge(small, sizes)
	if err != nil {
		return nil, err
	}
	if len(sizes) > 0 && (merged.Class(len(sizes)-1) < 0 || merged.Class(len(sizes)) >= 0) {
		return nil, fail.Argument("the partition is of another graph")
	}
	p.Classes = int64(merged.NumClasses())
	p.Rounds = merged.Rounds()
	p.bound = 0
	return NewResult(p, func(yield func(Row) error) (err error) {
		for node := int64(0); node < p.Nodes && err == nil; node++ {
			err = yield(Row{uint32(merged.Class(int(classes.at(node))))})
		}
		return cmp.Or(classes.err, err)
	})
}

func (p *ResultParts) roomForQuotient() int64 {
	const least = 1 << 20
	return max(p.Memory/2, least)
}

func (p *ResultParts) representatives(refiner *Refiner, classes *array, labels Rows) (_ *graph.Graph, sizes []int, err error) {
	var (
		firsts, nodeLabels []uint32
		node               uint32
	)
	sizes = make([]int, p.Classes)
	err = labels(func(label Row) error {
		class := classes.at(int64(node))
		if int(class) == len(firsts) {
			firsts, nodeLabels = append(firsts, node), append(nodeLabels, label[0])
		}
		sizes[class]++
		node++
		return classes.err
	})
	if err != nil {
		return nil, nil, err
	}
	distinct := p.NewRowSorter(3, 4)
	err = refiner.links(func(link Row) error {
		if class := classes.at(int64(link[0])); firsts[class] == link[0] {
			return distinct.Add(Row{class, link[1], classes.at(int64(link[2]))})
		}
		return classes.err
	})
	if err != nil {
		return nil, nil, err
	}
	var links []digraph.Link
	err = distinct.Each(func(link Row) error {
		links = append(links, digraph.Link{Source: link[0], Label: link[1], Target: link[2]})
		if perClass*p.Classes+perEdge*int64(len(links)) > p.roomForQuotient() {
			return errQuotientTooLarge
		}
		return nil
	})
	err = cmp.Or(err, classes.err)
	if err != nil {
		return nil, nil, err
	}
	parts := digraph.Parts{Names: digraph.Names{Count: len(sizes)}}
	parts.Shape = digraph.FromLinks(len(sizes), func(yield func([]digraph.Link)) { yield(links) })
	parts.NodeLabels = nodeLabels
	return digraph.New(parts), sizes, nil
}
