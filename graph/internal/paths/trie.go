package paths

import (
	"context"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// A block is nodes in order, perhaps each with an ancestor.
type block struct{ nodes, ancestors []uint32 }

// A trie is keyed by reversed label paths, so that the paths with one ending lie below one of its
// nodes. For N[k] only the leaves have blocks. For P[k] each node has the pairs that its path joins.
type trie struct {
	label    uint32
	children []trie
	block
}

// find appends the blocks of the paths that end in some tests.
func (t *trie) find(found []block, tests []uint32) []block {
	if len(tests) == 0 && t.nodes != nil {
		return append(found, t.block)
	}
	test := anyNode
	if last := len(tests) - 1; last >= 0 {
		test, tests = tests[last], tests[:last]
	}
	for i := range t.children {
		if passes(t.children[i].label, test) {
			found = t.children[i].find(found, tests)
		}
	}
	return found
}

// each visits the blocks, with the number of edges in their paths.
func (t *trie) each(distance int, visit func(b block, distance int) bool) bool {
	if t.nodes != nil && !visit(t.block, distance) {
		return false
	}
	for i := range t.children {
		if !t.children[i].each(distance+1, visit) {
			return false
		}
	}
	return true
}

type trieBuilder struct {
	*Tree
	ctx      context.Context
	hasPairs bool
	room     int64    // bytes
	cursors  []uint32 // by label; all zero between splits
}

var errIndexTooLarge = fail.Limit("the index does not fit in memory; choose a smaller k")

func buildTrie(ctx context.Context, t *Tree, k int, hasPairs bool, memory int64) (*trie, error) {
	b := trieBuilder{t, ctx, hasPairs, sys.BudgetOrFree(memory), make([]uint32, len(t.names))}
	all := rel.Sequence(len(t.labels))
	root := new(trie)
	return root, b.grow(root, block{all, slices.Clone(all)}, k)
}

// grow gives a trie a child for each label of some ancestors, and so many levels below those. It may change the block.
func (b *trieBuilder) grow(t *trie, all block, levels int) error {
	const pairSize, trieSize = 8, 80
	if err := b.ctx.Err(); err != nil {
		return err
	}
	t.children = b.split(all)
	b.room -= trieSize * int64(len(t.children))
	if b.hasPairs {
		b.room -= pairSize * int64(len(all.nodes))
	}
	if b.room < 0 {
		return errIndexTooLarge
	}
	for i := range t.children {
		child := &t.children[i]
		members := child.block
		isLeaf := levels == 0 || child.label == document
		switch {
		case b.hasPairs && !isLeaf:
			members = block{slices.Clone(members.nodes), slices.Clone(members.ancestors)}
		case !b.hasPairs && isLeaf:
			child.ancestors = nil
		case !b.hasPairs:
			child.block = block{}
		}
		if isLeaf {
			continue
		}
		for k, ancestor := range members.ancestors {
			members.ancestors[k] = b.parents[ancestor]
		}
		if err := b.grow(child, members, levels-1); err != nil {
			return err
		}
	}
	return nil
}

// split sorts a block by its ancestors' labels, in place and stably, and returns a trie for each.
func (b *trieBuilder) split(all block) (children []trie) {
	for _, ancestor := range all.ancestors {
		label := b.labels[ancestor]
		if b.cursors[label] == 0 {
			children = append(children, trie{label: label})
		}
		b.cursors[label]++
	}
	var from uint32
	for i, child := range children {
		to := from + b.cursors[child.label]
		children[i].block = block{all.nodes[from:to], all.ancestors[from:to]}
		b.cursors[child.label] = from
		from = to
	}
	if len(children) > 1 {
		before := sys.Unset[uint32](2 * len(all.nodes))
		nodes, ancestors := before[:len(all.nodes)], before[len(all.nodes):]
		copy(nodes, all.nodes)
		copy(ancestors, all.ancestors)
		for i, ancestor := range ancestors {
			cursor := &b.cursors[b.labels[ancestor]]
			all.nodes[*cursor] = nodes[i]
			all.ancestors[*cursor] = ancestor
			*cursor++
		}
	}
	for _, child := range children {
		b.cursors[child.label] = 0
	}
	return children
}
