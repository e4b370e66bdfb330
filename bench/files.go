package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/extmem"
	"github.com/scjoin/scjoin/internal/bench"
	"github.com/scjoin/scjoin/setio"
)

// hashedSQL is tunedSQL for words. It joins on their hashes, and compares the words
// themselves only for the candidates. It does not merge equal sets.
const hashedSQL = `
CREATE MACRO signature(a) AS list_bit_or(list_transform(a, e -> 1::UBIGINT << (hash(e) % 64)));
CREATE TABLE postings AS SELECT id, sig, hash(unnest(a)) AS e FROM (SELECT rowid AS id, signature(a) AS sig, a FROM r);
WITH counts AS (SELECT e, count(*) AS n FROM postings GROUP BY e),
elements AS (SELECT id, sig, hash(unnest(a)) AS e FROM (SELECT rowid AS id, signature(a) AS sig, a FROM s)),
pivots AS (SELECT id, sig, arg_min(e, coalesce(n, 0)) AS e FROM elements LEFT JOIN counts USING (e) GROUP BY id, sig),
candidates AS MATERIALIZED (
  SELECT DISTINCT p.id AS r, v.id AS s FROM postings p JOIN pivots v ON p.e = v.e WHERE p.sig & v.sig = v.sig)
SELECT (SELECT count(*) FILTER (list_has_all(r.a, s.a)) FROM candidates c JOIN r ON r.rowid = c.r JOIN s ON s.rowid = c.s)
  + (SELECT count(*) FROM r) * (SELECT count(*) FROM s WHERE len(a) = 0)`

// A form is a kind of file, and how DuckDB gets a list from its column.
type form struct{ extension, list string }

var forms = []form{{"parquet", "items"}, {"csv", "coalesce(string_split(items, '|'), [])"}, {"jsonl", "items"}}

func (f form) loadSQL() (sql string) {
	for _, side := range []string{"r", "s"} {
		sql += fmt.Sprintf("CREATE TABLE %s AS SELECT %s::VARCHAR[] AS a FROM '%[1]s.%[3]s';", side, f.list, f.extension)
	}
	return sql
}

// word spells a number as a word of its own, of 4 to about 20 letters.
func word(n uint32) string {
	const letters = "etaoinshrdlucmfwypvbgkqjxz"
	var w []byte
	for rest := uint64(n) + 26*26*26; rest > 0; rest /= 26 {
		w = append(w, letters[rest%26])
	}
	endings := []string{"", "", "", "-web", ".viewer", "/open-source"}
	return string(w) + endings[n*2654435761>>16%uint32(len(endings))]
}

func writeRows(path, header string, rows [][]uint32, line func(id string, words []string) string) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(file) // keeps its first error for Flush
	_, _ = out.WriteString(header)
	var words []string
	for i, set := range rows {
		words = words[:0]
		for _, e := range set {
			words = append(words, word(e))
		}
		_, _ = out.WriteString(line(fmt.Sprint("row-", i+1), words))
	}
	return errors.Join(out.Flush(), file.Close())
}

func csvLine(id string, words []string) string { return id + "," + strings.Join(words, "|") + "\n" }

func jsonLine(id string, words []string) string {
	items := ""
	if len(words) > 0 {
		items = `"` + strings.Join(words, `","`) + `"`
	}
	return `{"id":"` + id + `","items":[` + items + "]}\n"
}

// writeForms writes a workload with words for elements. DuckDB writes the Parquet.
func writeForms(ctx context.Context, db duck, w *workload) error {
	for side, rows := range map[string][][]uint32{"r": w.r, "s": w.s} {
		path := filepath.Join(db.dir, side)
		if err := errors.Join(writeRows(path+".csv", "id,items\n", rows, csvLine),
			writeRows(path+".jsonl", "", rows, jsonLine)); err != nil {
			return err
		}
		if _, _, err := db.trial(fmt.Sprintf("COPY (FROM '%s.jsonl') TO '%[1]s.parquet'", side), "SELECT 0")(ctx); err != nil {
			return err
		}
	}
	return nil
}

// measureFiles times the whole job, from two files of words to the count.
func (s settings) measureFiles(ctx context.Context, dir string, names []string) (bench.Result, error) {
	db, err := openDuck(ctx, s, dir)
	if err != nil {
		return bench.Result{}, err
	}
	sweep := bench.Sweep{
		Name:       "files",
		Title:      fmt.Sprintf("From files of words to the count, threads: %d", s.threads),
		XLabel:     "workload",
		Unit:       "seconds",
		Contenders: []string{"scjoin", "duckdb-hashed", "duckdb"},
	}
	if len(s.peers) == 0 {
		sweep.Contenders = sweep.Contenders[:1]
	}
	for _, name := range names {
		for i, f := range forms {
			prepare := func(ctx context.Context) ([]bench.Trial, error) {
				fmt.Fprintln(os.Stderr, "running", name, "as", f.extension)
				trials := []bench.Trial{s.fromFiles(dir, f), db.trial("", f.loadSQL()+hashedSQL),
					db.trial("", f.loadSQL()+tunedSQL)}
				trials = trials[:len(sweep.Contenders)]
				if i > 0 {
					return trials, nil
				}
				w, err := s.workload(ctx, name)
				if err != nil {
					return nil, err
				}
				return trials, writeForms(ctx, db, w)
			}
			sweep.Points = append(sweep.Points, bench.Point{Name: label(name) + "." + f.extension, Prepare: prepare})
		}
	}
	return s.runner.Run(ctx, sweep)
}

func (s settings) fromFiles(dir string, f form) bench.Trial {
	source := func(side string) setio.Source {
		return setio.Source{Path: filepath.Join(dir, side+"."+f.extension), Options: setio.Options{SetCol: "items"}}
	}
	count := timed(func(ctx context.Context) (int64, error) {
		return extmem.Count(ctx, source("r"), source("s"), extmem.Options{Join: scjoin.Options{Threads: s.threads}})
	})
	return func(ctx context.Context) (float64, int64, error) {
		debug.FreeOSMemory() // so that it pays for its pages, as a new process would
		return count(ctx)
	}
}
