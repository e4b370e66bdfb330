package main

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/internal/disk"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/setcover"
	"github.com/scjoin/scjoin/setio"
)

var setcoverCommand = cli.Command{
	Name:     "setcover",
	Operands: "R [S]",
	Summary:  "find the fewest rows whose union covers all rows, or each row of another file",
	About: `With one file, prints the IDs of the fewest rows whose union is that of all rows. With two, prints
"r<TAB>s" for the fewest rows of R whose union contains each row of S. A cover that is not proven the best gets a note.`,
	Examples: `scjoin setcover --id-col 1 coverage.txt                    # the fewest tests that keep the coverage
scjoin setcover --least-excess --show-extra roles.csv users.csv   # the roles that grant each user least beyond their needs`,
	Reads:  setFormats,
	Writes: cli.ResultFormats,
	New:    cli.Of[coverFlags],
}

type coverFlags struct {
	// Find the least sum of this column of R, in place of the fewest rows.
	Cost string `flag:"cost COLUMN" kind:"columns"`

	Options setcover.Options

	// Give only the total number of rows, or the total cost.
	Count bool `flag:"count" group:"Result" is:"shell"`

	Meaning meaningFlags
	Output  cli.OutputFlags
	Input   twoInputs
	Memory  int64 `like:"extmem.Options.Memory"`
}

func (c *coverFlags) Run(ctx context.Context, app *cli.App, files []string) error {
	switch {
	case c.Count && c.Options.Explain:
		return errCountShowsNoSets
	case c.Count && c.Options.ShowExtra:
		return cli.Usagef("{Count} prints no rows for {ShowExtra} to compare")
	case app.Flags.IsGiven("min-containment") && c.Options.MinContainment == 0:
		return cli.Usagef("{MinContainment} must be above zero")
	case c.Options.TimeLimit <= 0:
		return cli.Usagef("{TimeLimit} must be above zero")
	}
	out, err := c.Output.Create(app)
	if err != nil {
		return err
	}
	tables, err := c.read(ctx, app, files)
	if err != nil {
		return err
	}
	app.OutlastsSignal.Store(true)
	c.Options.Stop = ctx.Done()
	covers, err := c.solve(context.WithoutCancel(ctx), app, tables)
	if lacking, ok := errors.AsType[*setcover.UncoverableError](err); ok {
		return fail.Errorf("the row %s of S cannot be covered, as no row of R has %s; "+
			"{SkipUncoverable=true} leaves such elements out",
			message.Excerpt(tables[1].ID(lacking.Row)), message.Excerpt(lacking.Element))
	}
	if err != nil {
		return err
	}
	noteUncovered(app, tables[len(tables)-1], covers)
	total := c.sumUp(app, covers)
	if c.Count {
		return c.writeTotal(out, total)
	}
	return c.writeCovers(out, tables, covers)
}

func (c *coverFlags) read(ctx context.Context, app *cli.App, files []string) ([]*rel.Table, error) {
	r, s, err := c.Input.sources(files)
	if err != nil {
		return nil, err
	}
	if len(files) == 2 && r.Reader != nil && s.Reader != nil {
		return nil, cli.Usagef("standard input cannot be both files")
	}
	if c.Options.Meaning, err = c.Meaning.load(ctx, r, c.Memory); err != nil {
		return nil, err
	}
	r.Columns = sniff.AppendNew(nil, c.Cost)
	weights := spill.Weights{Row: 120, Element: 24} // with the copies that the search makes
	space, err := c.Input.space(ctx, app, c.Memory, weights)
	if err != nil {
		return nil, err
	}
	reader := disk.Loader{
		Space:   space,
		Sources: []setio.Source{r, s}[:len(files)], IsStrict: c.Memory > 0, Room: space.Working,
		OpenDir: func() (*spill.Dir, error) {
			return nil, fail.Limit("a cover is found in memory, and this input needs a larger {Memory}")
		},
	}
	loaded, err := reader.Load()
	if err != nil {
		return nil, err
	}
	for i, table := range loaded.Tables {
		app.TellAll(reader.Sources[i].Path, table.Notes())
	}
	return loaded.Tables, c.weighElements(app, reader.Sources, loaded.Tables)
}

// weighElements passes on the notes about the elements of both files, and returns any doubt.
func (c *coverFlags) weighElements(app *cli.App, sources []setio.Source, tables []*rel.Table) error {
	r, s := tables[0].Relation(), tables[len(tables)-1].Relation()
	q, err := question.New(question.Options{Meaning: c.Options.Meaning}, question.Pairs, "")
	if err != nil {
		return err
	}
	q.Folding = r.Dict().Folding()
	notes, err := disk.CensusOf(r, s).Weigh(disk.Inquiry{Question: q, Sources: sources, IsSpellingGiven: c.Input.Spelling != ""})
	app.TellAll("", notes)
	return err
}

