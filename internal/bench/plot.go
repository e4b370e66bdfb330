package bench

import (
	"image/color"
	"io"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// WriteSVG plots the result with a logarithmic axis of values. A sweep has a line
// for each contender, and a single point has them side by side. A trial that ran
// out of time is left out.
func (r Result) WriteSVG(out io.Writer) error {
	p, legend := plot.New(), plot.NewLegend()
	p.Title.Text, p.Y.Label.Text = r.Title, r.Unit
	p.Add(&plotter.Grid{Horizontal: draw.LineStyle{Color: color.Gray{220}, Width: vg.Points(0.5)}})
	var labels []string
	single, low, high := len(r.Points) == 1, math.Inf(1), 0.0
	for c, name := range r.Contenders {
		var points plotter.XYs
		for i, values := range r.Values {
			if v := values[c]; v > 0 {
				if low, high = min(low, v), max(high, v); single {
					i = c
				}
				points = append(points, plotter.XY{X: float64(i), Y: v})
			}
		}
		line, marks, err := plotter.NewLinePoints(points)
		if err != nil {
			return err
		}
		marks.Color, marks.Shape = Look(c)
		line.Color, line.Width, marks.Radius = marks.Color, vg.Points(1.5), vg.Points(3.5)
		if r.Points[0].Name != "" {
			line.Color, p.X.Tick.Label.Font.Size = color.Transparent, 8
		}
		if len(points) == 0 {
			name += " (timeout)"
		} else {
			p.Add(line, marks)
		}
		if labels = append(labels, name); !single {
			legend.Add(name, line, marks)
		}
	}
	const width, height = 560, 300
	legendWidth := max(100, legend.Rectangle(draw.Canvas{}).Size().X+4)
	canvas := vgsvg.New(width, height)
	area := draw.New(canvas)
	area.FillPolygon(color.White, []vg.Point{{}, {X: width}, {X: width, Y: height}, {Y: height}})
	if !single {
		p.X.Label.Text, labels = r.XLabel, nil
		for _, point := range r.Points {
			labels = append(labels, point.label())
		}
		legend.Top, legend.Left, legend.Padding = true, true, 4
		legend.Draw(draw.Crop(area, width-legendWidth, 0, 0, -30))
		area = draw.Crop(area, 0, -legendWidth, 0, 0)
	}
	p.NominalX(labels...)
	p.X.Min, p.X.Max = -0.3, float64(len(labels))-0.7
	if high == 0 {
		low, high = 1, 1
	}
	p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, plot.TickerFunc(Decades)
	p.Y.Min, p.Y.Max = math.Pow(10, math.Floor(math.Log10(low))), math.Pow(10, math.Floor(math.Log10(high))+1)
	p.Draw(draw.Crop(area, 8, -8, 8, -8))
	_, err := canvas.WriteTo(out)
	return err
}
