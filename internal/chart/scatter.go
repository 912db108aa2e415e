package chart

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Scatter is a figure of labelled points, where less is better on both axes.
type Scatter struct {
	Axes
	Groups []string
	Points []Point
	Levels []Point // drawn as level lines, as if X were 0
	// Fronts names the Pareto fronts to draw: that of all points, then of those outside group 0.
	Fronts []string
}

// Front returns, from left to right, the points that no other beats on both axes.
func Front(points []Point) (front []Point) {
	for _, point := range slices.SortedFunc(slices.Values(points), func(a, b Point) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) }) {
		if len(front) == 0 || point.Y < front[len(front)-1].Y {
			front = append(front, point)
		}
	}
	return front
}

// Save draws the figure in the format that the path's ending names.
func (f Scatter) Save(path string) error {
	all := slices.Clone(f.Points)
	for _, level := range f.Levels {
		all = append(all, Point{Y: level.Y})
	}
	p := f.newPlot(all, 1.8)
	// Room for the labels around a crowd in the corner, and for the legend.
	p.X.Min, p.X.Max, p.Y.Min = p.X.Min/1.5, p.X.Max*1.5, p.Y.Min/1.5
	for skipped, name := range f.Fronts {
		front := Front(slices.DeleteFunc(slices.Clone(f.Points), func(point Point) bool { return point.Group < skipped }))
		if len(front) == 0 {
			continue
		}
		shade := []color.Color{palette[0], palette[1]}[skipped%2]
		line := &plotter.Line{XYs: xys(front), StepStyle: plotter.PostStep, LineStyle: draw.LineStyle{Color: shade, Width: 1}}
		rings := &plotter.Scatter{XYs: line.XYs, GlyphStyle: draw.GlyphStyle{Color: shade, Radius: 5.5, Shape: draw.RingGlyph{}}}
		p.Add(line, rings)
		p.Legend.Add(name, line, rings)
	}
	for group, name := range f.Groups {
		members := slices.DeleteFunc(slices.Clone(f.Points), func(point Point) bool { return point.Group != group })
		if len(members) > 0 {
			marks := &plotter.Scatter{XYs: xys(members), GlyphStyle: glyph(group)}
			p.Add(marks)
			p.Legend.Add(name, marks)
		}
	}
	p.Add(labels(f))
	return save(p, path)
}

// labels writes each point's label where it covers no other, with a line to it if that is far.
type labels Scatter

func (l labels) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	style := text.Style{Color: color.Black, Font: sans(9), Handler: plot.DefaultTextHandler, XAlign: text.XCenter, YAlign: text.YCenter}
	size := func(label string) vg.Point {
		return vg.Point{X: style.Width(label)/2 + 2, Y: style.Height(label)/2 + 1}
	}
	taken := []vg.Rectangle{p.Legend.Rectangle(c)}
	for _, point := range l.Points {
		taken = append(taken, around(vg.Point{X: x(point.X), Y: y(point.Y)}, vg.Point{X: 5, Y: 5}))
	}
	for i, level := range l.Levels {
		c.StrokeLine2(draw.LineStyle{Color: gray, Width: 0.8, Dashes: dashes}, c.Min.X, y(level.Y), c.Max.X, y(level.Y))
		label := level.Label + " (size taken as 0)"
		centre := vg.Point{X: c.Min.X + 70 + 140*vg.Length(i), Y: y(level.Y) + 7}
		c.FillText(style, centre, label)
		taken = append(taken, around(centre, size(label)))
	}
	for _, point := range l.Points {
		at, half := vg.Point{X: x(point.X), Y: y(point.Y)}, size(point.Label)
		centre, edge := place(at, half, c.Rectangle, taken)
		if math.Hypot(float64(edge.X-at.X), float64(edge.Y-at.Y)) > nearest+1 {
			c.StrokeLine2(draw.LineStyle{Color: gray, Width: 0.5}, at.X, at.Y, edge.X, edge.Y)
		}
		box := around(centre, half.Sub(vg.Point{X: 1, Y: 2}))
		c.SetColor(color.White) // so that no line runs through the text
		c.Fill(box.Path())
		c.FillText(style, centre, point.Label)
		taken = append(taken, around(centre, half), around(at.Add(edge).Scale(0.5), vg.Point{X: 1, Y: 1}))
	}
}

func around(centre, half vg.Point) vg.Rectangle {
	return vg.Rectangle{Min: centre.Sub(half), Max: centre.Add(half)}
}

const nearest = 7

// place tries wider and wider rings around a point. It returns the centre of the first box
// that is free, and the spot on its edge that faces the point.
func place(at, half vg.Point, frame vg.Rectangle, taken []vg.Rectangle) (centre, edge vg.Point) {
	for radius := float64(nearest); radius < 150; radius += 6 {
		for _, twelfths := range []float64{0, 6, 3, 9, 1, 11, 5, 7, 2, 10, 4, 8} {
			sin, cos := math.Sincos(twelfths * math.Pi / 6)
			edge = at.Add(vg.Point{X: vg.Length(radius * cos), Y: vg.Length(radius * sin)})
			centre = edge.Add(vg.Point{X: half.X * vg.Length(math.Round(cos*1.4)), Y: half.Y * vg.Length(math.Round(sin*0.9))})
			box := around(centre, half)
			inside := box.Min.X >= frame.Min.X && box.Max.X <= frame.Max.X && box.Min.Y >= frame.Min.Y && box.Max.Y <= frame.Max.Y
			if inside && !slices.ContainsFunc(taken, func(r vg.Rectangle) bool {
				return r.Min.X < box.Max.X && box.Min.X < r.Max.X && r.Min.Y < box.Max.Y && box.Min.Y < r.Max.Y
			}) {
				return centre, edge
			}
		}
	}
	return centre, edge
}
