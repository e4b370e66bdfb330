package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/graph/k2tree"
	"github.com/scjoin/scjoin/graph/query"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/rdf"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/setio"
)

var queryCommand = command{
	name:     "query",
	operands: "GRAPH [SPARQL]",
	summary:  "answer SPARQL or the relation algebra on a graph, or XPath on XML",
	about: `Answers SELECT, DISTINCT, ASK and LIMIT over basic graph patterns and property paths, and prints
SPARQL's TSV. Outside RDF, a node or label named x is written <x>. A graph that is not a .k2
file is packed first, so 'scjoin pack' saves time on the next query.

--algebra gives pairs of nodes. From the tightest binding on, it has <label>, id, di (two
different nodes), empty, p1(E), p2(E), cp1(E), cp2(E); E+, E*, E?; ^E; E/E; E&E; E|E and E-E.

--xpath gives each element's position. It has the child, descendant, parent, ancestor and self
axes, *, |, and predicates of paths with and, or and not.`,
	examples: `scjoin query dump.k2 'SELECT ?class WHERE { ?class a <http://www.w3.org/2002/07/owl#Class> }'
scjoin query --count links.tsv 'SELECT * { <ann> <knows>+ ?who . ?who <likes> ?what }'
scjoin query links.tsv --algebra '(<knows>/<knows>) - <knows> - id'
scjoin query hamlet.xml --xpath '//SPEECH[LINE/STAGEDIR]/SPEAKER'`,
	setup: func(flags *pflag.FlagSet) action {
		q := &queryFlags{opts: query.Options{Join: query.Auto}, flags: flags}
		flags.StringVar(&q.algebra, "algebra", "", "evaluate `EXPR` of the relation algebra")
		flags.StringVar(&q.file, "query-file", "", "take the SPARQL from `FILE`")
		q.xpath.declare(flags)
		flags.BoolVar(&q.isPlain, "plain", false, "write plain values, such as Ann Lee, in place of terms, such as <Ann\\u0020Lee>")
		flags.BoolVar(&q.count, "count", false, "print only the number of rows")
		flags.BoolVar(&q.explain, "explain", false, "print the plan instead of the rows")
		q.output.declare(flags, false)
		q.packing.declare(flags)
		flags.Var(oneOf(&q.opts.Join, query.Auto, query.Chain, query.Independent, query.Interactive), "join", "the `STRATEGY`: auto, chain, independent or interactive")
		flags.BoolVar(&q.opts.Eager, "eager", false, "search an interleaved tree eagerly, never lazily")
		return q.run
	},
}

type queryFlags struct {
	flags          *pflag.FlagSet
	algebra, file  string
	isPlain        bool
	xpath          xpathFlags
	packing        packing
	opts           query.Options
	count, explain bool
	output         outputFlags
}

// check reports what is wrong with the choice of a language, and with the flags for it.
func (q *queryFlags) check(operands []string) error {
	queries := len(operands) - 1
	for _, name := range []string{"algebra", "xpath", "queries", "query-file"} {
		if q.flags.Changed(name) {
			queries++
		}
	}
	if len(operands) == 0 || queries != 1 {
		return usagef("a graph and one query are needed: SPARQL, --query-file, --algebra, --xpath or --queries")
	}
	if q.flags.Changed("queries") && q.xpath.file == "" {
		return usagef("--queries needs a file")
	}
	unfit, reason := []string{"index", "depth"}, "is only for XPath"
	if q.isXPath() {
		unfit = strings.Fields(`plain join eager node-labels node-header source-col label-col target-col undirected
			type-labels no-node-labels sheet delimiter skip-lines header no-header`)
		reason = "is not for XPath"
		if format := q.packing.input.source.Format; format != "" && format != graphio.XML {
			return usagef("XPath needs XML, not --format %s", format)
		}
	}
	if i := slices.IndexFunc(unfit, q.flags.Changed); i >= 0 {
		return usagef("--%s %s", unfit[i], reason)
	}
	return nil
}

