package main

import (
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/survey"
	"github.com/scjoin/scjoin/internal/report/chart"
	"github.com/scjoin/scjoin/internal/report/message"
)

// pictureFormat returns the kind of picture that a path names.
func pictureFormat(path string) (string, error) {
	format := strings.TrimPrefix(strings.ToLower(filepath.Ext(path)), ".")
	if !slices.Contains(chart.Formats, format) {
		return "", usagef("cannot draw %s; its extension must be %s", path, message.OneOf(chart.Formats))
	}
	return format, nil
}

// plotShape draws how many sets have each size, and in how many sets each element is, by its rank.
func plotShape(out io.Writer, format string, s *survey.Shape) error {
	const wideSizes = 100 // beyond which a long tail would squeeze the rest
	var sizes, ranks chart.Series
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
	return chart.Write(out, format,
		chart.Panel{Title: "Set sizes", X: chart.Axis{Label: "elements", Log: isWide}, Y: chart.Axis{Label: "sets", Log: true}, Series: []chart.Series{sizes}},
		chart.Panel{
			Title: "Element frequencies", X: chart.Axis{Label: "rank", Log: true}, Y: chart.Axis{Label: "sets that hold it", Log: true},
			Series: []chart.Series{ranks}, Lines: true,
		})
}
