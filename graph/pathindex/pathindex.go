// Package pathindex groups the nodes that no short path can tell apart, so that a query is answered
// on far less data. It has the structural indexes of Wu and Fletcher's tutorial.
//
//	tree, err := pathindex.ReadXML(ctx, file, "")
//	...
//	index, err := pathindex.New(ctx, tree, pathindex.P, 2, pathindex.Options{})
//	...
//	speakers, err := query.XPath("//SPEECH[STAGEDIR]/SPEAKER")
//	...
//	elements, err := speakers.Select(ctx, index)
//
// A Summary is the A(k) index of any graph.
package pathindex

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/paths"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/input"
)

// A Tree is the elements of an XML document, numbered from 1 in their order. Node 0 is the document
// itself. A tree takes 12 bytes an element and never changes.
type Tree struct{ inner *paths.Tree }

// ReadXML reads a document, which may be compressed. The encoding is needed only if it is neither
// UTF-8 nor declared. No external entity is opened. Bad XML gives a fault.InputError.
func ReadXML(ctx context.Context, r io.Reader, encoding string) (_ *Tree, err error) {
	if r == nil {
		return nil, fail.Nil("reader")
	}
	if err := cmp.Or(fail.Context(ctx), input.CheckEncoding(encoding)); err != nil {
		return nil, err
	}
	t, err := paths.ReadXML(ctx, r, encoding)
	if err != nil {
		path := "the document"
		if file, isNamed := r.(interface{ Name() string }); isNamed {
			path = file.Name()
		}
		return nil, fail.InFile(path, err)
	}
	return &Tree{t}, nil
}

// Len returns the number of elements.
func (t *Tree) Len() int {
	if t == nil || t.inner == nil {
		return 0
	}
	return t.inner.Elements()
}

func (t *Tree) has(node int) bool { return t.Len() > 0 && node >= 0 && node <= t.Len() }

// Name returns an element's name as it is written, with its prefix, or "" if there is no such element.
func (t *Tree) Name(node int) string {
	if !t.has(node) {
		return ""
	}
	return t.inner.Name(uint32(node))
}

// Parent returns the node above an element, or -1 if there is no such element.
func (t *Tree) Parent(node int) int {
	if !t.has(node) || node == 0 {
		return -1
	}
	return int(t.inner.Above(uint32(node), 1))
}

// Position returns the XPath that finds only a node, such as /PLAY[1]/ACT[3], or "" if there is no such node.
func (t *Tree) Position(node int) string {
	if !t.has(node) {
		return ""
	}
	var room [128]byte
	return string(t.inner.AppendPosition(room[:0], uint32(node)))
}

// A Kind is a kind of index. Each covers the downward paths of up to k edges.
type Kind string

// The kinds.
const (
	// None has queries walk the tree.
	None Kind = "none"
	// A is the A(k) index: the graph of the N[k] partition's blocks. With graph.Full it is the 1-index.
	A Kind = "a"
	// N is the trie of the N[k] partition, which groups elements by the names from their k-th ancestor down.
	N Kind = "n"
	// P is the trie of the P[k] partition, which groups the pairs of an element and an ancestor at most
	// k above it by the names from one to the other. It takes up to 8(k+1) bytes an element.
	P Kind = "p"
)

// Options adjust the building of an Index.
type Options struct {
	// Threads is the number of threads for an A index. Zero means all processors.
	Threads int
	// Memory bounds a trie, in bytes. Zero is three quarters of what the machine has free.
	Memory int64
}

// An Index is a Tree with a way to search it. Any number of goroutines may query it.
type Index paths.Index

// New builds an index. With graph.Full, k is the tree's height.
func New(ctx context.Context, t *Tree, kind Kind, k int, opts Options) (*Index, error) {
	switch {
	case t.Len() == 0:
		return nil, fail.Nil("tree")
	case !slices.Contains([]Kind{None, A, N, P}, kind):
		return nil, fail.Argument("unknown kind of index %q", kind)
	}
	if err := cmp.Or(graph.Options{Threads: opts.Threads, Memory: opts.Memory}.Check(k), fail.Context(ctx)); err != nil {
		return nil, err
	}
	x, err := paths.NewIndex(ctx, t.inner, paths.Kind(kind), k, opts.Threads, opts.Memory)
	return (*Index)(x), err
}
