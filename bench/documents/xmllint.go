package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/bench"
)

// counted runs a command that prints a number. GNU time tells its memory, as a child of this large
// process would start with ours.
func (t trial) counted(ctx context.Context, command ...string) (count, seconds, mebibytes float64, err error) {
	var out []byte
	seconds = bench.BestTime(func() {
		out, err = exec.CommandContext(ctx, "time", append([]string{"-f", " %M"}, command...)...).CombinedOutput()
	})
	numbers := strings.Fields(string(out))
	if err != nil || len(numbers) != 2 {
		return 0, 0, 0, fmt.Errorf("%s: %s: %w", command[0], out, err)
	}
	count, _ = strconv.ParseFloat(numbers[0], 64)
	kibibytes, err := strconv.ParseFloat(numbers[1], 64)
	return count, seconds, kibibytes / 1024, err
}

func (t trial) xmllint(ctx context.Context) error {
	text, one, err := readDocument(ctx, t.file)
	if err != nil {
		return err
	}
	path := filepath.Join(t.folder, "repeated.xml")
	if err := os.WriteFile(path, repeated(text, 1+t.size*1e6/len(text)), 0o600); err != nil {
		return err
	}
	queries := drawQueries(one, 1)
	for _, class := range []string{"covered", "rooted", "branching"} {
		xpath := queries[class][0]
		count, seconds, memory, err := t.counted(ctx, "scjoin", "query", "--count", path, "--xpath", xpath)
		if err != nil {
			return err
		}
		theirCount, theirSeconds, theirMemory, err := t.counted(ctx, "xmllint", "--xpath", "count("+xpath+")", path)
		if err != nil {
			return err
		}
		if count != theirCount {
			return fmt.Errorf("%s: scjoin counts %v, and xmllint %v", xpath, count, theirCount)
		}
		fmt.Fprintf(t.out, "%s\tscjoin %.2f s, %.0f MiB\txmllint %.2f s, %.0f MiB\n",
			class, seconds, memory, theirSeconds, theirMemory)
	}
	return nil
}
