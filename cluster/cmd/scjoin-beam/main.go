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

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/cluster"
	"github.com/scjoin/scjoin/internal/wording"
)

func (c *command) addJoin(scope beam.Scope) {
	r := cluster.Read(scope, c.r, c.read)
	s, opts := r, c.join
	opts.Self = c.s == ""
	if c.s != c.r && !opts.Self {
		s = cluster.Read(scope, c.s, c.read)
	}
	switch {
	case c.job == "maximal":
		cluster.WriteMaximal(scope, c.output, r, opts)
	case c.job == "minimal":
		cluster.WriteMinimal(scope, c.output, r, opts)
	case c.count:
		cluster.WriteCount(scope, c.output, r, s, opts)
	case c.countBy != "":
		cluster.WriteCountBy(scope, c.output, r, s, scjoin.Side(c.countBy), opts)
	case c.matched != "":
		cluster.WriteMatched(scope, c.output, r, s, scjoin.Side(c.matched), opts)
	case c.unmatched != "":
		cluster.WriteUnmatched(scope, c.output, r, s, scjoin.Side(c.unmatched), opts)
	default:
		cluster.WritePairs(scope, c.output, r, s, opts)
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
	if len(counts) > 0 {
		for _, name := range names {
			fmt.Fprintf(w, "%s\t%d\n", name, counts[name])
		}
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
		fmt.Fprintln(os.Stderr, "scjoin-beam:", wording.Error(err))
		os.Exit(status)
	}
}
