package main

import (
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/internal/bench"
	"github.com/scjoin/scjoin/internal/message"
)

// pictureFormat returns the kind of picture that a path names.
func pictureFormat(path string) (string, error) {
	format := strings.TrimPrefix(strings.ToLower(filepath.Ext(path)), ".")
	if !slices.Contains(bench.ChartFormats, format) {
		return "", cli.Usagef("cannot draw %s; its extension must be %s", path, message.OneOf(bench.ChartFormats))
	}
	return format, nil
}

// plotShape draws how many sets have each size, and in how many sets each element is, by its rank.
func plotShape(out io.Writer, format string, s *shape) error {
	const wideSizes = 100 // beyond which a long tail would squeeze the rest
	var sizes, ranks bench.Series
	isWide := false
	for _, size := range s.Sizes.Values() {
		sizes.Add(float64(size), float64(s.Sizes[size]))
		isWide = size > wideSizes
	}
	var rank int64
	for _, rows := range slices.Backward(s.Frequencies.Values()) {
		ranks.Add(float64(rank+1), float64(rows))
		rank += s.Frequencies[rows]
		ranks.Add(float64(rank), float64(rows))
	}
	return bench.WriteChart(out, format,
		bench.Panel{
			Title:  "Set sizes",
			X:      bench.Axis{Label: "elements", Log: isWide},
			Y:      bench.Axis{Label: "sets", Log: true},
			Series: []bench.Series{sizes},
		},
		bench.Panel{
			Title:  "Element frequencies",
			X:      bench.Axis{Label: "rank", Log: true},
			Y:      bench.Axis{Label: "sets that hold it", Log: true},
			Series: []bench.Series{ranks}, Lines: true,
		})
}
