package main

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/internal/disk"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/setcover"
	"github.com/scjoin/scjoin/setio"
)

var setcoverCommand = command{
	name:     "setcover",
	operands: "R [S]",
	summary:  "find the fewest rows whose union covers all rows, or each row of another file",
	about: `With one file, prints the IDs of the fewest rows whose union is that of all rows. With two, prints
"r<TAB>s" for the fewest rows of R whose union contains each row of S. A cover that is not proven the best gets a note.`,
	examples: `scjoin setcover --id-col 1 coverage.txt                    # the fewest tests that keep the coverage
scjoin setcover --id-col 1 --wildcards roles.txt users.txt   # the fewest roles for each user`,
	setup: func(flags *pflag.FlagSet) action {
		c := new(coverFlags)
		flags.StringVar(&c.cost, "cost", "", "find the least sum of R's `COLUMN`, in place of the fewest rows")
		flags.DurationVar(&c.opts.TimeLimit, "time-limit", time.Minute, "after this `TIME`, give the best covers so far")
		flags.BoolVar(&c.count, "count", false, "print only the total number of rows, or the total cost")
		flags.BoolVar(&c.opts.Explain, "show-sets", false, "print beside each row the elements that it alone covers")
		c.meaning.declare(flags)
		c.output.declare(flags, false)
		c.input.declare(flags, "r-", "s-")
		declareMemory(flags, &c.memory)
		c.stats.declare(flags)
		return c.run
	},
}

type coverFlags struct {
	opts    setcover.Options
	cost    string
	count   bool
	memory  int64
	meaning meaningFlags
	input   inputFlags
	output  outputFlags
	stats   figures
}

func (c *coverFlags) run(ctx context.Context, app *app, files []string) error {
	switch {
	case c.count && c.opts.Explain:
		return errCountShowsNoSets
	case c.opts.TimeLimit <= 0:
		return usagef("--time-limit must be above zero")
	}
	out, err := c.output.create(app, c.output.path)
	if err != nil {
		return err
	}
	tables, err := c.read(ctx, app, files)
	if err != nil {
		return err
	}
	covers, err := c.solve(ctx, app, tables)
	if err != nil {
		return err
	}
	noteUncovered(app, tables[len(tables)-1], covers)
	total := c.sumUp(app, covers)
	if c.count {
		err = c.writeTotal(out, total)
	} else {
		err = c.writeCovers(out, tables, covers)
	}
	if err == nil {
		c.stats.print(app)
	}
	return err
}

func (c *coverFlags) read(ctx context.Context, app *app, files []string) ([]*rel.Table, error) {
	r, s, err := c.input.pair(files)
	if err != nil {
		return nil, err
	}
	if len(files) == 2 && r.Reader != nil && s.Reader != nil {
		return nil, usagef("standard input cannot be both files")
	}
	r.Columns = sniff.AppendNew(nil, c.cost)
	b, err := sys.NewBudget(c.memory, c.input.threads)
	if err != nil {
		return nil, usageError{err}
	}
	if err := app.enforce(c.memory); err != nil {
		return nil, err
	}
	weights := spill.Weights{Row: 120, Element: 24} // with the copies that the search makes
	reader := disk.Loader{
		Space:   spill.Space{Ctx: ctx, Budget: b, Weights: weights, IgnoreCase: c.input.ignoreCase, Progress: app.phases()},
		Sources: []setio.Source{r, s}[:len(files)], IsStrict: c.memory > 0, Room: b.Working,
		OpenDir: func() (*spill.Dir, error) {
			return nil, fail.Limit("a cover is found in memory, and this input needs a larger --memory")
		},
	}
	loaded, err := reader.Load()
	for i, own := range loaded.Tables {
		for _, note := range own.Report().Notes {
			app.note(reader.Sources[i].Path + ": " + note)
		}
	}
	return loaded.Tables, err
}

