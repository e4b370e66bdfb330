package graphs

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/pathindex"
	"github.com/scjoin/scjoin/graph/query"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/records"
)

type xpathFlags struct {
	// Find the elements of an XML document that match this expression.
	Text string `flag:"xpath EXPR"`

	// Answer each line of this file as XPath, with one index.
	File string `flag:"queries FILE" kind:"input"`

	// The kind of index for XPath. Without it, that is p with {Depth}, a with {Queries}, and otherwise none.
	Kind pathindex.Kind `flag:"index KIND" group:"Algorithms"`

	// The index covers paths of N edges. Without it, that is 2, and for the kind a it is full: the 1-index.
	Depth depth `flag:"depth N" short:"k" hint:"full"`
}

// usualDepth covers three names in a row, as in //a/b/c.
const usualDepth = 2

func (x *xpathFlags) index() (kind pathindex.Kind, k int) {
	switch {
	case x.Depth.given != nil:
		return cmp.Or(x.Kind, pathindex.P), x.Depth.k()
	case x.Kind == "" && x.File == "":
		return pathindex.None, 0 // one walk takes less than building any
	case x.Kind == "" || x.Kind == pathindex.A:
		return pathindex.A, graph.Full
	}
	return x.Kind, usualDepth
}

type namedPath struct {
	*query.Path
	text string
}

func (x *xpathFlags) parse(ctx context.Context) (all []namedPath, err error) {
	if x.File == "" {
		path, err := query.XPath(x.Text)
		return []namedPath{{path, x.Text}}, err
	}
	text, err := input.ReadText(ctx, x.File)
	if err != nil {
		return nil, fail.InFile(x.File, err)
	}
	for i, line := range strings.Split(string(text), "\n") {
		line = strings.TrimSpace(line)
		if line == "" || strings.HasPrefix(line, "#") {
			continue
		}
		path, err := query.XPath(line)
		if err != nil {
			return nil, fail.InFile(x.File, fail.AtLine(int64(i+1), err))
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
		return nil, fail.InFile(path, fail.WithoutPath(err))
	}
	defer file.Close()
	return pathindex.ReadXML(ctx, file, encoding)
}

func (q *queryFlags) runXPath(ctx context.Context, app *cli.App, document string) error {
	all, err := q.XPath.parse(ctx)
	if err != nil {
		return err
	}
	opts := pathindex.Options{Threads: q.Packing.Options.Threads, Memory: q.Packing.Options.Memory}
	out, err := q.Output.Create(app)
	if err != nil {
		return err
	}
	tree, err := readTree(ctx, document, q.Packing.Input.Source.Encoding)
	if err != nil {
		return err
	}
	loaded := time.Now()
	kind, k := q.XPath.index()
	index, err := pathindex.New(ctx, tree, kind, k, opts)
	if err != nil {
		return err
	}
	app.Figures.Count("elements", int64(tree.Len()))
	app.Figures.Seconds("load", loaded.Sub(app.Began))
	app.Figures.Seconds("index", time.Since(loaded))
	if q.Explain {
		return out.Text(func(w io.Writer) error { return explainPaths(ctx, w, all, index) })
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
func (q *queryFlags) writePaths(
	ctx context.Context, out *cli.Output, all []namedPath, tree *pathindex.Tree, index *pathindex.Index,
) error {
	columns := []records.Column{{Name: "query", Kind: records.Text}, {Name: "path", Kind: records.Text}}
	if q.Count {
		columns[1] = records.Column{Name: "count", Kind: records.Int}
	}
	if q.XPath.File == "" {
		columns = columns[1:]
	}
	return out.Records(columns, func(e records.Encoder) error {
		for _, path := range all {
			startRow := func() {
				if len(columns) > 1 {
					e.Text([]byte(path.text))
				}
			}
			var err error
			if q.Count {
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

func (p namedPath) writePositions(
	ctx context.Context, e records.Encoder, tree *pathindex.Tree, index *pathindex.Index, startRow func(),
) error {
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
