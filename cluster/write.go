package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/scjoin/scjoin/internal/fail"
)

func init() {
	beam.RegisterDoFn(&claimFn{})
	beam.RegisterDoFn(&publishFn{})
	register.Iter1[shard]()
}

// An output is the files of one result.
type output struct {
	Prefix     string
	ShardBytes int
}

func (o output) summary() string       { return o.Prefix + ".count" }
func (o output) shard(i, n int) string { return fmt.Sprintf("%s-%05d-of-%05d.tsv", o.Prefix, i, n) }

// drafts starts the names of unfinished files. A glob of the prefix does not match them.
func (o output) drafts() string {
	name := strings.LastIndexAny(o.Prefix, `/\`) + 1
	return o.Prefix[:name] + "." + o.Prefix[name:] + ".draft-"
}

func (o output) with(ctx context.Context, use func(filesystem.Interface) error) error {
	return withFiles(ctx, o.Prefix, use)
}

// finish removes the drafts of other attempts, and writes the summary.
func (o output) finish(ctx context.Context, fs filesystem.Interface, pairs int64) error {
	if remover, ok := fs.(filesystem.Remover); ok {
		stale, err := fs.List(ctx, o.drafts()+"*")
		for _, path := range stale {
			err = errors.Join(err, remover.Remove(ctx, path))
		}
		if err != nil {
			return err
		}
	}
	return o.put(ctx, fs, o.summary(), fmt.Appendln(nil, pairs))
}

// claim returns a side input that is ready once no earlier result is in the way.
func (o output) claim(scope beam.Scope) beam.SideInput {
	return beam.SideInput{Input: beam.ParDo(scope, &claimFn{o}, beam.Impulse(scope))}
}

type claimFn struct{ Output output }

func (f *claimFn) ProcessElement(ctx context.Context, _ []byte) (bool, error) {
	if prefix := f.Output.Prefix; prefix == "" || strings.ContainsAny(prefix, "*?[") {
		return false, fail.Errorf("the output prefix %q must not be empty or have *, ? or [", prefix)
	}
	return true, f.Output.with(ctx, func(fs filesystem.Interface) error {
		shards, err := fs.List(ctx, f.Output.Prefix+"-*-of-*.tsv")
		if _, absent := fs.Size(ctx, f.Output.summary()); absent == nil {
			shards = append(shards, f.Output.summary())
		}
		if len(shards) > 0 {
			return fail.Errorf("%s is there already; remove that result or choose another prefix", shards[0])
		}
		return err
	})
}

// A shard is one of the drafts of a partition. Without a path, it only says that the partition is done.
type shard struct {
	Partition, Number int
	Path              string
	Count             int64
}

// publishFn names the drafts of the attempts that the runner kept.
type publishFn struct {
	Output     output
	OnlyCounts bool
}

func (f *publishFn) ProcessElement(ctx context.Context, _ []byte, next func(*shard) bool, nextDue func(*int) bool) error {
	var (
		shards []shard
		pairs  int64
	)
	for s := (shard{}); next(&s); {
		pairs += s.Count
		shards = append(shards, s)
	}
	slices.SortFunc(shards, func(a, b shard) int {
		return cmp.Or(cmp.Compare(a.Partition, b.Partition), cmp.Compare(a.Number, b.Number))
	})
	// Prism may start a stage though the one before has failed.
	for due := 0; nextDue(&due); {
		_, isThere := slices.BinarySearchFunc(shards, due, func(s shard, due int) int { return cmp.Compare(s.Partition, due) })
		if !isThere {
			return fail.Errorf("partition %d has failed", due%(1<<stageShift))
		}
	}
	shards = slices.DeleteFunc(shards, func(s shard) bool { return s.Path == "" })
	return f.Output.with(ctx, func(fs filesystem.Interface) error {
		if len(shards) == 0 && !f.OnlyCounts {
			paths, err := f.Output.draft(ctx, fs, func(io.Writer) error { return nil })
			if err != nil {
				return err
			}
			shards = []shard{{Path: paths[0]}}
		}
		for i, s := range shards {
			path := f.Output.shard(i, len(shards))
			if err := filesystem.Rename(ctx, fs, s.Path, path); err != nil && !wasRenamed(ctx, fs, s.Path, path) {
				return err
			}
		}
		return f.Output.finish(ctx, fs, pairs)
	})
}

// wasRenamed reports whether an earlier attempt has moved a file.
func wasRenamed(ctx context.Context, fs filesystem.Interface, from, to string) bool {
	_, fromErr := fs.Size(ctx, from)
	_, toErr := fs.Size(ctx, to)
	return fromErr != nil && toErr == nil
}
