// Command scjoin-beam runs the set-containment join on an Apache Beam runner.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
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

Finds every pair in which a set of R contains a set of S, on a Beam runner. It writes
PREFIX-00000-of-0000N.tsv and so on, and last PREFIX.count, with the number of pairs.
Without --runner, it runs here, on Prism.

Flags:
`

// A command is the flags. They are in the standard set, as Beam's are.
type command struct {
	r, s, output string
	count        bool
	read         setio.Options
	join         cluster.Options
}

func (c *command) declare() {
	own := flag.NewFlagSet("", flag.ExitOnError)
	own.StringVar(&c.r, "r", "", "a `GLOB` of the files of containing sets")
	own.StringVar(&c.s, "s", "", "a `GLOB` of the files of contained sets")
	own.StringVar(&c.output, "output", "", "the `PREFIX` of the files to write")
	own.BoolVar(&c.count, "count", false, "write and print only the number of pairs")
	own.IntVar(&c.join.Partitions, "partitions", 0, "about `N` partitions, or more if the memory needs them (default 8)")
	own.Func("memory", "the `SIZE` of one bundle's memory on a worker (default 1GiB)", func(text string) (err error) {
		c.join.Memory, err = budget.Parse(text)
		return err
	})
	own.StringVar((*string)(&c.read.Format), "format", "", "read this `FORMAT` (default: detect it)")
	own.StringVar(&c.read.IDCol, "id-col", "", "the `COLUMN` of IDs")
	own.StringVar(&c.read.SetCol, "set-col", "", "the `COLUMN` of sets")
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

func (c *command) check() error {
	if c.r == "" || c.s == "" || c.output == "" || flag.NArg() > 0 {
		return errors.New("give --r, --s and --output, and no other arguments; see --help")
	}
	return errors.Join(c.read.Check(), c.join.Check())
}

func (c *command) run(ctx context.Context) error {
	pipeline, scope := beam.NewPipelineWithRoot()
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
	result, err := beamx.RunWithMetrics(ctx, pipeline)
	if err != nil || result == nil || *jobopts.Async {
		return err
	}
	report(os.Stderr, result.Metrics().AllMetrics())
	if !c.count {
		return nil
	}
	fs, err := filesystem.New(ctx, c.output)
	if err != nil {
		return err
	}
	defer fs.Close()
	count, err := filesystem.Read(ctx, fs, c.output+".count")
	if err == nil {
		_, err = os.Stdout.Write(count)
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
	if len(counts) > 0 {
		fmt.Fprintf(w, "partitions\t%d\npairs\t%d\n", counts["partitions"], counts["pairs"])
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
