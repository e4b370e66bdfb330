// Command scjoin-beam runs the set-containment join, or k-bisimulation, on an Apache Beam runner.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"text/tabwriter"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/metrics"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/s3"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/x/beamx"

	"github.com/scjoin/scjoin/cluster"
	"github.com/scjoin/scjoin/internal/sys/budget"
	"github.com/scjoin/scjoin/internal/sys/fail"
	"github.com/scjoin/scjoin/setio"
)

const usage = `Usage: scjoin-beam --r GLOB --s GLOB --output PREFIX [flags]

       scjoin-beam --job bisim -k N --graph GLOB --output PREFIX [flags]

The join finds every pair in which a set of R contains a set of S. Bisimulation gives each node
its class, as 'scjoin bisim' does, and says at which level the classes became stable. Each writes
PREFIX-00000-of-0000N.tsv and so on, and last PREFIX.count, with the number of pairs or classes.
Without --runner, it runs here, on Prism.

Flags:
`

// A command is the flags. They are in the standard set, as Beam's are.
type command struct {
	job, r, s, output string
	bisim             bisimJob
	count             bool
	read              setio.Options
	join              cluster.Options
}

func (c *command) declare() {
	own := flag.NewFlagSet("", flag.ExitOnError)
	own.StringVar(&c.job, "job", "join", "the `JOB`: join or bisim")
	c.bisim.declare(own, &c.join)
	own.StringVar(&c.r, "r", "", "a `GLOB` of the files of containing sets")
	own.StringVar(&c.s, "s", "", "a `GLOB` of the files of contained sets")
	own.StringVar(&c.output, "output", "", "the `PREFIX` of the files to write")
	own.BoolVar(&c.count, "count", false, "write and print only the number of pairs")
	own.IntVar(&c.join.Missing, "missing", 0, "let a set of S have `K` elements that the other lacks")
	own.Func("min-containment", "the least `FRACTION` of a set of S that the other must have", func(text string) (err error) {
		if c.join.MinContainment, err = strconv.ParseFloat(text, 64); err == nil && c.join.MinContainment <= 0 {
			return errors.New("it must be above 0")
		}
		return err
	})
	own.StringVar(&c.read.On, "on", "", "pair only rows that agree in `COLUMN`")
	own.IntVar(&c.join.Partitions, "partitions", 0, "about `N` partitions, or more if the memory needs them (default 8)")
	own.Func("memory", "the `SIZE` of one bundle's memory on a worker (default 1GiB)", func(text string) (err error) {
		c.join.Memory, err = budget.Parse(text)
		return err
	})
	own.StringVar((*string)(&c.read.Format), "format", "", "read this `FORMAT` (default: detect it)")
	own.StringVar(&c.read.IDCol, "id-col", "", "the `COLUMN` of IDs")
	own.StringVar(&c.read.SetCol, "set-col", "", "the `COLUMN` of sets")
	own.StringVar(&c.read.ElementCol, "element-col", "", "the `COLUMN` of a long table that has one element a row")
	own.StringVar(&c.read.Sep, "sep", "", "the `TEXT` between the elements in a cell")
	own.StringVar(&c.read.Delimiter, "delimiter", "", "the `CHARACTER` between fields")
	own.StringVar(&c.read.Encoding, "encoding", "", "the `NAME` of the encoding of text that is not UTF-8")
	own.StringVar((*string)(&c.read.Nulls), "nulls", "", "the `RULE` for NULL elements: ignore, never-match or error")
	own.IntVar(&c.read.SkipLines, "skip-lines", 0, "pass over `N` lines at the start of each file")
	own.BoolVar(&c.read.Header, "header", false, "delimited text starts with the columns' names")
	own.BoolVar(&c.read.NoHeader, "no-header", false, "delimited text does not")
	own.BoolVar(&c.read.KeepBlank, "keep-blank", false, "a blank line is an empty set")
	own.StringVar(&log.LogLevel, "log-level", "warn", "show Beam's messages from this `LEVEL` up: debug, info, warn or error")
	own.BoolFunc("help-beam", "list Beam's flags too", func(string) error {
		flag.CommandLine.SetOutput(os.Stdout)
		flag.PrintDefaults()
		os.Exit(0)
		return nil
	})
	own.VisitAll(func(f *flag.Flag) { flag.Var(f.Value, f.Name, f.Usage) })
	flag.Usage = func() {
		fmt.Fprint(os.Stderr, usage)
		own.PrintDefaults()
	}
}

