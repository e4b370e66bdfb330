package bench

import (
	"image/color"
	"io"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// This file draws small plots of counts, side by side.

// ChartFormats are the kinds of picture that can be written, as extensions without a dot.
var ChartFormats = []string{"svg", "png", "pdf"}

// The colours are Okabe and Ito's, which people with colour blindness can tell apart.
var (
	colours = []color.NRGBA{{0, 0, 0, 255}, {213, 94, 0, 255}, {0, 114, 178, 255}, {0, 158, 115, 255},
		{204, 121, 167, 255}, {230, 159, 0, 255}}
	shapes = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{},
		draw.SquareGlyph{}, draw.TriangleGlyph{}}
)

// look returns the colour and the mark of a plot's series i. Up to 36 differ in one or the other.
func look(i int) (color.Color, draw.GlyphDrawer) {
	return colours[i%len(colours)], shapes[(i+i/len(colours))%len(shapes)]
}

// A Panel is one plot.
type Panel struct {
	Title  string
	X, Y   Axis
	Series []Series
	Lines  bool // join each series's points
}

// An Axis has a label. A logarithmic one leaves out the points that are not above zero.
type Axis struct {
	Label string
	Log   bool
	Names []string // of the positions from 0 on, if those are no amounts
}

// A Series is points. Those with a name are in the legend.
type Series struct {
	Name   string
	Points plotter.XYs
}

// Add adds a point.
func (s *Series) Add(x, y float64) { s.Points = append(s.Points, plotter.XY{X: x, Y: y}) }

// WriteChart draws panels in one of the ChartFormats, two to a row.
func WriteChart(out io.Writer, format string, panels ...Panel) error {
	const width, height, margin, perRow = 520, 300, 10, 2
	columns, rows := min(len(panels), perRow), (len(panels)+perRow-1)/perRow
	canvas, err := draw.NewFormattedCanvas(vg.Length(columns*width), vg.Length(rows*height), format)
	if err != nil {
		return err
	}
	area := draw.New(canvas)
	area.FillPolygon(color.White, []vg.Point{{}, {X: area.Max.X}, area.Max, {Y: area.Max.Y}})
	tiles := draw.Tiles{Cols: columns, Rows: rows}
	for i, panel := range panels {
		if err := panel.draw(draw.Crop(tiles.At(area, i%perRow, i/perRow), margin, -2*margin, margin, -margin)); err != nil {
			return err
		}
	}
	_, err = canvas.WriteTo(out)
	return err
}

func (panel Panel) draw(area draw.Canvas) error {
	p, legend := plot.New(), plot.NewLegend()
	p.Title.Text = panel.Title
	faint := draw.LineStyle{Color: color.Gray{225}, Width: vg.Points(0.5)}
	p.Add(&plotter.Grid{Horizontal: faint, Vertical: faint})
	for i, series := range panel.Series {
		var points plotter.XYs
		for _, point := range series.Points {
			if (point.X > 0 || !panel.X.Log) && (point.Y > 0 || !panel.Y.Log) {
				points = append(points, point)
			}
		}
		line, marks, err := plotter.NewLinePoints(points)
		if err != nil {
			return err
		}
		marks.Color, marks.Shape = look(i)
		marks.Radius, line.Color = vg.Points(2), marks.Color
		if panel.Lines && len(points) > 1 {
			p.Add(line)
		}
		if len(points) > 0 {
			p.Add(marks)
		}
		if series.Name != "" {
			legend.Add(series.Name, marks)
		}
	}
	panel.X.apply(&p.X)
	if names := panel.X.Names; names != nil {
		p.NominalX(names...)
		p.X.Min, p.X.Max = -0.3, float64(len(names))-0.7
	}
	panel.Y.apply(&p.Y)
	if !panel.Y.Log {
		p.Y.Min = min(p.Y.Min, 0)
	}
	legend.Top, legend.Left, legend.TextStyle.Font.Size, legend.ThumbnailWidth = true, true, 9, 10
	if size := legend.Rectangle(draw.Canvas{}).Size(); size.Y > 0 {
		const gap, belowTitle = 6, 16
		legend.Draw(draw.Crop(area, area.Size().X-size.X+gap, 0, 0, -belowTitle))
		area = draw.Crop(area, 0, -size.X, 0, 0)
	}
	p.Draw(area)
	return nil
}

func (a Axis) apply(axis *plot.Axis) {
	axis.Label.Text = a.Label
	if math.IsInf(axis.Min, 0) { // there is no point
		axis.Min, axis.Max = 1, 1
	}
	if a.Log {
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(decades)
		axis.Min = math.Pow(10, math.Floor(math.Log10(axis.Min)))
		axis.Max = max(math.Pow(10, math.Ceil(math.Log10(axis.Max))), 10*axis.Min)
	}
}

// decades returns a tick for each power of ten.
func decades(low, high float64) (ticks []plot.Tick) {
	for e := int(math.Round(math.Log10(low))); e <= int(math.Round(math.Log10(high))); e++ {
		ticks = append(ticks, plot.Tick{Value: math.Pow10(e), Label: strconv.FormatFloat(math.Pow10(e), 'f', -1, 64) + "\u00a0"})
	}
	return ticks
}
