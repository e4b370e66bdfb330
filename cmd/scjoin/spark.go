package main

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/internal/disk"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/setio"
)

// These commands let scjoin.spark split a join by the engine's plan.
var sparkCommands = []cli.Command{{Name: "_plan", New: cli.Of[planFlags]}, {Name: "_route", New: cli.Of[routeFlags]}}

// planFlags take a sample of the containers and one of the contained sets, and give one text.
type planFlags struct {
	Input  twoInputs
	Output cli.OutputFlags

	// A pair need share no element.
	IsNear bool `flag:"near"`

	// For how many rows one of the containers stands.
	ContainerScale float64 `flag:"container-scale X"`

	// For how many rows one of the contained sets stands.
	ContainedScale float64 `flag:"contained-scale X"`

	// The least number of partitions.
	Partitions int `flag:"partitions N"`
}

func (f *planFlags) Run(ctx context.Context, app *cli.App, files []string) error {
	r, s, err := f.Input.sources(files)
	if err != nil {
		return err
	}
	samples := [2]disk.Sample{{Scale: f.ContainerScale}, {Scale: f.ContainedScale}}
	for i, source := range []setio.Source{r, s} {
		rows, err := f.Input.readAlone(ctx, app, source)
		if err != nil {
			return err
		}
		samples[i].Sets = hashesOf(rows)
	}
	var rule disk.Rule
	if f.IsNear {
		rule.Slack = 1
	}
	const mostWeight = 256 << 20 // of a partition, which Python holds too
	text, err := json.Marshal(disk.SampledGrids(rule, samples[0], samples[1], f.Partitions, mostWeight))
	if err != nil {
		return err
	}
	out, err := f.Output.Create(app)
	if err != nil {
		return err
	}
	return out.Records([]records.Column{{Name: "plan", Kind: records.Text}}, func(e records.Encoder) error {
		e.Text(text)
		return e.End()
	})
}

// routeFlags take that text and some rows of one side, and give each row's position with each of its partitions.
type routeFlags struct {
	Input  oneInput
	Output cli.OutputFlags

	// What _plan gave.
	Plan string `flag:"plan TEXT"`

	// The rows are of the contained side.
	IsContained bool `flag:"contained"`
}

func (f *routeFlags) Run(ctx context.Context, app *cli.App, files []string) error {
	var grids disk.Grids
	source, err := f.Input.source(files)
	if err := cmp.Or(err, json.Unmarshal([]byte(f.Plan), &grids)); err != nil {
		return err
	}
	rows, err := f.Input.readAlone(ctx, app, source)
	if err != nil {
		return err
	}
	out, err := f.Output.Create(app)
	if err != nil {
		return err
	}
	hashes, partitionsOf := hashesOf(rows), grids.OfContainer
	if f.IsContained {
		partitionsOf = grids.OfContained
	}
	columns := []records.Column{{Name: "row", Kind: records.Int}, {Name: "partition", Kind: records.Int}}
	return out.Records(columns, func(e records.Encoder) (err error) {
		var partitions []int
		for row := range hashes.Len() {
			partitions = partitionsOf(partitions[:0], hashes.Row(uint32(row)), uint32(xxh3.HashString(rows.ID(row))))
			slices.Sort(partitions)
			for _, partition := range slices.Compact(partitions) {
				e.Int(int64(row))
				e.Int(int64(partition))
				err = cmp.Or(err, e.End())
			}
		}
		return err
	})
}

func hashesOf(rows *setio.Table) *rel.Flat {
	return disk.Hashes(rows.Relation().Flat(), rows.Relation().Dict().Entries())
}
