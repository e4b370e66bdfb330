package graphio

import (
	"bytes"
	"context"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
)

// A typeSorter brings together the types of each node, to make its label of them.
type typeSorter struct {
	sorter *spill.Sorter // of pairs: a node, and a type
	dir    *spill.Dir
	pair   []byte
}

// newTypeSorter takes a part of the working memory, or for zero of what is free.
func newTypeSorter(ctx context.Context, memory int64, tempDir string) (*typeSorter, error) {
	const share = 8
	dir, err := spill.TemporaryDir(tempDir)
	if err != nil && memory > 0 { // without a budget, the folder is seldom needed
		return nil, err
	}
	return &typeSorter{sorter: spill.NewSorter(ctx, dir, sys.BudgetOrFree(memory)/share), dir: dir}, nil
}

func (t *typeSorter) close() {
	if t.dir != nil {
		t.dir.Close()
	}
}

func (t *typeSorter) add(node, name []byte) error {
	t.pair = spill.AppendPair(t.pair[:0], node, name)
	return t.sorter.Add(t.pair)
}

// label gives a sink each node that has types.
func (t *typeSorter) label(sink graph.Sink) error {
	var (
		node  []byte
		types []string
	)
	end := func() error {
		if len(types) == 0 {
			return nil
		}
		return sink.Node(node, []byte(digraph.LabelOf(types)))
	}
	err := t.sorter.Each(func(pair []byte) error {
		key, name := spill.SplitPair(pair)
		if !bytes.Equal(key, node) {
			if err := end(); err != nil {
				return err
			}
			node, types = append(node[:0], key...), types[:0]
		}
		types = append(types, digraph.SpellType(name))
		return nil
	})
	if err != nil {
		return err
	}
	return end()
}
