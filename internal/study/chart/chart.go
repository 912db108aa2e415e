// Package chart draws the project's figures as SVG or PNG.
package chart

import (
	"image/color"
	"math"
	"strconv"
)

// Axes names a figure and its axes, which are logarithmic.
type Axes struct{ Title, X, Y string }

// A Point has positive coordinates.
type Point struct {
	Label string
	X, Y  float64
	Group int
}

var (
	figureSize = spot{860, 660}
	// The legend stands below the plot, where it can cover nothing.
	plotArea = box{spot{78, 40}, spot{836, 570}}

	// These are Okabe and Ito's colours, which readers with any kind of colour vision tell apart.
	palette = []color.RGBA{
		{213, 94, 0, 255}, {0, 114, 178, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255},
		{86, 180, 233, 255},
	}
	black, white    = color.RGBA{A: 255}, color.RGBA{255, 255, 255, 255}
	gray, lightGray = color.RGBA{110, 110, 110, 255}, color.RGBA{230, 230, 230, 255}
)

func colourOf(group int) color.RGBA { return palette[group%len(palette)] }

// mark draws a group's symbol. All but the first are hollow, so that two on one spot both show.
func mark(c canvas, at spot, group int) {
	shapes := [...]struct {
		corners             int
		radius, turn, width float64
	}{{4, 4.5, 0.5, 0}, {16, 5.5, 0, 1.6}, {3, 6, 0, 1.6}, {4, 6, 0, 1.6}}
	shape := shapes[group%len(shapes)]
	var outline []spot
	for k := range shape.corners + 1 {
		sin, cos := math.Sincos(2 * math.Pi * (float64(k) + shape.turn) / float64(shape.corners))
		outline = append(outline, spot{at.x + shape.radius*sin, at.y - shape.radius*cos})
	}
	c.path(outline, pen{colour: colourOf(group), width: shape.width})
}

// A plot is a pair of axes on a canvas.
type plot struct {
	canvas
	lo, hi  Point
	legendX float64
}

// newPlot draws axes that reach a factor of margin past the points.
func (a Axes) newPlot(c canvas, points []Point, margin float64) *plot {
	p := &plot{canvas: c, lo: Point{X: math.Inf(1), Y: math.Inf(1)}, legendX: plotArea.lo.x - 40}
	for _, point := range points {
		if point.X > 0 {
			p.lo.X, p.hi.X = min(p.lo.X, point.X/margin), max(p.hi.X, point.X*margin)
		}
		if point.Y > 0 {
			p.lo.Y, p.hi.Y = min(p.lo.Y, point.Y/margin), max(p.hi.Y, point.Y*margin)
		}
	}
	if p.hi.X == 0 {
		p.lo.X, p.hi.X = 1, 10
	}
	if p.hi.Y == 0 {
		p.lo.Y, p.hi.Y = 1, 10
	}
	area, grid := plotArea, pen{colour: lightGray, width: 1}
	for _, tick := range ticks(p.lo.X, p.hi.X) {
		x := p.spot(Point{X: tick}).x
		c.path([]spot{{x, area.lo.y}, {x, area.hi.y}}, grid)
		c.text(spot{x, area.hi.y + 14}, number(tick), lettering{size: 13, anchor: 0.5})
	}
	for _, tick := range ticks(p.lo.Y, p.hi.Y) {
		y := p.spot(Point{Y: tick}).y
		c.path([]spot{{area.lo.x, y}, {area.hi.x, y}}, grid)
		c.text(spot{area.lo.x - 6, y}, number(tick), lettering{size: 13, anchor: 1})
	}
	a.frame(c)
	return p
}

// frame draws the border of the plot, and the titles around it.
func (a Axes) frame(c canvas) {
	area := plotArea
	c.path(area.corners(), pen{colour: gray, width: 1})
	middle := spot{(area.lo.x + area.hi.x) / 2, (area.lo.y + area.hi.y) / 2}
	c.text(spot{middle.x, 20}, a.Title, lettering{size: 17, anchor: 0.5})
	c.text(spot{middle.x, area.hi.y + 38}, a.X, lettering{size: 14, anchor: 0.5})
	c.text(spot{16, middle.y}, a.Y, lettering{size: 14, anchor: 0.5, upright: true})
}

func (p *plot) spot(point Point) spot {
	share := func(value, lo, hi float64) float64 { return math.Log(max(value, lo)/lo) / math.Log(hi/lo) }
	return spot{
		plotArea.lo.x + share(point.X, p.lo.X, p.hi.X)*(plotArea.hi.x-plotArea.lo.x),
		plotArea.hi.y - share(point.Y, p.lo.Y, p.hi.Y)*(plotArea.hi.y-plotArea.lo.y),
	}
}

// legend adds an entry: a line unless its pen has no width, and a symbol unless group is negative.
func (p *plot) legend(label string, line pen, group int) {
	const size, sample = 13, 22
	x, y := p.legendX, figureSize.y-20
	if line.width > 0 {
		p.path([]spot{{x, y}, {x + sample, y}}, line)
	}
	if group >= 0 {
		mark(p, spot{x + sample/2, y}, group)
	}
	p.text(spot{x + sample + 4, y}, label, lettering{size: size})
	p.legendX += sample + textWidth(label, size) + 20
}

// ticks returns the powers of ten, and on a short axis their doubles and halves too.
func ticks(lo, hi float64) (values []float64) {
	for power := math.Floor(math.Log10(lo)); power <= math.Log10(hi); power++ {
		for _, digit := range []float64{1, 2, 5} {
			if value := digit * math.Pow(10, power); value >= lo && value <= hi && (digit == 1 || hi/lo < 2000) {
				values = append(values, value)
			}
		}
	}
	return values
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
func (f Lines) Save(path string) error { return save(path, figureSize, f.draw) }

func (f Lines) draw(c canvas) {
	var all []Point
	for _, line := range f.Lines {
		all = append(all, line.Points...)
	}
	p := f.newPlot(c, all, 1.2)
	for group, line := range f.Lines {
		stroke := pen{colour: colourOf(group), width: 1.6}
		if line.Dashed {
			stroke, group = pen{black, 1.6, true}, -1
		}
		var spots []spot
		for _, point := range line.Points {
			spots = append(spots, p.spot(point))
			if group >= 0 {
				mark(c, p.spot(point), group)
			}
		}
		c.path(spots, stroke)
		p.legend(line.Label, stroke, group)
	}
}
