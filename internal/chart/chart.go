// Package chart draws the project's figures, on logarithmic axes, as SVG or PNG.
package chart

import (
	"fmt"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/docfreq/docfreq/internal/store"
)

// Axes names a figure and its axes.
type Axes struct{ Title, X, Y string }

// A Point has positive coordinates.
type Point struct {
	Label string
	X, Y  float64
	Group int
}

const width, height = 9 * vg.Inch, 7 * vg.Inch

var (
	// Okabe and Ito's colours, which readers with any kind of colour vision tell apart.
	palette = []color.RGBA{{213, 94, 0, 255}, {0, 114, 178, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255}}
	shapes  = []draw.GlyphDrawer{draw.BoxGlyph{}, draw.CircleGlyph{}, draw.PyramidGlyph{}, draw.CrossGlyph{}, draw.RingGlyph{}}
	gray    = color.Gray{Y: 110}
	dashes  = []vg.Length{5, 3}
)

func glyph(group int) draw.GlyphStyle {
	return draw.GlyphStyle{Color: palette[group%len(palette)], Radius: 3.2, Shape: shapes[group%len(shapes)]}
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

// CheckPath tells, before any long work, whether a figure can be saved there.
func CheckPath(path string) error {
	if ending := strings.ToLower(filepath.Ext(path)); ending != ".svg" && ending != ".png" {
		return fmt.Errorf("%s: a plot's name must end in .svg or .png", path)
	}
	if _, err := os.Stat(filepath.Dir(path)); err != nil {
		return fmt.Errorf("%s: %w", filepath.Dir(path), store.Cause(err))
	}
	return nil
}

// newPlot returns a plot whose axes reach a factor of margin past the points.
func (a Axes) newPlot(points []Point, margin float64) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = a.Title, a.X, a.Y
	p.Title.TextStyle.Font, p.Legend.TextStyle.Font = sans(13), sans(10)
	p.Title.Padding, p.Legend.Padding, p.Legend.XOffs, p.Legend.YOffs = 6, 4, -8, 6
	for _, point := range points {
		if point.X > 0 {
			p.X.Min, p.X.Max = min(p.X.Min, point.X/margin), max(p.X.Max, point.X*margin)
		}
		p.Y.Min, p.Y.Max = min(p.Y.Min, point.Y/margin), max(p.Y.Max, point.Y*margin)
	}
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		if axis.Min > axis.Max {
			axis.Min, axis.Max = 1, 10
		}
		axis.Scale, axis.Tick.Marker = logScale{}, plot.TickerFunc(ticks)
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(11), sans(10)
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 230}, color.Gray{Y: 230}
	p.Add(grid)
	return p
}

// logScale works around gonum/plot, which leaves room for the vertical axis's label at the
// arithmetic mean of its range, though it draws the label halfway up.
type logScale struct{ plot.LogScale }

func (s logScale) Normalize(lo, hi, x float64) float64 {
	if x == 0.5*(hi+lo) {
		return 0.5
	}
	return s.LogScale.Normalize(lo, hi, x)
}

// ticks labels the powers of ten, and on a short axis their doubles and halves too.
func ticks(lo, hi float64) (marks []plot.Tick) {
	for power := math.Floor(math.Log10(lo)); power <= math.Log10(hi); power++ {
		for digit := 1.0; digit < 10; digit++ {
			tick := plot.Tick{Value: digit * math.Pow(10, power)}
			if digit == 1 || hi/lo < 2000 && (digit == 2 || digit == 5) {
				tick.Label = number(tick.Value)
			}
			if tick.Value >= lo && tick.Value <= hi {
				marks = append(marks, tick)
			}
		}
	}
	return marks
}

func number(value float64) string {
	switch {
	case value >= 1e6:
		return number(value/1e6) + " M"
	case value >= 1e4:
		return number(value/1e3) + " k"
	}
	return strconv.FormatFloat(value, 'f', -1, 32)
}

func xys(points []Point) (coordinates plotter.XYs) {
	for _, point := range points {
		coordinates = append(coordinates, plotter.XY{X: point.X, Y: point.Y})
	}
	return coordinates
}

func save(p *plot.Plot, path string) error {
	if err := p.Save(width, height, path); err != nil {
		return fmt.Errorf("%s: %w", path, store.Cause(err))
	}
	return nil
}

// Lines is a figure of curves.
type Lines struct {
	Axes
	Lines []Line
}

// A Line is one curve.
type Line struct {
	Label  string
	Points []Point
	Dashed bool
}

// Save draws the figure in the format that the path's ending names.
func (f Lines) Save(path string) error {
	var all []Point
	for _, line := range f.Lines {
		all = append(all, line.Points...)
	}
	p := f.newPlot(all, 1.2)
	for i, line := range f.Lines {
		curve := &plotter.Line{XYs: xys(line.Points), LineStyle: draw.LineStyle{Color: glyph(i).Color, Width: 1.3}}
		if p.Add(curve); line.Dashed {
			curve.Color, curve.Dashes = color.Black, dashes
			p.Legend.Add(line.Label, curve)
			continue
		}
		marks := &plotter.Scatter{XYs: curve.XYs, GlyphStyle: glyph(i)}
		p.Add(marks)
		p.Legend.Add(line.Label, curve, marks)
	}
	return save(p, path)
}
