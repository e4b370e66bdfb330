package graphs

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/graph/k2tree"
	"github.com/scjoin/scjoin/graph/query"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/option"
	"github.com/scjoin/scjoin/setio"
)

var queryCommand = cli.Command{
	Name:     "query",
	Operands: "GRAPH [SPARQL]",
	Summary:  "answer SPARQL or the relation algebra on a graph, or XPath on XML",
	About: `Answers SELECT, DISTINCT, ASK and LIMIT over basic graph patterns and property paths, and prints
SPARQL's TSV. Outside RDF, a node or label named x is written <x>. A graph that is not a .k2
file is packed first, so 'scjoin pack' saves time on the next query.

--algebra gives pairs of nodes. From the tightest binding on, it has <label>, id, di (two
different nodes), empty, p1(E), p2(E), cp1(E), cp2(E); E+, E*, E?; ^E; E/E; E&E; E|E and E-E.

--xpath gives each element's position. It has the child, descendant, parent, ancestor and self
axes, *, |, and predicates of paths with and, or and not.`,
	Examples: `scjoin query dump.k2 'SELECT ?class WHERE { ?class a <http://www.w3.org/2002/07/owl#Class> }'
scjoin query --count links.tsv 'SELECT * { <ann> <knows>+ ?who . ?who <likes> ?what }'
scjoin query links.tsv --algebra '(<knows>/<knows>) - <knows> - id'
scjoin query hamlet.xml --xpath '//SPEECH[LINE/STAGEDIR]/SPEAKER'`,
	Reads:  formats,
	Writes: cli.ResultFormats,
	New:    cli.Of[queryFlags],
}

type queryFlags struct {
	// Evaluate this expression of the relation algebra.
	Algebra string `flag:"algebra EXPR"`

	// Take the SPARQL from this file.
	File string `flag:"query-file FILE" kind:"input"`

	XPath xpathFlags

	// Write plain values, such as Ann Lee, in place of terms, such as <Ann\u0020Lee>.
	Plain bool `flag:"plain"`

	// Give only the number of rows.
	Count bool `flag:"count" group:"Result"`

	// Print the plan instead of the rows.
	Explain bool `flag:"explain" group:"Result"`

	Output  cli.OutputFlags
	Packing packing
	Options query.Options
}

// check reports what is wrong with the choice of a language, and with the flags for it.
func (q *queryFlags) check(flags option.Flags, operands []string) error {
	queries := len(operands) - 1
	for _, name := range []string{"algebra", "xpath", "queries", "query-file"} {
		if flags.IsGiven(name) {
			queries++
		}
	}
	if len(operands) == 0 || queries != 1 {
		return cli.Usagef("a graph and one query are needed: SPARQL, {QueryFile}, {Algebra}, {Xpath} or {Queries}")
	}
	if flags.IsGiven("queries") && q.XPath.File == "" {
		return cli.Usagef("{Queries} needs a file")
	}
	unfit, reason := []string{"index", "depth"}, "is only for XPath"
	if isXPath(flags) {
		unfit = strings.Fields(`plain join eager node-labels node-header source-col label-col target-col undirected
			type-labels no-node-labels sheet delimiter skip-lines header no-header`)
		reason = "is not for XPath"
		if format := q.Packing.Input.Source.Format; format != "" && format != graphio.XML {
			return cli.Usagef("XPath needs XML, not {Format=%s}", format)
		}
	}
	if i := slices.IndexFunc(unfit, flags.IsGiven); i >= 0 {
		return cli.Usagef("%v %s", message.Name(unfit[i]), reason)
	}
	return nil
}

func isXPath(flags option.Flags) bool { return flags.IsGiven("xpath") || flags.IsGiven("queries") }

func (q *queryFlags) parse(ctx context.Context, flags option.Flags, operands []string) (*query.Query, error) {
	if flags.IsGiven("algebra") {
		return query.Algebra(q.Algebra)
	}
	if len(operands) > 1 {
		return query.SPARQL(operands[1])
	}
	text, err := input.ReadText(ctx, q.File)
	if err != nil {
		return nil, fail.InFile(q.File, err)
	}
	parsed, err := query.SPARQL(string(text))
	if err != nil {
		return nil, fail.InFile(q.File, err)
	}
	return parsed, nil
}

func (q *queryFlags) Run(ctx context.Context, app *cli.App, operands []string) error {
	if err := q.check(app.Flags, operands); err != nil {
		return err
	}
	if isXPath(app.Flags) {
		return q.runXPath(ctx, app, operands[0])
	}
	parsed, err := q.parse(ctx, app.Flags, operands)
	if err != nil {
		return err
	}
	out, err := q.Output.Create(app)
	if err != nil {
		return err
	}
	file, err := q.Packing.open(ctx, app, operands[0])
	if err != nil {
		return err
	}
	defer file.Close()
	app.Figures.Seconds("load", time.Since(app.Began))
	for _, label := range parsed.MissingLabels(file) {
		app.Note("nothing in the graph has the label %s", records.Defuse(label))
	}
	const queryShare = 2
	q.Options.Memory = q.Packing.Options.Memory / queryShare
	return q.answer(ctx, parsed, file, out)
}

func (q *queryFlags) answer(ctx context.Context, parsed *query.Query, file *k2tree.File, out *cli.Output) error {
	if q.Explain {
		plan, err := parsed.Explain(ctx, file, q.Options)
		if err != nil {
			return err
		}
		return out.Text(func(w io.Writer) error { return writeText(w, plan) })
	}
	if !q.Count && !parsed.IsAsk() {
		return q.writeRows(ctx, parsed, file, out)
	}
	rows, err := parsed.Count(ctx, file, q.Options)
	switch {
	case err != nil:
		return err
	case q.Count:
		return out.Table(func(w *setio.Writer) error { return w.Count(rows) })
	}
	return out.Records([]records.Column{{Name: "boolean", Kind: records.Text}}, func(e records.Encoder) error {
		e.Text(fmt.Append(nil, rows > 0))
		return e.End()
	})
}

func writeText(w io.Writer, text string) error {
	_, err := io.WriteString(w, text)
	return err
}

func (q *queryFlags) writeRows(ctx context.Context, parsed *query.Query, file *k2tree.File, out *cli.Output) error {
	each := func(write func(terms []string) error) (failure error) {
		err := parsed.Run(ctx, file, q.Options, func(terms []string) bool {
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
	if cmp.Or(out.Options.Format, setio.TSV) == setio.TSV && !q.Plain { // whose terms have their own escapes
		return out.Text(func(w io.Writer) error {
			line := func(terms []string) error { return writeText(w, strings.Join(terms, "\t")+"\n") }
			if err := line(header); err != nil {
				return err
			}
			return each(line)
		})
	}
	if columns == nil {
		return cli.Usagef("the query has no variables to write as %s; use ASK", cmp.Or(out.Options.Format, setio.TSV))
	}
	return out.Records(columns, func(e records.Encoder) error {
		return each(func(terms []string) error {
			for _, term := range terms {
				if q.Plain {
					term = query.Plain(term)
				}
				e.Text([]byte(term))
			}
			return e.End()
		})
	})
}
