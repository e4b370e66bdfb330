package main

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/testkit"
)

// expected returns the rows of a folder's table of right answers, by column name.
func expected(t *testing.T, folder string) (rows []map[string]string) {
	t.Helper()
	path := testkit.DataFile(t, folder+"/EXPECTED.tsv")
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	lines := strings.Split(strings.TrimSpace(string(content)), "\n")
	for _, line := range lines[1:] {
		row := map[string]string{}
		for i, cell := range strings.Split(line, "\t") {
			if cell != "-" {
				row[strings.Split(lines[0], "\t")[i]] = cell
			}
		}
		row["path"] = filepath.Join(filepath.Dir(path), row["file"])
		rows = append(rows, row)
	}
	return rows
}

// lines runs the command and returns its standard output.
func lines(t *testing.T, args ...string) []string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), "scjoin", args...)
	cmd.Stderr, cmd.Env = &stderr, append(os.Environ(), "GORACE=atexit_sleep_ms=0")
	out, err := cmd.Output()
	require.NoError(t, err, stderr.String())
	return strings.Split(strings.TrimSuffix(string(out), "\n"), "\n")
}

func TestPublicSets(t *testing.T) {
	for _, row := range append(expected(t, "sets"), expected(t, "columnar")...) {
		t.Run(row["file"], func(t *testing.T) {
			t.Parallel()
			file := append(strings.Fields(strings.ReplaceAll(row["flags"], "'", "")), row["path"])
			join := slices.Concat([]string{"join"}, file, []string{row["path"]})
			assert.Equal(t, []string{row["pairs"]}, lines(t, append(join, "--count")...))
			assert.Equal(t, []string{row["equal"]}, lines(t, append(join, "--count", "--op", "equal")...))
			assert.Equal(t, row["maximal"], fmt.Sprint(len(lines(t, append([]string{"maximal"}, file...)...))))
			if row["digest"] != "" {
				pairs := lines(t, join...)
				slices.Sort(pairs)
				assert.Equal(t, row["digest"], fmt.Sprintf("%.8x", sha256.Sum256([]byte(strings.Join(pairs, "\n")+"\n"))))
			}
		})
	}
}

func TestEveryAlgorithmOnPublicSets(t *testing.T) {
	for _, row := range expected(t, "sets") {
		if !slices.Contains([]string{"retail.dat.gz", "mushroom.dat.gz", "census1881.dat.gz"}, row["file"]) {
			continue
		}
		for _, algo := range question.Algorithms {
			if row["file"] == "retail.dat.gz" && algo == scjoin.Nested {
				continue // eight billion comparisons
			}
			t.Run(row["file"]+"/"+string(algo), func(t *testing.T) {
				t.Parallel()
				assert.Equal(t, []string{row["pairs"]},
					lines(t, "join", "--count", "--algo", string(algo), row["path"], row["path"]))
			})
		}
	}
}

func TestPublicTruncatedFile(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), "scjoin", "join", "--count",
		testkit.DataFile(t, "sets/truncated.dat.gz")).CombinedOutput()
	require.Error(t, err)
	assert.Regexp(t, `^scjoin: .*truncated.dat.gz: .*truncated`, string(out))
}

func TestPublicGraphs(t *testing.T) {
	for _, row := range expected(t, "graphs") {
		t.Run(row["file"]+"/"+row["k"], func(t *testing.T) {
			t.Parallel()
			args := []string{"--count", row["path"]}
			if row["k"] != "full" {
				args = append(args, "-k", row["k"])
			}
			summary := filepath.Join(t.TempDir(), "summary.tsv")
			assert.Equal(t, []string{row["bisim_blocks"]}, lines(t, append([]string{"bisim", "--summary", summary}, args...)...))
			if row["bisim_summary_edges"] != "" {
				edges, err := os.ReadFile(summary)
				require.NoError(t, err)
				assert.Equal(t, row["bisim_summary_edges"], fmt.Sprint(strings.Count(string(edges), "\n")))
			}
			if row["sim_classes"] != "" {
				out, err := exec.CommandContext(t.Context(), "scjoin",
					append([]string{"sim", "--quiet", "--stats=json"}, args...)...).CombinedOutput()
				require.NoError(t, err)
				assert.Regexp(t, "^"+row["sim_classes"]+"\n.*\"node_pairs\":"+cmp.Or(row["sim_node_pairs"], `\d+`)+",",
					string(out))
			}
		})
	}
}
