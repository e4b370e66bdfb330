// Package intake reads set files within a memory budget: into memory if they fit, and
// otherwise into working files, in which the elements of all have the same codes.
package intake

import (
	"cmp"
	"context"
	"os"
	"slices"

	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/spill/spool"
	"github.com/scjoin/scjoin/internal/sys/budget"
	"github.com/scjoin/scjoin/setio"
)

// A Reader reads one source or two.
type Reader struct {
	Options
	ctx     context.Context
	replays [2]replay
}

// Options say what to read, and for what use.
type Options struct {
	Sources []setio.Source
	budget.Budget
	IsStrict   bool          // the budget was given, so even a reading into memory keeps its limits
	Weights    spool.Weights // of the default join, if they are zero
	IgnoreCase bool
	TempDir    string
	Progress   func(phase string, fraction float64) // may be nil
}

// DefaultWeights are what a row and an element take in the default join.
var DefaultWeights = spool.Weights{Row: 44, Element: 6}

// New returns a Reader, which must be closed.
func New(ctx context.Context, opts Options) *Reader {
	opts.Sources = slices.Clone(opts.Sources)
	for i := range opts.Sources {
		source := &opts.Sources[i]
		if source.Reader != nil {
			source.Path = cmp.Or(source.Path, "input")
		}
		source.Threads, source.TempDir = opts.Threads, cmp.Or(source.TempDir, opts.TempDir)
	}
	opts.Weights = cmp.Or(opts.Weights, DefaultWeights)
	if opts.IsStrict {
		ctx = opts.Limit(ctx)
	}
	return &Reader{Options: opts, ctx: ctx}
}

// Close removes the copies of streams.
func (r *Reader) Close() {
	for i := range r.replays {
		r.replays[i].close()
	}
}

// NewDict returns an empty dictionary that suits the sources.
func (r *Reader) NewDict() *rel.Dict {
	dict := rel.NewDict(r.IgnoreCase)
	if slices.ContainsFunc(r.Sources, func(s setio.Source) bool { return s.On != "" || s.Multiset }) {
		dict.UseMarks()
	}
	return dict
}

// Phase returns the function that reports on a phase.
func (r *Reader) Phase(name string) func(fraction float64) {
	return func(fraction float64) {
		if r.Progress != nil {
			r.Progress(name, fraction)
		}
	}
}

// SizeOf returns a source's size if it is known, and whether it can be read twice.
func SizeOf(source setio.Source) (size int64, isFile bool) {
	if source.Reader != nil {
		return 0, false
	}
	info, err := os.Stat(source.Path)
	switch {
	case input.IsGlob(source.Path):
		return 0, true
	case err != nil: // reading will report it
		return 1, true
	case info.IsDir():
		return 0, true
	}
	return info.Size(), info.Mode().IsRegular()
}
