package bench

import (
	"context"
	"fmt"
	"iter"
	"runtime"
	"time"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/datagen"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/sets"
)

// Settings shape the sweeps.
type Settings struct {
	Algorithms []scjoin.Algorithm
	Threads    int    `like:"question.Options.Threads"`
	Seed       uint64 `like:"datagen.Spec.Seed"`
	// Use a sixteenth of the rows, one run, and a time limit of 0.5s.
	Quick bool `flag:"quick"`
}

// rows scales one of the thesis's relation sizes.
func (s Settings) rows(n int) int {
	if s.Quick {
		return n / 16
	}
	return n
}

// A measure makes the trial for one way of joining two relations.
type measure func(r, s *sets.Relation, opts scjoin.Options) Trial

func seconds(r, s *sets.Relation, opts scjoin.Options) Trial {
	return func(ctx context.Context) (float64, int64, error) {
		began := time.Now()
		pairs, err := scjoin.Count(ctx, r, s, opts)
		return time.Since(began).Seconds(), pairs, err
	}
}

// bytesPerRow measures what a join holds, besides its input, when its first pair arrives.
func bytesPerRow(r, s *sets.Relation, opts scjoin.Options) Trial {
	live := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	return func(ctx context.Context) (float64, int64, error) {
		var stats scjoin.Stats
		opts.Threads, opts.Stats = 1, &stats
		before, during := live(), 0.0
		err := scjoin.Join(ctx, r, s, opts, func(_, _ int) bool {
			if during == 0 {
				during = live()
			}
			return true
		})
		return max(during-before, 1) / float64(s.Len()), stats.Pairs, err
	}
}

func (s Settings) contenders() (names []string) {
	for _, a := range s.Algorithms {
		names = append(names, string(a))
	}
	return names
}

func (s Settings) trials(m measure, r, other *sets.Relation, self bool) (trials []Trial) {
	for _, a := range s.Algorithms {
		trials = append(trials, m(r, other, scjoin.Options{Algorithm: a, Threads: s.Threads, Self: self}))
	}
	return trials
}

// Own returns the comparison of the algorithms on two given relations.
func (s Settings) Own(title string, r, other *sets.Relation, self bool) Sweep {
	prepare := func(context.Context) ([]Trial, error) { return s.trials(seconds, r, other, self), nil }
	return Sweep{"files", title, "rows of R", "seconds", s.contenders(), []Point{{X: float64(r.Len()), Prepare: prepare}}}
}

func (s Settings) generate(ctx context.Context, spec datagen.Spec) (r, other *sets.Relation, err error) {
	spec.Rows, spec.Seed, spec.Planted = s.rows(spec.Rows), s.Seed, 1.0/8
	rRows, sRows, err := datagen.Pair(spec)
	if err != nil {
		return nil, nil, err
	}
	collect := func(rows iter.Seq[[]uint32]) *sets.Relation {
		var flat rel.Flat
		for set := range rows {
			if flat.Append(set); ctx.Err() != nil {
				break
			}
		}
		return rel.New(flat, nil)
	}
	return collect(rRows), collect(sRows), ctx.Err()
}

// A parameter is what a sweep varies.
type parameter struct {
	label string
	set   func(spec *datagen.Spec, value int)
}

var (
	byDomain = parameter{"domain size", func(s *datagen.Spec, v int) { s.Domain = v }}
	bySize   = parameter{"set size", func(s *datagen.Spec, v int) { s.Size = v }}
	byRows   = parameter{"rows", func(s *datagen.Spec, v int) { s.Rows = v }}
)

// base is the centre of Table 9.3.
var base = datagen.Spec{Rows: 1 << 17, Size: 16, Domain: 1 << 14}

// powers returns 2^first, 2^(first+step) and so on up to 2^last.
func powers(first, last, step int) (values []int) {
	for p := first; p <= last; p += step {
		values = append(values, 1<<p)
	}
	return values
}