func (q *queryFlags) isXPath() bool { return q.flags.Changed("xpath") || q.flags.Changed("queries") }

func (q *queryFlags) parse(ctx context.Context, operands []string) (*query.Query, error) {
	if q.flags.Changed("algebra") {
		return query.Algebra(q.algebra)
	}
	if len(operands) > 1 {
		return query.SPARQL(operands[1])
	}
	text, err := input.ReadText(ctx, q.file)
	if err != nil {
		return nil, message.InFile(q.file, err)
	}
	parsed, err := query.SPARQL(string(text))
	if err != nil {
		return nil, message.InFile(q.file, err)
	}
	return parsed, nil
}

func (q *queryFlags) run(ctx context.Context, app *app, operands []string) error {
	if err := q.check(operands); err != nil {
		return err
	}
	if q.isXPath() {
		return q.runXPath(ctx, app, operands[0])
	}
	parsed, err := q.parse(ctx, operands)
	if err != nil {
		return err
	}
	if err := app.enforce(q.packing.opts.Memory); err != nil {
		return err
	}
	out, err := q.output.create(app, q.output.path)
	if err != nil {
		return err
	}
	file, err := q.packing.open(ctx, app, operands[0])
	if err != nil {
		return err
	}
	defer file.Close()
	app.figures.seconds("load", time.Since(app.began))
	for _, label := range parsed.MissingLabels(file) {
		app.note("nothing in the graph has the label " + records.Defuse(label))
	}
	const queryShare = 2
	q.opts.Memory = q.packing.opts.Memory / queryShare
	return q.answer(ctx, parsed, file, out)
}

func (q *queryFlags) answer(ctx context.Context, parsed *query.Query, file *k2tree.File, out *output) error {
	if q.explain {
		plan, err := parsed.Explain(ctx, file, q.opts)
		if err != nil {
			return err
		}
		return out.text(func(w io.Writer) error { return writeText(w, plan) })
	}
	if !q.count && !parsed.IsAsk() {
		return q.writeRows(ctx, parsed, file, out)
	}
	rows, err := parsed.Count(ctx, file, q.opts)
	switch {
	case err != nil:
		return err
	case q.count:
		return out.write(func(w *setio.Writer) error { return w.Count(rows) })
	}
	return out.records([]records.Column{{Name: "boolean", Kind: records.Text}}, func(e records.Encoder) error {
		e.Text(fmt.Append(nil, rows > 0))
		return e.End()
	})
}

func writeText(w io.Writer, text string) error {
	_, err := io.WriteString(w, text)
	return err
}

func (q *queryFlags) writeRows(ctx context.Context, parsed *query.Query, file *k2tree.File, out *output) error {
	each := func(write func(terms []string) error) (failure error) {
		err := parsed.Run(ctx, file, q.opts, func(terms []string) bool {
			failure = write(terms)
			return failure == nil
		})
		return cmp.Or(failure, err)
	}
	var (
		header  []string
		columns []records.Column
	)
	for _, name := range parsed.Columns() {
		header = append(header, "?"+name)
		columns = append(columns, records.Column{Name: name, Kind: records.Text})
	}
	if cmp.Or(out.opts.Format, setio.TSV) == setio.TSV && !q.isPlain { // whose terms have their own escapes
		return out.text(func(w io.Writer) error {
			line := func(terms []string) error { return writeText(w, strings.Join(terms, "\t")+"\n") }
			if err := line(header); err != nil {
				return err
			}
			return each(line)
		})
	}
	if columns == nil {
		return usagef("the query has no variables to write as %s; use ASK", cmp.Or(out.opts.Format, setio.TSV))
	}
	return out.records(columns, func(e records.Encoder) error {
		return each(func(terms []string) error {
			for _, term := range terms {
				if q.isPlain {
					term = rdf.Plain(term)
				}
				e.Text([]byte(term))
			}
			return e.End()
		})
	})
}
