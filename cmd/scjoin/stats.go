package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/cmd/scjoin/internal/graphs"
	"github.com/scjoin/scjoin/internal/message"
)

var statsCommand = cli.Command{
	Name:     "stats",
	Operands: "FILE",
	Summary:  "show how a file is read, its shape, and the plan for joining it",
	About: `Shows how FILE is read, its first rows as they were understood, the shape of its sets, and the
plan that --algo auto would take to join it with itself. For a graph, it shows the first edges
and the counts. Look here first if a result surprises you.`,
	Examples: "scjoin stats baskets.csv\nscjoin stats --json --set-col genres movies.csv\nscjoin stats --graph citations.tsv",
	Heading:  "Kind",
	Reads:    graphs.WithFormats(setFormats),
	New:      cli.Of[statsFlags],
}

type statsFlags struct {
	// Print one JSON object.
	JSON bool `flag:"json" group:"Result"`

	// Draw the sets' sizes and the elements' frequencies in this file: .svg, .png or .pdf.
	Plot string `flag:"plot FILE" group:"Result" kind:"output"`

	Input  oneInput
	Graph  graphs.Instead
	Output string `like:"cli.OutputFlags.Path"`
	Memory int64  `like:"extmem.Options.Memory"`
}

func (s *statsFlags) Run(ctx context.Context, app *cli.App, files []string) error {
	if len(files) != 1 {
		return cli.Usagef("one file is needed, not %d", len(files))
	}
	isGraph := s.Graph.Applies(ctx, app, files[0]) || s.Graph.IsEdgeList(files[0])
	if isGraph && s.Plot != "" {
		return cli.Usagef("{Plot} draws sets; 'scjoin bisim --report' draws a graph's degrees")
	}
	out, err := app.Create(s.Output)
	if err != nil {
		return err
	}
	f := cli.Figures{IsJSON: s.JSON}
	if isGraph {
		err = s.Graph.Describe(ctx, app, files, &f)
	} else {
		err = s.ofSets(ctx, app, files, &f)
	}
	if err != nil {
		return err
	}
	if _, err := io.WriteString(out, f.String()); err != nil {
		return err
	}
	return out.Finish()
}

func (s *statsFlags) ofSets(ctx context.Context, app *cli.App, files []string, f *cli.Figures) error {
	picture, err := pictureFormat(cmp.Or(s.Plot, ".svg"))
	if err != nil {
		return err
	}
	file, err := s.Input.load(ctx, app, files, s.Memory)
	if err != nil {
		return err
	}
	shape, err := surveyOf(ctx, file)
	if err != nil {
		return err
	}
	f.Word("read_as", file.Reading)
	addShape(f, shape)
	f.Word("algorithm", string(scjoin.Pivot))
	f.Word("plan", shape.Plan)
	if s.Plot == "" {
		return nil
	}
	return app.WriteFile(s.Plot, func(out io.Writer) error { return plotShape(out, picture, shape) })
}

func addShape(f *cli.Figures, s *shape) {
	sets, elements := s.Sizes.Totals()
	distinctElements, _ := s.Frequencies.Totals()
	f.Count("rows", s.Rows)
	f.Count("distinct_sets", s.DistinctSets)
	f.Count("empty_sets", s.Sizes[0])
	f.Count("null_sets", s.NullSets)
	f.Count("elements", elements)
	f.Count("distinct_elements", distinctElements)
	if sets == 0 {
		return
	}
	sizes := s.Sizes.Values()
	f.Count("size_min", sizes[0])
	f.Count("size_median", s.Sizes.Median())
	f.Real("size_mean", float64(elements)/float64(sets))
	f.Count("size_max", sizes[len(sizes)-1])
	var commonest, objects []string
	for _, element := range s.Commonest {
		one := cli.Figures{IsJSON: true}
		one.Word("element", element.Text)
		one.Count("rows", element.Rows)
		commonest = append(commonest, fmt.Sprintf("%s in %d", message.Excerpt(element.Text), element.Rows))
		objects = append(objects, one.Object())
	}
	f.Add("commonest", strings.Join(commonest, ", "), "["+strings.Join(objects, ",")+"]")
	addFirstSets(f, s.First)
}

func addFirstSets(f *cli.Figures, rows []shownRow) {
	const shownElements = 8
	var texts, objects []string
	for _, row := range rows {
		one := cli.Figures{IsJSON: true}
		one.Word("id", row.ID)
		one.Words("set", row.Elements)
		elements := strings.Join(message.Excerpts(row.Elements, shownElements), " ")
		if row.IsNull {
			elements = "NULL"
		}
		texts = append(texts, message.Excerpt(row.ID)+": "+elements)
		objects = append(objects, one.Object())
	}
	f.Add("first_row", texts[0], objects[0])
	f.Rows("next_rows", texts[1:], objects[1:])
}
