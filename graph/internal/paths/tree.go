// Package paths has the trees and the structural indexes behind package pathindex, and evaluates
// XPath on them for package query. It follows Wu and Fletcher's tutorial on path indexes.
package paths

import (
	"context"
	"io"
	"slices"
	"strconv"
	"sync"

	"github.com/scjoin/scjoin/graph/internal/xml"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// document is the node above the root element, and also its label, which no element has.
const document = 0

// Labels that no node has, for tests.
const (
	anyElement = ^uint32(0) - iota
	anyNode
	absent
)

func passes(label, test uint32) bool {
	return label == test || test == anyNode || test == anyElement && label != document
}

// A Tree has its nodes in the document's order, so that a node's descendants are a range.
type Tree struct {
	labels  []uint32
	parents []uint32 // the document is its own
	ends    []uint32 // of each node's descendants
	height  int      // the edges from the document to the deepest element

	names     []string
	numbers   map[string]uint32
	positions func() []uint32
}

// ReadXML reads a document's elements. It may be compressed.
func ReadXML(ctx context.Context, source io.Reader, encoding string) (*Tree, error) {
	in, err := input.NewInput(ctx, source, input.MostHistory)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	if err := in.Decode(encoding); err != nil {
		return nil, err
	}

	s := xml.NewScanner(in, input.MaxLine)
	t := &Tree{
		labels:  []uint32{document},
		parents: []uint32{document},
		ends:    []uint32{0},
		names:   []string{""},
		numbers: map[string]uint32{},
	}
	t.positions = sync.OnceValue(t.countSiblings)
	if err := t.read(s); err != io.EOF {
		return nil, fail.AtLine(s.Line(), err)
	}
	t.ends[document] = t.size()
	return t, nil
}

func (t *Tree) read(s *xml.Scanner) error {
	open := uint32(document)
	for {
		if err := s.Next(); err != nil {
			return err
		}
		switch s.Kind {
		case xml.Start:
			if t.size() > rel.MaxRows {
				return fail.Limit("there are more than %d elements", rel.MaxRows)
			}
			t.labels = append(sys.Grow(t.labels, 1), t.intern(s.Name))
			t.parents = append(sys.Grow(t.parents, 1), open)
			t.ends = append(sys.Grow(t.ends, 1), 0)
			open, t.height = t.size()-1, max(t.height, s.Depth())
		case xml.End:
			t.ends[open] = t.size()
			open = t.parents[open]
		}
	}
}

func (t *Tree) intern(name string) uint32 {
	label, isKnown := t.numbers[name]
	if !isKnown {
		label = uint32(len(t.names))
		t.names = append(t.names, name)
		t.numbers[t.names[label]] = label
	}
	return label
}

func (t *Tree) size() uint32 { return uint32(len(t.labels)) }

// Elements returns their number. They count from 1.
func (t *Tree) Elements() int { return len(t.labels) - 1 }

// Name returns an element's name.
func (t *Tree) Name(node uint32) string { return t.names[t.labels[node]] }

// Above returns a node's ancestor at some distance, or the document if it has none.
func (t *Tree) Above(node uint32, distance int) uint32 {
	for range distance {
		node = t.parents[node]
	}
	return node
}

// AppendPosition appends the XPath that finds only a node.
func (t *Tree) AppendPosition(dst []byte, node uint32) []byte {
	if node == document {
		return append(dst, '/')
	}
	if parent := t.parents[node]; parent != document {
		dst = t.AppendPosition(dst, parent)
	}
	dst = append(dst, '/')
	dst = append(dst, t.Name(node)...)
	dst = append(dst, '[')
	dst = strconv.AppendUint(dst, uint64(t.positions()[node]), 10)
	return append(dst, ']')
}

// countSiblings returns each node's place, from 1, among its siblings of the same name.
func (t *Tree) countSiblings() []uint32 {
	positions := make([]uint32, t.size())
	seen := make([]uint32, len(t.names))
	for parent, end := range t.ends {
		first := uint32(parent) + 1
		for child := first; child < end; child = t.ends[child] {
			seen[t.labels[child]]++
			positions[child] = seen[t.labels[child]]
		}
		for child := first; child < end; child = t.ends[child] {
			seen[t.labels[child]] = 0
		}
	}
	return positions
}

// labelPath returns the names from a node's ancestor at some distance down to it, or fewer near the root.
func (t *Tree) labelPath(node uint32, distance int) (names []string) {
	for ; node != document && len(names) <= distance; node = t.parents[node] {
		names = append(names, t.Name(node))
	}
	slices.Reverse(names)
	return names
}
