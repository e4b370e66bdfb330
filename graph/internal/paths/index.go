package paths

import (
	"context"
	"fmt"
	"iter"
	"strings"
)

// A Kind is a kind of index.
type Kind string

// The kinds.
const (
	None Kind = "none"
	A    Kind = "a"
	N    Kind = "n"
	P    Kind = "p"
)

// An Index finds the nodes whose label paths end in some labels. It covers up to K+1 of those.
type Index struct{ parts IndexParts }

// IndexParts are the fields of an Index.
type IndexParts struct {
	Tree *Tree
	Kind Kind
	K    int // at most the tree's height

	trie    *trie    // of N and P
	summary *Summary // of A
}

// Parts returns the fields, which the caller must not change.
func (x *Index) Parts() *IndexParts { return &x.parts }

// NewIndex builds an index within some bytes. A negative k is the tree's height.
func NewIndex(ctx context.Context, t *Tree, kind Kind, k, threads int, memory int64) (x *Index, err error) {
	if k < 0 || k > t.height {
		k = t.height
	}
	x = &Index{IndexParts{Tree: t, Kind: kind, K: k}}
	switch kind {
	case A:
		x.parts.summary, err = summarizeTree(ctx, t, k, threads)
	case N, P:
		x.parts.trie, err = buildTrie(ctx, t, k, kind == P, memory)
	}
	if err != nil {
		return nil, err
	}
	return x, nil
}

// coversAll reports whether nodes in one block have the same label path from the root.
func (x *IndexParts) coversAll() bool { return x.K == x.Tree.height }

// find returns the blocks that may have nodes whose label paths end in some tests. If the index covers
// those, all their nodes do.
func (x *IndexParts) find(tests []uint32) []block {
	if x.Kind == A {
		return x.summary.blocksOf(x.summary.alongTree(tests))
	}
	return x.trie.find(nil, tests[max(0, len(tests)-x.K-1):])
}

// A Block is the nodes that have some label path. In a P index, each has the ancestor at its start.
type Block struct {
	Labels           []string
	Nodes, Ancestors []uint32
}

// Blocks yields the partition, without the document.
func (x *IndexParts) Blocks() iter.Seq[Block] {
	return func(yield func(Block) bool) {
		visit := func(b block, distance int) bool {
			labels := x.Tree.labelPath(b.nodes[0], distance)
			startsAtDocument := len(labels) <= distance
			if len(labels) == 0 || x.Kind == P && startsAtDocument {
				return true
			}
			return yield(Block{labels, b.nodes, b.ancestors})
		}
		switch x.Kind {
		case A:
			for class := range uint32(x.summary.Classes()) {
				if !visit(block{nodes: x.summary.Extent(class)}, x.K) {
					return
				}
			}
		case N, P:
			x.trie.each(-1, visit)
		}
	}
}

// Title names the index for people.
func (x *IndexParts) Title() string {
	switch {
	case x.Kind == None:
		return "no index"
	case x.Kind == A && x.coversAll():
		return fmt.Sprintf("the 1-index, of %d blocks", x.summary.Classes()-1)
	case x.Kind == A:
		return fmt.Sprintf("the A(%d) index, of %d blocks", x.K, x.summary.Classes()-1)
	}
	return fmt.Sprintf("the %s[%d] trie", strings.ToUpper(string(x.Kind)), x.K)
}
