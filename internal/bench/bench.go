// Package bench compares the algorithms, on the sweeps of Luo's thesis or on given
// relations, and presents the results. It is the work behind "scjoin bench".
package bench

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"strconv"
	"time"

	"github.com/scjoin/scjoin/internal/fail"
)

// A Sweep is one experiment: some contenders at each value of one parameter.
type Sweep struct {
	Name, Title, XLabel, Unit string
	Contenders                []string
	Points                    []Point
}

// A Point is one value of a sweep's parameter.
type Point struct {
	X float64
	// Name, if set, stands for X. Such points are not in any order.
	Name string
	// Prepare makes the input, and returns a trial for each contender.
	Prepare func(ctx context.Context) ([]Trial, error)
}

func (p Point) label() string { return cmp.Or(p.Name, strconv.FormatFloat(p.X, 'f', -1, 64)) }

// A Trial is one run. It returns what it measured and how many results it found.
type Trial func(ctx context.Context) (value float64, results int64, err error)

// A Result is a sweep's measurements.
type Result struct {
	Sweep
	Values  [][]float64 // by point, then contender; NaN if it ran out of time
	Results []int64     // by point; -1 if no contender finished
}

// A Runner runs sweeps.
type Runner struct {
	// Take the median of N runs.
	Runs int `flag:"runs N" default:"3"`
	// Give up a run after this time.
	Limit    time.Duration `flag:"time-limit TIME" default:"30s"`
	Progress func(fraction float64)
}

// Run measures a sweep. Contenders that disagree on the number of results are an error.
func (r Runner) Run(ctx context.Context, sweep Sweep) (Result, error) {
	result := Result{Sweep: sweep}
	for p, point := range sweep.Points {
		trials, err := point.Prepare(ctx)
		if err != nil {
			return result, fail.Errorf("%s: %w", sweep.Name, err)
		}
		values, agreed, witness := make([]float64, len(trials)), int64(-1), ""
		for i, trial := range trials {
			var found int64
			name := sweep.Contenders[i]
			switch values[i], found, err = r.repeat(ctx, trial); {
			case ctx.Err() != nil:
				return result, ctx.Err()
			case errors.Is(err, context.DeadlineExceeded):
				values[i] = math.NaN()
			case err != nil:
				return result, fail.Errorf("%s: %s: %w", sweep.Name, name, err)
			case agreed >= 0 && found != agreed:
				return result, fail.Errorf("%s at %s: %s found %d results, but %s found %d",
					sweep.Name, point.label(), name, found, witness, agreed)
			default:
				agreed, witness = found, name
			}
			if r.Progress != nil {
				r.Progress(float64(p*len(trials)+i+1) / float64(len(sweep.Points)*len(trials)))
			}
		}
		result.Values, result.Results = append(result.Values, values), append(result.Results, agreed)
	}
	return result, nil
}

func (r Runner) repeat(ctx context.Context, trial Trial) (median float64, results int64, err error) {
	values := make([]float64, max(r.Runs, 1))
	for i := range values {
		runtime.GC() // so that one trial does not pay for another's garbage
		limited, cancel := context.WithTimeout(ctx, r.Limit)
		values[i], results, err = trial(limited)
		cancel()
		if err != nil {
			return 0, 0, err
		}
	}
	slices.Sort(values)
	return values[len(values)/2], results, nil
}
