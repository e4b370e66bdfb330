package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/file/message"
	"github.com/scjoin/scjoin/internal/join/equal"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/par"
	"github.com/scjoin/scjoin/pivot"
	"github.com/scjoin/scjoin/setio"
)

var statsCommand = command{
	name:     "stats",
	operands: "FILE",
	summary:  "show how a file is read, its shape, and the plan for joining it",
	about: `Shows how FILE is read, its first rows as they were understood, the shape of its sets, and the
plan that --algo auto would take to join it with itself. For a graph, it shows the first edges
and the counts. Look here first if a result surprises you.`,
	examples: "scjoin stats baskets.csv\nscjoin stats --json --set-col genres movies.csv\nscjoin stats --graph citations.tsv",
	setup: func(flags *pflag.FlagSet) action {
		var (
			input   inputFlags
			ofGraph statsOfGraph
		)
		asJSON := flags.Bool("json", false, "print one JSON object")
		input.declare(flags)
		ofGraph.declare(flags, &input.threads)
		return func(ctx context.Context, app *app, files []string) (err error) {
			if len(files) != 1 {
				return usagef("one file is needed, not %d", len(files))
			}
			var f figures
			if *asJSON {
				f.style = "json"
			}
			if ofGraph.applies(files[0]) {
				err = ofGraph.figures(ctx, app, files, &f)
			} else {
				err = f.ofSets(ctx, app, &input, files[0])
			}
			if err != nil {
				return err
			}
			return app.print(f.String())
		}
	},
}

// firstRows is how many rows or edges are shown.
const firstRows = 5

func (f *figures) ofSets(ctx context.Context, app *app, input *inputFlags, path string) error {
	source, err := input.source(path, "")
	if err != nil {
		return err
	}
	table, err := app.read(ctx, source, input.newDict())
	if err != nil {
		return err
	}
	plan, err := pivot.Explain(ctx, table.Relation(), table.Relation())
	if err != nil {
		return err
	}
	f.word("read_as", table.Reading())
	f.shape(table, par.Threads(input.threads))
	f.word("algorithm", string(scjoin.Pivot))
	f.word("plan", plan)
	return nil
}

func (f *figures) shape(table *setio.Table, threads int) {
	r := table.Relation()
	inner := (*rel.Relation)(r)
	var (
		sizes           []int
		elements, empty int
	)
	for row := range r.Len() {
		if !r.IsNull(row) {
			sizes, elements, empty = append(sizes, r.Size(row)), elements+r.Size(row), empty+1-min(r.Size(row), 1)
		}
	}
	slices.Sort(sizes)
	counts := rel.Frequencies(inner)
	f.count("rows", int64(r.Len()))
	f.count("distinct_sets", int64(len(equal.Firsts(inner.Flat(), threads))-r.Len()+len(sizes)))
	f.count("empty_sets", int64(empty))
	f.count("null_sets", int64(r.Len()-len(sizes)))
	f.count("elements", int64(elements))
	f.count("distinct_elements", int64(len(counts)))
	if len(sizes) == 0 {
		return
	}
	f.count("size_min", int64(sizes[0]))
	f.count("size_median", int64(sizes[len(sizes)/2]))
	f.real("size_mean", float64(elements)/float64(len(sizes)))
	f.count("size_max", int64(sizes[len(sizes)-1]))
	var commonest, objects []string
	for _, c := range counts[:min(len(counts), 5)] {
		element := inner.Dict().Texts().Text(c.Code)
		one := figures{style: "json"}
		one.word("element", element)
		one.count("rows", int64(c.Rows))
		commonest, objects = append(commonest, fmt.Sprintf("%s in %d", message.Excerpt(element), c.Rows)), append(objects, one.object())
	}
	f.list = append(f.list, figure{"commonest", strings.Join(commonest, ", "), "[" + strings.Join(objects, ",") + "]"})
	f.firstSets(table)
}

func (f *figures) firstSets(table *setio.Table) {
	const shownElements = 8
	r := table.Relation()
	var texts, objects []string
	for row := range min(r.Len(), firstRows) {
		one := figures{style: "json"}
		one.word("id", table.ID(row))
		one.words("set", r.Elements(row))
		elements := strings.Join(message.Excerpts(r.Elements(row), shownElements), " ")
		if r.IsNull(row) {
			elements = "NULL"
		}
		texts, objects = append(texts, message.Excerpt(table.ID(row))+": "+elements), append(objects, one.object())
	}
	f.list = append(f.list, figure{"first_row", texts[0], objects[0]})
	f.rows("next_rows", texts[1:], objects[1:])
}