func (c *coverFlags) solve(ctx context.Context, app *app, tables []*rel.Table) (covers []setcover.Cover, err error) {
	if c.opts.Meaning, err = c.meaning.load(ctx, c.input.tempDir); err != nil {
		return nil, err
	}
	if c.opts.Costs, err = costsOf(tables[0], c.cost); err != nil {
		return nil, err
	}
	c.opts.Threads, c.opts.Progress = c.input.threads, app.progress("searching, at most")
	r := tables[0].Relation()
	if len(tables) == 2 {
		return setcover.SolveEach(ctx, r, tables[1].Relation(), c.opts)
	}
	cover, err := setcover.Solve(ctx, r, c.opts)
	return []setcover.Cover{cover}, err
}

// costsOf returns nil if there is no column of them.
func costsOf(t *rel.Table, name string) (costs []float64, err error) {
	if name == "" {
		return nil, nil
	}
	split, err := rel.SplitCarried(t.Relation())
	if err != nil {
		return nil, err
	}
	values := split.Values(name)
	for row := range t.IDs().Len() {
		text, _ := values.At(uint32(row))
		cost, err := strconv.ParseFloat(text, 64)
		if _, isNumber := rel.AppendNumber(nil, text); err != nil || !isNumber || cost < 0 {
			id := message.Excerpt(t.IDs().Text(nil, row))
			return nil, fmt.Errorf("the row %s has the cost %s, which is no number from 0 on", id, message.Excerpt(text))
		}
		costs = append(costs, cost)
	}
	return costs, nil
}

// noteUncovered names the rows of S that R cannot cover wholly.
func noteUncovered(app *app, s *rel.Table, covers []setcover.Cover) {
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
		app.note(fmt.Sprintf("left out %s that no row of R has, from %s of S: %s", message.Count(elements, "element"),
			message.Count(len(rows), "row"), strings.Join(message.Excerpts(rows, mostNamed), " ")))
	}
}

// sumUp gives the notes and the figures, and returns the total cost.
func (c *coverFlags) sumUp(app *app, covers []setcover.Cover) float64 {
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
		app.note(fmt.Sprintf("%s not proven the best: the total is %v, and no less than %v is possible; a longer --time-limit may help",
			message.Count(unproven, "cover"), cost, bound))
	}
	c.stats.exact("cost", cost)
	c.stats.exact("lower_bound", bound)
	c.stats.truth("optimal", unproven == 0)
	c.stats.seconds("total", time.Since(app.began))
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

func (c *coverFlags) writeTotal(out *output, total float64) error {
	column := records.Column{Name: "count", Kind: records.Int}
	if c.cost != "" {
		column = records.Column{Name: "cost", Kind: records.Float}
	}
	return out.records([]records.Column{column}, func(e records.Encoder) error {
		if column.Kind == records.Float {
			e.Float(total)
		} else {
			e.Int(int64(total))
		}
		return e.End()
	})
}

func (c *coverFlags) writeCovers(out *output, tables []*rel.Table, covers []setcover.Cover) error {
	names := [][]string{{"id"}, {"r", "s"}}[len(tables)-1]
	var columns []records.Column
	for i, name := range names {
		columns = append(columns, records.Column{Name: name, Kind: records.Int})
		if tables[i].IDs().Textual() {
			columns[i].Kind = records.Text
		}
	}
	if c.opts.Explain {
		columns = append(columns, records.Column{Name: "alone", Kind: records.TextList})
	}
	return out.records(columns, func(e records.Encoder) (err error) {
		for s, cover := range covers {
			for i, r := range cover.Rows {
				for side, t := range tables {
					records.Put(e, columns[side].Kind, t.IDs().Text(nil, [...]int{r, s}[side]))
				}
				if c.opts.Explain {
					e.List(len(cover.Alone[i]), func(k int) []byte { return append([]byte{}, cover.Alone[i][k]...) })
				}
				err = cmp.Or(err, e.End())
			}
		}
		return err
	})
}
