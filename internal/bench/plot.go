package bench

import (
	"io"
)

// WriteSVG plots the result with a logarithmic axis of values. A sweep has a line
// for each contender, and a single point has them side by side. A trial that ran
// out of time is left out.
func (r Result) WriteSVG(out io.Writer) error {
	panel := Panel{Title: r.Title, X: Axis{Label: r.XLabel}, Y: Axis{Label: r.Unit, Log: true}, Lines: r.Points[0].Name == ""}
	for _, point := range r.Points {
		panel.X.Names = append(panel.X.Names, point.label())
	}
	isSingle := len(r.Points) == 1
	if isSingle {
		panel.X = Axis{Names: r.Contenders}
	}
	for c, name := range r.Contenders {
		series := Series{Name: name}
		for x, values := range r.Values {
			if isSingle {
				x = c
			}
			if values[c] > 0 {
				series.Add(float64(x), values[c])
			}
		}
		if series.Points == nil {
			series.Name += " (timeout)"
		}
		panel.Series = append(panel.Series, series)
	}
	return WriteChart(out, "svg", panel)
}
