package main

import (
	"bytes"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/scjoin/scjoin/internal/bench"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

const plainSQL = `SELECT count(*) FROM r JOIN s ON list_has_all(r.a, s.a)`

// tunedSQL merges equal sets, joins on each set's rarest element, and compares 64-bit
// signatures before it fetches any list.
const tunedSQL = `
CREATE MACRO signature(a) AS list_bit_or(list_transform(a, e -> 1::UBIGINT << (hash(e) % 64)));
CREATE TABLE r1 AS SELECT a, count(*) AS n, signature(a) AS sig FROM r GROUP BY a;
CREATE TABLE s1 AS SELECT a, count(*) AS n, signature(a) AS sig FROM s GROUP BY a;
CREATE TABLE postings AS SELECT rowid AS id, sig, unnest(a) AS e FROM r1;
WITH counts AS (SELECT e, count(*) AS n FROM postings GROUP BY e),
pivots AS (
  SELECT id, sig, arg_min(e, coalesce(n, 0)) AS e
  FROM (SELECT rowid AS id, sig, unnest(a) AS e FROM s1) LEFT JOIN counts USING (e) GROUP BY id, sig),
candidates AS MATERIALIZED (
  SELECT p.id AS r, v.id AS s FROM postings p JOIN pivots v ON p.e = v.e WHERE p.sig & v.sig = v.sig)
SELECT (SELECT coalesce(sum(r1.n * s1.n) FILTER (list_has_all(r1.a, s1.a)), 0)
        FROM candidates c JOIN r1 ON r1.rowid = c.r JOIN s1 ON s1.rowid = c.s)
  + (SELECT count(*) FROM r) * (SELECT count(*) FROM s WHERE len(a) = 0)`

//go:embed duckdb.mjs
var duckScript []byte

// output runs a program. Its error includes what the program said.
func output(cmd *exec.Cmd) ([]byte, error) {
	var said bytes.Buffer
	cmd.Stderr = &said
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w: %s", filepath.Base(cmd.Path), err, bytes.TrimSpace(said.Bytes()))
	}
	return out, nil
}

// installDuckDB returns the script that runs DuckDB, in a folder that is kept between runs.
func installDuckDB(ctx context.Context) (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	dir := filepath.Join(cache, "scjoin-bench")
	if _, absent := os.Stat(filepath.Join(dir, "node_modules", "@duckdb", "node-api")); absent != nil {
		if _, err := output(exec.CommandContext(ctx, "npm", "install", "--prefix", dir,
			"@duckdb/node-api@1.5.6-r.1")); err != nil {
			return "", err
		}
	}
	script := filepath.Join(dir, "duckdb.mjs")
	return script, os.WriteFile(script, duckScript, 0o644)
}

// A duck runs DuckDB on the files of a folder.
type duck struct {
	settings
	ctx         context.Context // of the whole run
	script, dir string
}

func openDuck(ctx context.Context, s settings, dir string) (duck, error) {
	script, err := installDuckDB(ctx)
	return duck{s, ctx, script, dir}, err
}

// trial times some SQL after a setup. The script keeps the time limit itself, so that the
// setup does not count.
func (d duck) trial(setup, sql string) bench.Trial {
	return func(context.Context) (seconds float64, pairs int64, err error) {
		cmd := exec.CommandContext(d.ctx, "node", d.script, fmt.Sprint(d.threads),
			fmt.Sprint(d.runner.Limit.Milliseconds()), setup, sql)
		cmd.Dir = d.dir
		out, err := output(cmd)
		if err != nil {
			return 0, 0, err
		}
		if len(out) == 0 {
			return 0, 0, context.DeadlineExceeded
		}
		_, err = fmt.Sscan(string(out), &seconds, &pairs)
		return seconds, pairs, err
	}
}

const loadIntegers = `
CREATE TABLE r AS SELECT "set"::INTEGER[] AS a FROM 'r.parquet';
CREATE TABLE s AS SELECT "set"::INTEGER[] AS a FROM 's.parquet'`

func duckDB(sql string) func(context.Context, settings, string) (peer, error) {
	return func(ctx context.Context, s settings, dir string) (peer, error) {
		db, err := openDuck(ctx, s, dir)
		return peer{load: func(_ context.Context, w *workload) (bench.Trial, error) {
			err := errors.Join(writeParquet(filepath.Join(dir, "r.parquet"), w.r),
				writeParquet(filepath.Join(dir, "s.parquet"), w.s))
			return db.trial(loadIntegers, sql), err
		}}, err
	}
}

func writeParquet(path string, rows [][]uint32) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	w, err := setio.NewWriter(file, setio.WriteOptions{Format: setio.Parquet})
	if err == nil {
		t := rel.NewTable(sets.FromInts(rows), rel.RunOfIDs(1, len(rows)), rel.Report{})
		err = errors.Join(w.Sets(t), w.Close())
	}
	return errors.Join(err, file.Close())
}
