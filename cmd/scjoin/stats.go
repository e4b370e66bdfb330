package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
)

var statsCommand = command{
	name:     "stats",
	operands: "FILE",
	summary:  "show how a file is read, its shape, and the plan for joining it",
	about: `Shows how FILE is read, its first rows as they were understood, the shape of its sets, and the
plan that --algo auto would take to join it with itself. For a graph, it shows the first edges
and the counts. Look here first if a result surprises you.`,
	examples: "scjoin stats baskets.csv\nscjoin stats --json --set-col genres movies.csv\nscjoin stats --graph citations.tsv",
	ownFlags: "Kind",
	setup: func(flags *pflag.FlagSet) action {
		s := new(statsFlags)
		flags.BoolVar(&s.asJSON, "json", false, "print one JSON object")
		flags.StringVar(&s.plot, "plot", "", "draw the sets' sizes and the elements' frequencies in `FILE`: .svg, .png or .pdf")
		declareOutput(flags, &s.output)
		s.input.declare(flags)
		declareMemory(flags, &s.memory)
		s.ofGraph.declare(flags, &s.input.threads)
		suggest(flags, "format", format.Readable(sniff.Sets|sniff.Edges)...)
		return s.run
	},
}

type statsFlags struct {
	input        inputFlags
	ofGraph      statsOfGraph
	memory       int64
	asJSON       bool
	output, plot string
}

func (s *statsFlags) run(ctx context.Context, app *app, files []string) error {
	if len(files) != 1 {
		return usagef("one file is needed, not %d", len(files))
	}
	isGraph := s.ofGraph.applies(ctx, files[0])
	if isGraph && s.plot != "" {
		return usagef("--plot draws sets; 'scjoin bisim --report' draws a graph's degrees")
	}
	out, err := app.create(s.output)
	if err != nil {
		return err
	}
	var f figures
	if s.asJSON {
		f.style = "json"
	}
	if isGraph {
		err = s.ofGraph.figures(ctx, app, files, s.memory, &f)
	} else {
		err = s.ofSets(ctx, app, files[0], &f)
	}
	if err != nil {
		return err
	}
	if _, err := io.WriteString(out, f.String()); err != nil {
		return err
	}
	return out.finish()
}

func (s *statsFlags) ofSets(ctx context.Context, app *app, path string, f *figures) error {
	picture, err := pictureFormat(cmp.Or(s.plot, ".svg"))
	if err != nil {
		return err
	}
	source, err := s.input.source(path, "")
	if err != nil {
		return err
	}
	file, err := s.input.readOne(ctx, app, source, s.memory)
	if err != nil {
		return err
	}
	shape, err := surveyOf(ctx, file)
	if err != nil {
		return err
	}
	f.word("read_as", file.Reading)
	f.shape(shape)
	f.word("algorithm", string(scjoin.Pivot))
	f.word("plan", shape.Plan)
	if s.plot == "" {
		return nil
	}
	return app.writeFile(s.plot, func(out io.Writer) error { return plotShape(out, picture, shape) })
}

func (f *figures) shape(s *shape) {
	sets, elements := s.Sizes.Totals()
	distinctElements, _ := s.Frequencies.Totals()
	f.count("rows", s.Rows)
	f.count("distinct_sets", s.DistinctSets)
	f.count("empty_sets", s.Sizes[0])
	f.count("null_sets", s.NullSets)
	f.count("elements", elements)
	f.count("distinct_elements", distinctElements)
	if sets == 0 {
		return
	}
	sizes := s.Sizes.Values()
	f.count("size_min", sizes[0])
	f.count("size_median", s.Sizes.Median())
	f.real("size_mean", float64(elements)/float64(sets))
	f.count("size_max", sizes[len(sizes)-1])
	var commonest, objects []string
	for _, element := range s.Commonest {
		one := figures{style: "json"}
		one.word("element", element.Text)
		one.count("rows", element.Rows)
		commonest = append(commonest, fmt.Sprintf("%s in %d", message.Excerpt(element.Text), element.Rows))
		objects = append(objects, one.object())
	}
	f.list = append(f.list, figure{"commonest", strings.Join(commonest, ", "), "[" + strings.Join(objects, ",") + "]"})
	f.firstSets(s.First)
}

func (f *figures) firstSets(rows []shownRow) {
	const shownElements = 8
	var texts, objects []string
	for _, row := range rows {
		one := figures{style: "json"}
		one.word("id", row.ID)
		one.words("set", row.Elements)
		elements := strings.Join(message.Excerpts(row.Elements, shownElements), " ")
		if row.IsNull {
			elements = "NULL"
		}
		texts = append(texts, message.Excerpt(row.ID)+": "+elements)
		objects = append(objects, one.object())
	}
	f.list = append(f.list, figure{"first_row", texts[0], objects[0]})
	f.rows("next_rows", texts[1:], objects[1:])
}
