// Command bench times scjoin beside its peers on the same sets, and checks that all
// count the same pairs. Each time covers building an index and counting, and with --files
// also the reading.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/internal/bench"
)

const usage = `Usage: go run . [flags] [WORKLOAD | FILE | R,S]...

Times scjoin and its peers on generated workloads, on a file joined with itself, or on two
files. Without arguments it runs every workload. DuckDB needs Node.js and npm, and PostgreSQL
needs its server installed; --peers leaves them out.

Workloads: %s

Flags:
`

type settings struct {
	peers    []string
	percent  int // of a set of S that a set of R must have
	threads  int
	seed     uint64
	scale    float64
	plot     string
	files    bool
	matching bool
	runner   bench.Runner
}

// A peer is a way to count pairs. Its load returns the trial for a workload, and may
// keep files in dir.
type peer struct {
	load  func(ctx context.Context, w *workload) (bench.Trial, error)
	close func()
}

type opener func(ctx context.Context, s settings, dir string) (peer, error)

var fractionPeers = map[string]opener{"scjoin": openScjoin, "prefix": openPrefix, "duckdb": openFractionDuck}

var exactPeers = map[string]opener{
	"scjoin":       openScjoin,
	"roaring":      openRoaring,
	"duckdb":       duckDB(tunedSQL),
	"duckdb-plain": duckDB(plainSQL),
	"postgresql":   openPostgres,
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Args[1:], os.Stdout)
	stop()
	if err != nil && !errors.Is(err, pflag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, out io.Writer) error {
	var s settings
	flags := pflag.NewFlagSet("bench", pflag.ContinueOnError)
	flags.StringSliceVar(&s.peers, "peers", []string{"roaring", "duckdb", "duckdb-plain", "postgresql"},
		"run these `NAMES` beside scjoin")
	flags.BoolVar(&s.files, "files", false, "time scjoin and DuckDB from Parquet, CSV and JSON Lines files of words to the count")
	flags.BoolVar(&s.matching, "matching", false,
		"time scjoin and DuckDB on the best people for each job, from CSV files to a CSV file")
	flags.IntVar(&s.percent, "percent", 100,
		"count the pairs in which r has `N` percent of s; below 100, the peers are prefix and duckdb")
	flags.IntVar(&s.threads, "threads", 1, "give each `N` threads")
	flags.IntVar(&s.runner.Runs, "runs", 1, "take the median of `N` runs")
	flags.DurationVar(&s.runner.Limit, "limit", time.Minute, "stop a run after this `TIME`")
	flags.Uint64Var(&s.seed, "seed", 1, "the `SEED` of generated workloads")
	flags.Float64Var(&s.scale, "scale", 1, "multiply their rows by this `FACTOR`")
	flags.StringVar(&s.plot, "plot", "", "write a plot to this SVG `FILE`")
	flags.Usage = func() { fmt.Fprintf(out, usage+"%s", strings.Join(workloadNames(), " "), flags.FlagUsages()) }
	if err := flags.Parse(args); err != nil {
		return err
	}
	if s.threads < 1 || s.runner.Limit <= 0 || !(s.scale > 0) {
		return errors.New("--threads, --limit and --scale must be above zero")
	}
	if s.percent < 1 || s.percent > 100 || s.percent < 100 && s.files {
		return errors.New("--percent must be from 1 to 100, and does not go with --files")
	}
	if s.percent < 100 && !flags.Changed("peers") {
		s.peers = []string{"prefix", "duckdb"}
	}
	names := flags.Args()
	if len(names) == 0 {
		names = workloadNames()
	}
	result, err := s.measure(ctx, names)
	if err != nil {
		return err
	}
	fmt.Fprint(out, result.Table(), "\n", ratios(result, s.runner.Limit))
	if s.plot == "" {
		return nil
	}
	file, err := os.Create(s.plot)
	if err != nil {
		return err
	}
	return errors.Join(result.WriteSVG(file), file.Close())
}

func (s settings) measure(ctx context.Context, names []string) (bench.Result, error) {
	dir, err := os.MkdirTemp("", "scjoin-bench-")
	if err != nil {
		return bench.Result{}, err
	}
	defer os.RemoveAll(dir)
	if s.matching {
		return s.measureMatching(ctx, dir)
	}
	if s.files {
		return s.measureFiles(ctx, dir, names)
	}
	sweep := bench.Sweep{
		Name: "peers", Title: fmt.Sprintf("Counting pairs, threads: %d", s.threads), XLabel: "workload", Unit: "seconds",
		Contenders: append([]string{"scjoin"}, s.peers...),
	}
	peers := exactPeers
	if s.percent < 100 {
		peers = fractionPeers
	}
	var opened []peer
	for _, name := range sweep.Contenders {
		open, ok := peers[name]
		if !ok {
			return bench.Result{}, fmt.Errorf("%q is not one of %v", name, slices.Sorted(maps.Keys(peers)))
		}
		p, err := open(ctx, s, dir)
		if err != nil {
			return bench.Result{}, fmt.Errorf("%s: %w", name, err)
		}
		if opened = append(opened, p); p.close != nil {
			defer p.close()
		}
	}
	for _, name := range names {
		prepare := func(ctx context.Context) ([]bench.Trial, error) {
			fmt.Fprintln(os.Stderr, "running", name)
			w, err := s.workload(ctx, name)
			trials := make([]bench.Trial, len(opened))
			for i := 0; i < len(opened) && err == nil; i++ {
				trials[i], err = opened[i].load(ctx, w)
			}
			return trials, err
		}
		sweep.Points = append(sweep.Points, bench.Point{Name: label(name), Prepare: prepare})
	}
	return s.runner.Run(ctx, sweep)
}

// ratios compares scjoin with each workload's fastest peer. If none finished, the limit
// stands for its time, and the ratio is a lower bound.
func ratios(result bench.Result, limit time.Duration) string {
	if len(result.Contenders) == 1 {
		return ""
	}
	var (
		out   strings.Builder
		logs  float64
		bound string
	)
	for p, values := range result.Values {
		fastest, over := limit.Seconds(), "over "
		for _, v := range values[1:] {
			if v < fastest {
				fastest, over = v, ""
			}
		}
		bound, logs = max(bound, over), logs+math.Log(fastest/values[0])
		fmt.Fprintf(&out, "%s: %s%.1f times the fastest peer\n", result.Points[p].Name, over, fastest/values[0])
	}
	fmt.Fprintf(&out, "geometric mean: %s%.1f\n", bound, math.Exp(logs/float64(len(result.Values))))
	return out.String()
}