// ownFlags are those that only one job takes.
var ownFlags = map[string]string{
	"join":  "r s count missing min-containment on id-col set-col element-col sep nulls keep-blank",
	"bisim": "graph k direction node-labels source-col label-col target-col undirected",
}

func (c *command) check() (err error) {
	if ownFlags[c.job] == "" {
		return errors.New("--job must be join or bisim")
	}
	flag.Visit(func(f *flag.Flag) {
		for job, names := range ownFlags {
			if job != c.job && slices.Contains(strings.Fields(names), f.Name) {
				err = fmt.Errorf("--%s is only for --job %s", f.Name, job)
			}
		}
	})
	switch {
	case err != nil:
		return err
	case c.job == "join" && (c.r == "" || c.s == "" || c.output == "" || flag.NArg() > 0):
		return errors.New("give --r, --s and --output, and no other arguments; see --help")
	case c.job == "join":
		return errors.Join(c.read.Check(), c.join.Check())
	case c.bisim.source.Path == "" || c.bisim.k < 0 || c.output == "" || flag.NArg() > 0:
		return errors.New("give -k, --graph and --output, and no other arguments; see --help")
	}
	return errors.Join(c.bisim.sourceLike(c.read).Check(), c.join.Check())
}

func (c *command) addJoin(scope beam.Scope) {
	r := cluster.Read(scope, c.r, c.read)
	s := r
	if c.s != c.r {
		s = cluster.Read(scope, c.s, c.read)
	}
	if c.count {
		cluster.WriteCount(scope, c.output, r, s, c.join)
	} else {
		cluster.WritePairs(scope, c.output, r, s, c.join)
	}
}

// hasRun reports whether there is a result. For a template, Dataflow's runner gives a nil pointer as one.
func hasRun(result beam.PipelineResult) bool {
	value := reflect.ValueOf(result)
	return result != nil && (value.Kind() != reflect.Pointer || !value.IsNil())
}

func (c *command) run(ctx context.Context) error {
	pipeline, scope := beam.NewPipelineWithRoot()
	if c.job == "bisim" {
		cluster.WriteClasses(scope, c.output, c.bisim.sourceLike(c.read), c.bisim.k, c.join)
	} else {
		c.addJoin(scope)
	}
	result, err := beamx.RunWithMetrics(ctx, pipeline)
	if err != nil || !hasRun(result) || *jobopts.Async {
		return err
	}
	report(os.Stderr, result.Metrics().AllMetrics())
	switch {
	case c.job == "bisim":
		return show(ctx, c.output+".levels", stability)
	case c.count:
		return show(ctx, c.output+".count", func(count string) string { return count })
	}
	return nil
}

// show prints what a file of the result says.
func show(ctx context.Context, path string, say func(text string) string) error {
	fs, err := filesystem.New(ctx, path)
	if err != nil {
		return err
	}
	defer fs.Close()
	text, err := filesystem.Read(ctx, fs, path)
	if err == nil {
		_, err = fmt.Print(say(string(text)))
	}
	return err
}

// report prints the metrics, if the runner has them.
func report(out io.Writer, all metrics.QueryResults) {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	defer w.Flush()
	counts := map[string]int64{}
	for _, c := range all.Counters() {
		if c.Namespace() == cluster.Namespace {
			counts[c.Name()] += c.Result()
		}
	}
	for _, side := range []string{"r", "s"} {
		if rows := counts[side+"_rows"]; rows > 0 {
			fmt.Fprintf(w, "%s_rows\t%d, replication %.2f\n", side, rows, float64(counts[side+"_routed"])/float64(rows))
		}
	}
	names := []string{"partitions", "pairs"}
	if counts["supersteps"] > 0 {
		names = []string{"partitions", "supersteps", "messages", "message_bytes"}
	}
	for i := 0; i < len(names) && len(counts) > 0; i++ {
		fmt.Fprintf(w, "%s\t%d\n", names[i], counts[names[i]])
	}
	for _, d := range all.Distributions() {
		if v := d.Result(); d.Namespace() == cluster.Namespace && v.Sum > 0 {
			fmt.Fprintf(w, "%s\tmean %d, most %.2f times that\n", d.Name(), v.Sum/v.Count, float64(v.Max)*float64(v.Count)/float64(v.Sum))
		}
	}
}

func main() {
	var c command
	c.declare()
	flag.Parse()
	beam.Init() // a worker stays in here
	exitOn(c.check(), 2)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := c.run(ctx)
	stop()
	exitOn(err, 1)
}

func exitOn(err error, status int) {
	if err != nil {
		fmt.Fprintln(os.Stderr, "scjoin-beam:", fail.WithFlags(err))
		os.Exit(status)
	}
}
