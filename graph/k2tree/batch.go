package k2tree

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bsp"
	"github.com/scjoin/scjoin/graph/internal/packed"
	"github.com/scjoin/scjoin/internal/fail"
)

// Neighbors answers a batch of queries on a graph with shards. For each node it returns the targets of its
// edges, or with graph.Backward their sources, or both, in no set order. It also returns the work of each
// shard, in nodes of trees that were visited.
func (f *File) Neighbors(
	ctx context.Context, nodes []string, opts graph.Options,
) (neighbors [][]string, work []int64, err error) {
	if f == nil || f.ShardBits() == nil {
		return nil, nil, fail.Argument("the graph has no shards")
	}
	if err := opts.Check(graph.Full); err != nil {
		return nil, nil, err
	}
	b := &batch{Triples: f.parts().Store.(*packed.Triples), nodes: nodes, answers: make([][]string, len(nodes))}
	b.ends = endsFor(opts.Direction)
	var processors graph.Builder
	for shard := range b.Shards {
		processors.AddNode(strconv.Itoa(shard), "")
	}
	g, err := processors.Build(ctx)
	if err != nil {
		return nil, nil, err
	}
	if work, _, err = bsp.Run(ctx, g, b, bsp.Options{Options: opts}); err != nil {
		return nil, nil, err
	}
	return b.answers, work, nil
}

func endsFor(direction graph.Direction) []uint32 {
	const source, target = 0, 2
	switch direction {
	case graph.Backward:
		return []uint32{target}
	case graph.Both:
		return []uint32{source, target}
	}
	return []uint32{source}
}

// A batch is the thesis's three supersteps, with a unit for each shard. Queries are dealt to the units in turn.
type batch struct {
	*packed.Triples
	nodes   []string
	ends    []uint32 // where in a triple a query's node may be
	answers [][]string
}

// A note is a query with its node and that one's end, or an answer with a neighbour.
type note struct{ query, term, end uint32 }

func (n note) pattern() packed.Triple {
	pattern := packed.Triple{packed.Free, packed.Free, packed.Free}
	pattern[n.end] = n.term
	return pattern
}

// The supersteps.
const (
	routing = iota
	executing
	uniting
)

func (b *batch) Compute(u *bsp.Unit[int64, note], notes []note) {
	switch u.Step() {
	case routing:
		b.route(u)
	case executing:
		b.execute(u, notes)
	case uniting:
		b.unite(notes)
	}
}

func (b *batch) Done(steps []bsp.Step) bool { return len(steps) > uniting }

func (b *batch) route(u *bsp.Unit[int64, note]) {
	for query := u.Node(); query < len(b.nodes); query += u.Nodes() {
		term, isNode := b.Node([]byte(b.nodes[query]))
		for _, end := range b.ends {
			n := note{uint32(query), term, end}
			for shard := range u.Nodes() {
				if isNode && b.Serves(shard, n.pattern()) {
					u.Send(shard, n)
				}
			}
		}
	}
}

func (b *batch) execute(u *bsp.Unit[int64, note], queries []note) {
	for _, n := range queries {
		b.MatchIn(u.Node(), n.pattern(), u.State(), func(t packed.Triple) bool {
			u.Send(int(n.query)%u.Nodes(), note{query: n.query, term: t[2-n.end]})
			return true
		})
	}
}

func (b *batch) unite(found []note) {
	slices.SortFunc(found, func(a, b note) int { return cmp.Or(cmp.Compare(a.query, b.query), cmp.Compare(a.term, b.term)) })
	for _, n := range slices.Compact(found) {
		b.answers[n.query] = append(b.answers[n.query], string(b.AppendName(nil, n.term)))
	}
}
