package main

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"

	"github.com/spf13/pflag"
	"github.com/zeebo/xxh3"

	"github.com/scjoin/scjoin/internal/disk"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/setio"
)

// These commands let scjoin.spark split a join by the engine's plan. Only the engine has them.
var engineCommands = []command{
	{name: "_plan", setup: setUpPlan},
	{name: "_route", setup: setUpRoute},
}

// setUpPlan takes a sample of the containers and one of the contained sets, and gives one text.
func setUpPlan(flags *pflag.FlagSet) action {
	var (
		in  inputFlags
		out outputFlags
	)
	out.declare(flags, false)
	in.declare(flags, "r-", "s-")
	isNear := flags.Bool("near", false, "a pair need share no element")
	scales := flags.Float64Slice("scales", nil, "for how many rows one of each sample stands")
	partitions := flags.Int("partitions", 1, "the least number of them")
	return func(ctx context.Context, app *app, files []string) error {
		var samples [2]disk.Sample
		for i, prefix := range sidePrefixes {
			_, hashes, err := in.readHashes(ctx, app, files[i], prefix)
			if err != nil {
				return err
			}
			samples[i] = disk.Sample{Sets: hashes, Scale: (*scales)[i]}
		}
		var rule disk.Rule
		if *isNear {
			rule.Slack = 1
		}
		const mostWeight = 256 << 20 // of a partition, which Python holds too
		text, err := json.Marshal(disk.SampledGrids(rule, samples[0], samples[1], *partitions, mostWeight))
		if err != nil {
			return err
		}
		return out.writeRecords(app, []records.Column{{Name: "plan", Kind: records.Text}}, func(e records.Encoder) error {
			e.Text(text)
			return e.End()
		})
	}
}

// setUpRoute takes that text and some rows of one side, and gives each row's position with each of its partitions.
func setUpRoute(flags *pflag.FlagSet) action {
	var (
		in  inputFlags
		out outputFlags
	)
	out.declare(flags, false)
	in.declare(flags)
	text := flags.String("plan", "", "what _plan gave")
	isContained := flags.Bool("contained", false, "the rows are of the contained side")
	return func(ctx context.Context, app *app, files []string) error {
		var grids disk.Grids
		if err := json.Unmarshal([]byte(*text), &grids); err != nil {
			return err
		}
		rows, hashes, err := in.readHashes(ctx, app, files[0], "")
		if err != nil {
			return err
		}
		partitionsOf := grids.OfContainer
		if *isContained {
			partitionsOf = grids.OfContained
		}
		columns := []records.Column{{Name: "row", Kind: records.Int}, {Name: "partition", Kind: records.Int}}
		return out.writeRecords(app, columns, func(e records.Encoder) (err error) {
			var own []int
			for row := range hashes.Len() {
				own = partitionsOf(own[:0], hashes.Row(uint32(row)), uint32(xxh3.HashString(rows.ID(row))))
				slices.Sort(own)
				for _, partition := range slices.Compact(own) {
					e.Int(int64(row))
					e.Int(int64(partition))
					err = cmp.Or(err, e.End())
				}
			}
			return err
		})
	}
}

func (f *inputFlags) readHashes(ctx context.Context, app *app, path, prefix string) (*setio.Table, *rel.Flat, error) {
	source, err := f.source(path, prefix)
	if err != nil {
		return nil, nil, err
	}
	rows, err := app.read(ctx, source, f.newDict())
	if err != nil {
		return nil, nil, err
	}
	relation := rows.Relation()
	return rows, disk.Hashes(relation.Flat(), relation.Dict().Entries()), nil
}

func (f *outputFlags) writeRecords(app *app, columns []records.Column, produce func(records.Encoder) error) error {
	out, err := f.create(app, f.path)
	if err != nil {
		return err
	}
	return out.records(columns, produce)
}
