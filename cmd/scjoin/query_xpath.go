package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/pathindex"
	"github.com/scjoin/scjoin/graph/query"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/message"
)

type xpathFlags struct {
	text, file string
	kind       pathindex.Kind
	depth      depth
}

// usualDepth covers three names in a row, as in //a/b/c.
const usualDepth = 2

func (x *xpathFlags) declare(flags *pflag.FlagSet) {
	flags.StringVar(&x.text, "xpath", "", "find the elements of an XML document that match `EXPR`")
	flags.StringVar(&x.file, "queries", "", "answer each line of `FILE` as XPath, with one index")
	flags.Var(oneOf(&x.kind, pathindex.None, pathindex.A, pathindex.N, pathindex.P), "index",
		"the `KIND` of index for XPath: none, a, n or p (default: p with -k, a with --queries, and else none)")
	x.depth.declare(flags, "the index covers paths of `N` edges (default: 2, and for a full, which is the 1-index)")
}

func (x *xpathFlags) index() (kind pathindex.Kind, k int) {
	switch {
	case x.depth.given != nil:
		return cmp.Or(x.kind, pathindex.P), x.depth.k()
	case x.kind == "" && x.file == "":
		return pathindex.None, 0 // one walk takes less than building any
	case x.kind == "" || x.kind == pathindex.A:
		return pathindex.A, graph.Full
	}
	return x.kind, usualDepth
}

type namedPath struct {
	*query.Path
	text string
}

func (x *xpathFlags) parse(ctx context.Context) (all []namedPath, err error) {
	if x.file == "" {
		path, err := query.XPath(x.text)
		return []namedPath{{path, x.text}}, err
	}
	text, err := input.ReadText(ctx, x.file)
	if err != nil {
		return nil, message.InFile(x.file, err)
	}
	for i, line := range strings.Split(string(text), "\n") {
		line = strings.TrimSpace(line)
		if line == "" || strings.HasPrefix(line, "#") {
			continue
		}
		path, err := query.XPath(line)
		if err != nil {
			return nil, message.InFile(x.file, message.AtLine(int64(i+1), err))
		}
		all = append(all, namedPath{path, line})
	}
	return all, nil
}

func readTree(ctx context.Context, path, encoding string) (*pathindex.Tree, error) {
	if path == "-" {
		return pathindex.ReadXML(ctx, os.Stdin, encoding)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, message.InFile(path, fail.WithoutPath(err))
	}
	defer file.Close()
	return pathindex.ReadXML(ctx, file, encoding)
}

func (q *queryFlags) runXPath(ctx context.Context, app *app, document string) error {
	all, err := q.xpath.parse(ctx)
	if err != nil {
		return err
	}
	opts := pathindex.Options{Threads: q.packing.opts.Threads, Memory: q.packing.opts.Memory}
	if err := app.enforce(opts.Memory); err != nil {
		return err
	}
	out, err := q.output.create(app, q.output.path)
	if err != nil {
		return err
	}
	tree, err := readTree(ctx, document, q.packing.input.source.Encoding)
	if err != nil {
		return err
	}
	loaded := time.Now()
	kind, k := q.xpath.index()
	index, err := pathindex.New(ctx, tree, kind, k, opts)
	if err != nil {
		return err
	}
	app.figures.count("elements", int64(tree.Len()))
	app.figures.seconds("load", loaded.Sub(app.began))
	app.figures.seconds("index", time.Since(loaded))
	if q.explain {
		return out.text(func(w io.Writer) error { return explainPaths(ctx, w, all, index) })
	}
	return q.writePaths(ctx, out, all, tree, index)
}

func explainPaths(ctx context.Context, w io.Writer, all []namedPath, index *pathindex.Index) error {
	for _, path := range all {
		plan, err := path.Explain(ctx, index)
		if err != nil {
			return err
		}
		fmt.Fprintf(w, "%s, with %s", records.Defuse(path.text), plan) // w keeps its error
	}
	return nil
}

// writePaths writes the positions or the count, with --queries after the query's text.
func (q *queryFlags) writePaths(ctx context.Context, out *output, all []namedPath, tree *pathindex.Tree, index *pathindex.Index) error {
	columns := []records.Column{{Name: "query", Kind: records.Text}, {Name: "path", Kind: records.Text}}
	if q.count {
		columns[1] = records.Column{Name: "count", Kind: records.Int}
	}
	if q.xpath.file == "" {
		columns = columns[1:]
	}
	return out.records(columns, func(e records.Encoder) error {
		for _, path := range all {
			startRow := func() {
				if len(columns) > 1 {
					e.Text([]byte(path.text))
				}
			}
			var err error
			if q.count {
				err = path.writeCount(ctx, e, index, startRow)
			} else {
				err = path.writePositions(ctx, e, tree, index, startRow)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

func (p namedPath) writeCount(ctx context.Context, e records.Encoder, index *pathindex.Index, startRow func()) error {
	count, err := p.Count(ctx, index)
	if err != nil {
		return err
	}
	startRow()
	e.Int(int64(count))
	return e.End()
}

func (p namedPath) writePositions(ctx context.Context, e records.Encoder, tree *pathindex.Tree, index *pathindex.Index, startRow func()) error {
	nodes, err := p.Select(ctx, index)
	if err != nil {
		return err
	}
	for _, node := range nodes {
		startRow()
		e.Text([]byte(tree.Position(node)))
		if err := e.End(); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}
