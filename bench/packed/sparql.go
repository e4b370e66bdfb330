package main

import (
	"bytes"
	"context"
	_ "embed"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/graph/k2tree"
	"github.com/scjoin/scjoin/graph/query"
	"github.com/scjoin/scjoin/internal/bench"
)

//go:embed oxigraph.mjs
var oxigraphScript []byte

// base makes IRIs, which Oxigraph needs, of names that start with a slash.
const base = "http://example.org"

// sparql times each query from its text to its results as TSV in memory.
func sparql(ctx context.Context, list string, out io.Writer) error {
	table, err := os.ReadFile(list)
	if err != nil {
		return err
	}
	byFile := map[string][]string{}
	for line := range strings.Lines(string(table)) {
		if fields := strings.Split(strings.TrimSpace(line), "\t"); len(fields) > 2 && fields[1] == "sparql" {
			byFile[fields[0]] = append(byFile[fields[0]], fields[2])
		}
	}
	fmt.Fprintln(out, "rows\tscjoin ms\tOxigraph ms\tratio")
	logs, count := 0.0, 0.0
	for _, name := range slices.Sorted(maps.Keys(byFile)) {
		file, err := pack(ctx, graphio.Source{Path: filepath.Join(filepath.Dir(list), name)}, k2tree.Options{})
		if err != nil {
			return err
		}
		theirs, err := oxigraph(ctx, file, byFile[name])
		if err != nil {
			return err
		}
		for _, text := range byFile[name] {
			var theirSeconds float64
			var rows int
			if _, err := fmt.Fscan(theirs, &theirSeconds, &rows); err != nil {
				return err
			}
			var answer []byte
			seconds := bench.BestTime(func() { answer, err = tabulate(ctx, file, text) })
			if err != nil {
				return err
			}
			if ours := bytes.Count(answer, []byte("\n")); ours != rows {
				return fmt.Errorf("%d rows against Oxigraph's %d: %s", ours, rows, text)
			}
			fmt.Fprintf(out, "%d\t%.3f\t%.3f\t%.1f\n", rows, 1e3*seconds, 1e3*theirSeconds, theirSeconds/seconds)
			logs, count = logs+math.Log(theirSeconds/seconds), count+1
		}
	}
	fmt.Fprintf(out, "%.1f times as fast as Oxigraph's WebAssembly build, as a geometric mean\n", math.Exp(logs/count))
	return nil
}

func tabulate(ctx context.Context, file *k2tree.File, text string) ([]byte, error) {
	q, err := query.SPARQL(text)
	if err != nil {
		return nil, err
	}
	var table bytes.Buffer
	err = q.Run(ctx, file, query.Options{}, func(terms []string) bool {
		for i, term := range terms {
			if i > 0 {
				table.WriteByte('\t')
			}
			table.WriteString(term)
		}
		return table.WriteByte('\n') == nil
	})
	return table.Bytes(), err
}

// oxigraph returns the seconds and the rows of each query. It is installed in a folder that is kept.
func oxigraph(ctx context.Context, file *k2tree.File, queries []string) (io.Reader, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return nil, err
	}
	dir := filepath.Join(cache, "scjoin-bench")
	if _, absent := os.Stat(filepath.Join(dir, "node_modules", "oxigraph")); absent != nil {
		if said, err := exec.CommandContext(ctx, "npm", "install", "--prefix", dir,
			"oxigraph@0.5.11").CombinedOutput(); err != nil {
			return nil, fmt.Errorf("npm: %w: %s", err, said)
		}
	}
	all, err := tabulate(ctx, file, "SELECT * { ?s ?p ?o }")
	if err != nil {
		return nil, err
	}
	triples := strings.NewReplacer("\n</", " .\n<"+base+"/", "\t</", " <"+base+"/", "\n", " .\n").Replace("\n" + string(all))
	script, data := filepath.Join(dir, "oxigraph.mjs"), filepath.Join(dir, "triples.nt")
	if err := os.WriteFile(data, []byte(strings.TrimPrefix(triples, " .\n")), 0o644); err != nil {
		return nil, err
	}
	defer os.Remove(data)
	if err := os.WriteFile(script, oxigraphScript, 0o644); err != nil {
		return nil, err
	}
	cmd := exec.CommandContext(ctx, "node", append([]string{script, data, base, fmt.Sprint(bench.TimedRuns)}, queries...)...)
	cmd.Stderr = os.Stderr
	said, err := cmd.Output()
	return bytes.NewReader(said), err
}
