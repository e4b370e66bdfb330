package query

import (
	"context"
	"fmt"
	"strings"

	"github.com/scjoin/scjoin/graph/internal/paths"
	"github.com/scjoin/scjoin/graph/pathindex"
	"github.com/scjoin/scjoin/internal/fail"
)

// A Path is a parsed XPath, and never changes. It may be run on any number of indexes at once.
type Path struct{ union []*paths.Expr }

// XPath parses the navigational part of XPath 1.0 on elements: the child, descendant, parent, ancestor
// and self axes, *, |, and predicates of paths with and, or and not. A name matches as the document
// writes it, prefix and all. Whatever else XPath has is refused by name, in a fault.InputError.
func XPath(text string) (*Path, error) {
	if len(text) > mostLength {
		return nil, errTooLong
	}
	p := &xpathParser{text: text}
	p.pass(0)
	union := p.pathsOf(p.union())
	if p.at < len(text) {
		p.expected("the end of the query")
	}
	if p.err != nil {
		return nil, p.err
	}
	return &Path{union}, nil
}

// Select returns the nodes that the path finds, in the document's order. The index never changes them.
func (p *Path) Select(ctx context.Context, index *pathindex.Index) ([]int, error) {
	e, set, err := p.evaluate(ctx, index, nil)
	if err != nil {
		return nil, err
	}
	return paths.Ints(e.Nodes(set)), nil
}

// Count returns the number of those nodes. Where the index covers the path, it visits none of them.
func (p *Path) Count(ctx context.Context, index *pathindex.Index) (int, error) {
	_, set, err := p.evaluate(ctx, index, nil)
	if err != nil {
		return 0, err
	}
	return set.Len(), nil
}

// Explain runs the query, and returns for people how it went: the index, and then a line for each
// hop with the number of nodes that it found. The wording may change.
func (p *Path) Explain(ctx context.Context, index *pathindex.Index) (string, error) {
	var trace strings.Builder
	e, set, err := p.evaluate(ctx, index, &trace)
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("%s\n%sfound     %d\n", e.Title(), &trace, set.Len()), nil
}

func (p *Path) evaluate(
	ctx context.Context, index *pathindex.Index, trace *strings.Builder,
) (*paths.Evaluation, *paths.Set, error) {
	if p == nil || p.union == nil || index == nil || (*paths.Index)(index).Parts().Tree == nil {
		return nil, nil, fail.Nil("path or the index")
	}
	if err := fail.Context(ctx); err != nil {
		return nil, nil, err
	}
	e := paths.NewEvaluation(ctx, (*paths.Index)(index), trace)
	set, err := e.Select(p.union)
	return e, set, err
}