// points generates the data for each value of a parameter.
func (s Settings) points(
	spec datagen.Spec, p parameter, values []int, trials func(r, s *sets.Relation, size int) []Trial,
) (points []Point) {
	for _, x := range values {
		spec := spec
		if p.set(&spec, x); p.label == byRows.label {
			x = s.rows(x)
		}
		points = append(points, Point{X: float64(x), Prepare: func(ctx context.Context) ([]Trial, error) {
			r, other, err := s.generate(ctx, spec)
			return trials(r, other, spec.Size), err
		}})
	}
	return points
}

// vary compares the algorithms.
func (s Settings) vary(name, title string, m measure, spec datagen.Spec, p parameter, values []int) Sweep {
	trials := func(r, other *sets.Relation, _ int) []Trial { return s.trials(m, r, other, false) }
	return Sweep{name, title, p.label, "seconds", s.contenders(), s.points(spec, p, values, trials)}
}

// signatures compares PTSJ's signature lengths b, as multiples of the set size c.
func (s Settings) signatures(name, title string, p parameter, values []int) Sweep {
	var names []string
	ratios := powers(2, 6, 1)
	for _, ratio := range ratios {
		names = append(names, fmt.Sprintf("b=%dc", ratio))
	}
	return Sweep{name, title, p.label, "seconds", names,
		s.points(base, p, values, func(r, other *sets.Relation, size int) (trials []Trial) {
			for _, ratio := range ratios {
				trials = append(trials,
					seconds(r, other, scjoin.Options{Algorithm: scjoin.PTSJ, Threads: s.Threads, SignatureBits: ratio * size}))
			}
			return trials
		})}
}

// Thesis returns the sweeps of chapters 8 and 9.
func (s Settings) Thesis() []Sweep {
	with := func(change func(*datagen.Spec)) datagen.Spec {
		spec := base
		change(&spec)
		return spec
	}
	domains, sizes, rows := powers(10, 14, 1), powers(2, 10, 2), powers(15, 19, 1)
	memory := s.vary("memory",
		"Memory besides the input (Figure 9.4a)", bytesPerRow, with(func(s *datagen.Spec) { s.Rows /= 8 }), bySize, sizes)
	memory.Unit = "bytes a row"
	return append(s.enumerators(),
		s.signatures("signature-domain", "PTSJ's signature length, by domain (Figure 9.3a)", byDomain, domains),
		s.signatures("signature-size", "PTSJ's signature length, by set size (Figure 9.3b)", bySize, sizes),
		s.signatures("signature-rows", "PTSJ's signature length, by rows (Figure 9.3c)", byRows, rows),
		memory,
		s.vary("domain", "Uniform data, by domain (Figure 9.4b)", seconds, base, byDomain, domains),
		s.vary("size", "Uniform data, by set size (Figure 9.4c)", seconds, base, bySize, sizes),
		s.vary("rows", "Sets of 16, by rows (Figure 9.4d)", seconds, base, byRows, rows),
		s.vary("rows-64",
			"Sets of 64, by rows (Figure 9.4e)", seconds, with(func(s *datagen.Spec) { s.Size = 64 }), byRows, rows),
		s.vary("rows-256",
			"Sets of 256, by rows (Figure 9.4f)", seconds, with(func(s *datagen.Spec) { s.Size = 256 }), byRows, rows),
		s.vary("poisson-sizes", "Poisson set sizes (Figure 9.5)", seconds,
			with(func(s *datagen.Spec) { s.Sizes = datagen.Poisson }), bySize, powers(3, 9, 2)),
		s.vary("poisson-elements", "Poisson elements (Figure 9.5)", seconds,
			with(func(s *datagen.Spec) { s.Elements = datagen.Poisson }), bySize, powers(2, 6, 2)),
		s.vary("zipf-sizes", "Zipf set sizes, by largest size (Figure 9.5)", seconds,
			with(func(s *datagen.Spec) { s.Sizes = datagen.Zipf }), bySize, powers(3, 9, 2)),
		s.vary("zipf-elements", "Zipf elements (Figure 9.5)", seconds, with(func(s *datagen.Spec) { s.Elements = datagen.Zipf }),
			bySize, powers(2, 8, 2)),
	)
}
