package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/extmem"
	"github.com/scjoin/scjoin/internal/bench"
	"github.com/scjoin/scjoin/setio"
)

// The question is each job's five best people among those who have all that it needs and nothing that
// it avoids, within its budget: by what is nice to have, and then by the lower pay.

// matchingSQL joins on each job's rarest skill, as the tuned SQL for a plain join does.
const matchingSQL = `
CREATE TABLE p AS SELECT id, string_split(skills, '|').list_transform(lambda e: hash(e)) AS skills, pay FROM 'people.csv';
CREATE TABLE j AS SELECT id, budget, string_split(needs, '|').list_transform(lambda e: hash(e)) AS needs,
	string_split(avoid, '|').list_transform(lambda e: hash(e)) AS avoid,
	string_split(nice, '|').list_transform(lambda e: hash(e)) AS nice FROM 'jobs.csv';
CREATE TABLE held AS SELECT id, pay, unnest(skills) AS e FROM p;
CREATE TABLE rarest AS SELECT id, any_value(budget) AS budget, arg_min(e, n) AS e
	FROM (SELECT id, budget, unnest(needs) AS e FROM j) JOIN (SELECT e, count(*) AS n FROM held GROUP BY e) USING (e) GROUP BY id;
COPY (SELECT p.id AS r, p.pay, j.id AS s
	FROM rarest JOIN held ON held.e = rarest.e AND held.pay <= rarest.budget JOIN p ON p.id = held.id JOIN j ON j.id = rarest.id
	WHERE list_has_all(p.skills, j.needs) AND NOT list_has_any(p.skills, j.avoid)
	QUALIFY row_number() OVER (PARTITION BY j.id ORDER BY len(list_intersect(p.skills, j.nice)) DESC, p.pay, p.id) <= 5
) TO 'best.csv'`

func (s settings) measureMatching(ctx context.Context, dir string) (bench.Result, error) {
	db, err := openDuck(ctx, s, dir)
	if err != nil {
		return bench.Result{}, err
	}
	prepare := func(context.Context) ([]bench.Trial, error) {
		return []bench.Trial{s.matchPeople(dir), db.trial("", matchingSQL)}, s.writePeople(dir)
	}
	return s.runner.Run(ctx, bench.Sweep{
		Name:       "matching",
		Title:      fmt.Sprintf("The best people for each job, threads: %d", s.threads),
		XLabel:     "workload",
		Unit:       "seconds",
		Contenders: []string{"scjoin", "duckdb"}, Points: []bench.Point{{Name: "jobs", Prepare: prepare}},
	})
}

func (s settings) writePeople(dir string) error {
	const people, jobs, skills, highestPay = 300_000, 50_000, 5_000, 100
	rng := rand.New(rand.NewPCG(s.seed, 0))
	zipf := rand.NewZipf(rng, 1.01, 20, skills-1)
	some := func(least, most int) string {
		names := make([]string, least+rng.IntN(most-least+1))
		for i := range names {
			names[i] = fmt.Sprint("skill", zipf.Uint64())
		}
		slices.Sort(names)
		return strings.Join(slices.Compact(names), "|")
	}
	r, offers := []byte("id,skills,pay\n"), []byte("id,needs,avoid,nice,budget\n")
	for i := range int(people * s.scale) {
		r = fmt.Appendf(r, "%d,%s,%d\n", i, some(10, 30), rng.IntN(highestPay))
	}
	for i := range int(jobs * s.scale) {
		offers = fmt.Appendf(offers, "%d,%s,%s,%s,%d\n", i, some(2, 5), some(2, 4), some(3, 5), rng.IntN(highestPay))
	}
	return errors.Join(os.WriteFile(filepath.Join(dir, "people.csv"), r, 0o600),
		os.WriteFile(filepath.Join(dir, "jobs.csv"), offers, 0o600))
}

func (s settings) matchPeople(dir string) bench.Trial {
	return func(ctx context.Context) (seconds float64, pairs int64, err error) {
		began := time.Now()
		out, err := os.Create(filepath.Join(dir, "best.csv"))
		if err != nil {
			return 0, 0, err
		}
		defer out.Close()
		w, err := setio.NewWriter(out, setio.WriteOptions{Format: setio.CSV, ShowRColumns: "pay"})
		if err != nil {
			return 0, 0, err
		}
		var stats extmem.Stats
		opts := extmem.Options{NeedSets: true, Stats: &stats, Join: scjoin.Options{
			Excludes: "avoid", Where: []string{"r.pay <= s.budget"}, Top: 5, Per: scjoin.S,
			Rank: "has:nice,-r.pay", Threads: s.threads,
		}}
		people, jobs := setio.Source{Path: filepath.Join(dir, "people.csv")}, setio.Source{Path: filepath.Join(dir, "jobs.csv")}
		err = errors.Join(extmem.Blocks(ctx, people, jobs, opts, w.Pairs), w.Close())
		return time.Since(began).Seconds(), stats.Join.Pairs, err
	}
}
