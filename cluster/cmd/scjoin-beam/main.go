// Command scjoin-beam runs the set-containment join, or k-bisimulation, on an Apache Beam runner.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"reflect"
	"syscall"
	"text/tabwriter"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/metrics"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/s3"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/x/beamx"

	"github.com/scjoin/scjoin/cluster"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/option"
	"github.com/scjoin/scjoin/internal/question"
)

// readSides reads each with the columns that the question needs of it.
func (c *command) readSides(scope beam.Scope) (r, s beam.PCollection) {
	ofR, ofS := new(c.sets.Reading), new(c.sets.Reading)
	isOne := c.sets.S == "" || c.sets.S == c.sets.R
	if isOne {
		ofS = ofR
	}
	q, _ := question.New(c.Options.Join, question.Pairs, "") // which has been checked
	q.AddColumnsTo(question.R, ofR)
	q.AddColumnsTo(question.S, ofS)
	c.sets.RShown.AddTo(ofR)
	c.sets.SShown.AddTo(ofS)
	if r = cluster.Read(scope, c.sets.R, *ofR); isOne {
		return r, r
	}
	return r, cluster.Read(scope, c.sets.S, *ofS)
}

func (c *command) addJoin(scope beam.Scope) {
	opts := c.Options
	opts.Join.Self = c.sets.S == ""
	opts.ShowRColumns, opts.ShowSColumns = c.sets.RShown.ShowCols, c.sets.SShown.ShowCols
	r, s := c.readSides(scope)
	result, side, _ := c.sets.Result() // which has been checked
	switch {
	case c.Job == "maximal":
		cluster.WriteMaximal(scope, c.Output, r, opts)
	case c.Job == "minimal":
		cluster.WriteMinimal(scope, c.Output, r, opts)
	case result == question.Count:
		cluster.WriteCount(scope, c.Output, r, s, opts)
	case result == question.CountBy:
		cluster.WriteCountBy(scope, c.Output, r, s, side, opts)
	case result == question.Matched:
		cluster.WriteMatched(scope, c.Output, r, s, side, opts)
	case result == question.Unmatched:
		cluster.WriteUnmatched(scope, c.Output, r, s, side, opts)
	default:
		cluster.WritePairs(scope, c.Output, r, s, opts)
	}
}

// hasRun reports whether there is a result. For a template, Dataflow's runner gives a nil pointer as one.
func hasRun(result beam.PipelineResult) bool {
	value := reflect.ValueOf(result)
	return result != nil && (value.Kind() != reflect.Pointer || !value.IsNil())
}

func (c *command) run(ctx context.Context) error {
	pipeline, scope := beam.NewPipelineWithRoot()
	if c.Job == "bisim" {
		cluster.WriteClasses(scope, c.Output, c.bisim.source(), c.bisim.K, c.Options)
	} else {
		c.addJoin(scope)
	}
	result, err := beamx.RunWithMetrics(ctx, pipeline)
	if err != nil || !hasRun(result) || *jobopts.Async {
		return err
	}
	report(os.Stderr, result.Metrics().AllMetrics())
	switch {
	case c.Job == "bisim":
		return show(ctx, c.Output+".levels", stability)
	case c.sets.Count:
		return show(ctx, c.Output+".count", func(count string) string { return count })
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
	if len(counts) > 0 {
		for _, name := range names {
			fmt.Fprintf(w, "%s\t%d\n", name, counts[name])
		}
	}
	for _, d := range all.Distributions() {
		if v := d.Result(); d.Namespace() == cluster.Namespace && v.Sum > 0 {
			fmt.Fprintf(w, "%s\tmean %d, most %.2f times that\n",
				d.Name(), v.Sum/v.Count, float64(v.Max)*float64(v.Count)/float64(v.Sum))
		}
	}
}

func main() {
	var c command
	c.declare()
	flag.Parse()
	mistake := c.settle()
	if c.HelpBeam {
		flag.CommandLine.SetOutput(os.Stdout)
		flag.PrintDefaults()
		return
	}
	beam.Init() // a worker stays in here
	exitOn(mistake, 2)
	beam.PipelineOptions.Set(cluster.FlagsOption, "true")
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := c.run(ctx)
	stop()
	exitOn(err, 1)
}

func exitOn(err error, status int) {
	if err != nil {
		fmt.Fprintln(os.Stderr, "scjoin-beam:", message.OfError(err).In(option.AsFlags))
		os.Exit(status)
	}
}