func (c *coverFlags) solve(ctx context.Context, app *cli.App, tables []*rel.Table) (covers []setcover.Cover, err error) {
	if c.Options.Costs, err = costsOf(tables[0], c.Cost); err != nil {
		return nil, err
	}
	c.Options.Progress = app.Progress("searching, at most")
	r := tables[0].Relation()
	if len(tables) == 2 {
		return setcover.SolveEach(ctx, r, tables[1].Relation(), c.Options)
	}
	cover, err := setcover.Solve(ctx, r, c.Options)
	return []setcover.Cover{cover}, err
}

// costsOf returns nil if there is no column of them.
func costsOf(t *rel.Table, name string) (costs []float64, err error) {
	if name == "" {
		return nil, nil
	}
	cells, _ := t.Columns().Named(name)
	column := rel.Operand{Survey: cells.Survey(1), Place: message.Of("{Cost}")}
	if costs, err = column.Amounts(cells); err != nil {
		return nil, err
	}
	if row := slices.IndexFunc(costs, func(cost float64) bool { return !(cost >= 0) || math.IsInf(cost, 1) }); row >= 0 {
		id, text := message.Excerpt(t.ID(row)), message.Excerpt(cells.Cell(row))
		return nil, fail.Errorf("the row %s has the cost %s, which is no number from 0 on", id, text)
	}
	return costs, nil
}

// noteUncovered names the rows of S that R cannot cover wholly.
func noteUncovered(app *cli.App, s *rel.Table, covers []setcover.Cover) {
	const mostNamed = 5
	var (
		rows     []string
		elements int
	)
	for row, cover := range covers {
		if cover.Uncovered > 0 {
			rows = append(rows, string(s.IDs().Text(nil, row)))
			elements += cover.Uncovered
		}
	}
	if elements > 0 {
		app.Note("left out %s that no row of R has, from %s of S: %s", message.Count(elements, "element"),
			message.Count(len(rows), "row"), strings.Join(message.Excerpts(rows, mostNamed), " "))
	}
}

// sumUp gives the notes and the figures, and returns the total cost.
func (c *coverFlags) sumUp(app *cli.App, covers []setcover.Cover) float64 {
	var costs, bounds []float64
	unproven := 0
	for _, cover := range covers {
		costs, bounds = append(costs, cover.Cost), append(bounds, cover.LowerBound)
		if !cover.Optimal {
			unproven++
		}
	}
	cost, bound := sumOfDecimals(costs), sumOfDecimals(bounds)
	if unproven > 0 {
		app.Note("%s not proven the best: the total is %v, and no less than %v is possible; a longer {TimeLimit} may help",
			message.Count(unproven, "cover"), cost, bound)
	}
	app.Figures.Exact("cost", cost)
	app.Figures.Exact("lower_bound", bound)
	app.Figures.Truth("optimal", unproven == 0)
	return cost
}

// sumOfDecimals adds numbers as their shortest decimals, so that 0.1 and 0.2 make 0.3.
func sumOfDecimals(numbers []float64) float64 {
	var sum, term big.Rat
	for _, x := range numbers {
		term.SetString(strconv.FormatFloat(x, 'f', -1, 64))
		sum.Add(&sum, &term)
	}
	total, _ := sum.Float64()
	return total
}

func (c *coverFlags) writeTotal(out *cli.Output, total float64) error {
	column := records.Column{Name: "count", Kind: records.Int}
	if c.Cost != "" || c.Options.LeastExcess {
		column = records.Column{Name: "cost", Kind: records.Float}
	}
	return out.Records([]records.Column{column}, func(e records.Encoder) error {
		if column.Kind == records.Float {
			e.Float(total)
		} else {
			e.Int(int64(total))
		}
		return e.End()
	})
}

func (c *coverFlags) writeCovers(out *cli.Output, tables []*rel.Table, covers []setcover.Cover) error {
	names := [][]string{{"id"}, {"r", "s"}}[len(tables)-1]
	var columns []records.Column
	for i, name := range names {
		columns = append(columns, records.Column{Name: name, Kind: records.Int})
		if tables[i].IDs().Textual() {
			columns[i].Kind = records.Text
		}
	}
	if c.Options.Explain {
		columns = append(columns, records.Column{Name: "alone", Kind: records.TextList})
	}
	if c.Options.ShowExtra {
		columns = append(columns, records.Column{Name: "extra", Kind: records.TextList})
	}
	return out.Records(columns, func(e records.Encoder) (err error) {
		for s, cover := range covers {
			for i, r := range cover.Rows {
				for side, t := range tables {
					records.Put(e, columns[side].Kind, t.IDs().Text(nil, [...]int{r, s}[side]))
				}
				if c.Options.Explain {
					putTexts(e, cover.Alone[i])
				}
				if c.Options.ShowExtra {
					putTexts(e, cover.Extra[i])
				}
				err = cmp.Or(err, e.End())
			}
		}
		return err
	})
}

func putTexts(e records.Encoder, texts []string) {
	e.List(len(texts), func(i int) []byte { return append([]byte{}, texts[i]...) })
}
