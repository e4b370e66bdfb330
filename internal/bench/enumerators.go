package bench

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/scjoin/scjoin/enum"
)

var methods = []enum.Method{enum.ByFilter, enum.ByJump, enum.ByTrie, enum.ByPatricia}

// enumCase is a cell of Table 8.2: b, |S| and |K|.
type enumCase struct{ ones, strings, subsets int }

// enumerators returns Figures 8.3 to 8.5, with and without the time to build.
func (s Settings) enumerators() (sweeps []Sweep) {
	strings, ones, allOnes := s.rows(1<<18), 25, []int{10, 15, 20, 25, 30}
	if s.Quick {
		ones, allOnes = 18, []int{6, 10, 14, 18, 22}
	}
	for _, figure := range []struct {
		name, title, label string
		values             []int
		at                 func(x int) (enumCase, int)
	}{
		{"enum-ones", "by ones in the query (Figure 8.3)", "ones in the query", allOnes,
			func(x int) (enumCase, int) { return enumCase{x, strings, 0}, x }},
		{"enum-strings", "by strings (Figure 8.4)", "strings", powers(15, 20, 1),
			func(x int) (enumCase, int) { return enumCase{ones, s.rows(x), 0}, s.rows(x) }},
		{"enum-results", "by results (Figure 8.5)", "subsets found", powers(14, 17, 1),
			func(x int) (enumCase, int) { return enumCase{ones, strings, s.rows(x)}, s.rows(x) }},
	} {
		for _, build := range []bool{false, true} {
			sweep := Sweep{Name: figure.name, Title: "One query, " + figure.title, XLabel: figure.label, Unit: "seconds"}
			if build {
				sweep.Name, sweep.Title = figure.name+"-built", "Index and query, "+figure.title
			}
			for _, method := range methods {
				sweep.Contenders = append(sweep.Contenders, string(method))
			}
			for _, value := range figure.values {
				c, x := figure.at(value)
				sweep.Points = append(sweep.Points,
					Point{X: float64(x), Prepare: func(context.Context) ([]Trial, error) { return c.trials(s.Seed, build), nil }})
			}
			sweeps = append(sweeps, sweep)
		}
	}
	return sweeps
}

// trials makes uniform strings of 64 bits, of which exactly c.subsets are subsets of the query.
func (c enumCase) trials(seed uint64, build bool) (trials []Trial) {
	rng, query := rand.New(rand.NewPCG(seed, 0)), enum.NewBits(64)
	for _, position := range rng.Perm(64)[:c.ones] {
		query.Set(position)
	}
	strings := enum.Strings{Length: 64}
	for len(strings.Words) < c.strings {
		if word := rng.Uint64(); len(strings.Words) < c.subsets {
			strings.Words = append(strings.Words, word&query[0])
		} else if word&^query[0] != 0 {
			strings.Words = append(strings.Words, word)
		}
	}
	for _, method := range methods {
		trials = append(trials, func(ctx context.Context) (float64, int64, error) {
			found, began := make([]uint32, 0, c.subsets), time.Now()
			e, err := enum.New(ctx, method, strings)
			if err != nil {
				return 0, 0, err
			}
			if !build {
				began = time.Now()
			}
			// A query takes no context. One that has run out of time is still waited for,
			// as it would disturb the next trial.
			if found, err = e.Subsets(found, query); err == nil {
				err = ctx.Err()
			}
			return time.Since(began).Seconds(), int64(len(found)), err
		})
	}
	return trials
}
