package chart

import (
	"cmp"
	"math"
	"slices"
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
	for _, point := range slices.SortedFunc(slices.Values(points), func(a, b Point) int {
		return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y))
	}) {
		if len(front) == 0 || point.Y < front[len(front)-1].Y {
			front = append(front, point)
		}
	}
	return front
}

// Save draws the figure in the format that the path's ending names.
func (f Scatter) Save(path string) error { return save(path, figureSize, f.draw) }

func (f Scatter) draw(c canvas) {
	all := slices.Clone(f.Points)
	for _, level := range f.Levels {
		all = append(all, Point{Y: level.Y})
	}
	p := f.newPlot(c, all, 2)
	var taken []box
	for i, level := range f.Levels {
		y := p.spot(level).y
		c.path([]spot{{plotArea.lo.x, y}, {plotArea.hi.x, y}}, pen{gray, 1, true})
		label := level.Label + " (size taken as 0)"
		centre := spot{plotArea.lo.x + 90 + 180*float64(i), y - 9}
		taken = append(taken, writeLabel(c, centre, label))
	}
	for group, name := range f.Groups {
		p.legend(name, pen{}, group)
	}
	for skipped, name := range f.Fronts {
		f.drawFront(p, skipped, name)
	}
	for _, point := range f.Points {
		mark(c, p.spot(point), point.Group)
		taken = append(taken, around(p.spot(point), spot{6, 6}))
	}
	for _, point := range f.Points {
		at := p.spot(point)
		centre, edge := place(at, halfSize(point.Label), taken)
		if math.Hypot(edge.x-at.x, edge.y-at.y) > nearest+1 {
			c.path([]spot{at, edge}, pen{colour: gray, width: 0.6})
		}
		midway := spot{(at.x + edge.x) / 2, (at.y + edge.y) / 2}
		taken = append(taken, writeLabel(c, centre, point.Label), around(midway, spot{1, 1}))
	}
}

// drawFront draws, as steps, the Pareto front of the points outside the first groups.
func (f Scatter) drawFront(p *plot, skipped int, name string) {
	var steps []spot
	for _, point := range Front(slices.DeleteFunc(slices.Clone(f.Points), func(o Point) bool {
		return o.Group < skipped
	})) {
		at := p.spot(point)
		if len(steps) > 0 {
			steps = append(steps, spot{at.x, steps[len(steps)-1].y})
		}
		steps = append(steps, at)
	}
	if len(steps) > 0 {
		stroke := pen{colour: colourOf(skipped), width: 1.2}
		p.path(steps, stroke)
		p.legend(name, stroke, -1)
	}
}

const labelSize, nearest = 12, 8

func halfSize(label string) spot { return spot{textWidth(label, labelSize)/2 + 2, labelSize/2 + 1} }

// writeLabel writes on white, so that no line runs through the text, and returns the room that it took.
func writeLabel(c canvas, centre spot, label string) box {
	room := around(centre, halfSize(label))
	c.path(room.corners(), pen{colour: white})
	c.text(centre, label, lettering{size: labelSize, anchor: 0.5})
	return room
}

// place tries wider and wider rings around a point. It returns the centre of the first box
// that is free, and the spot on its edge that faces the point.
func place(at, half spot, taken []box) (centre, edge spot) {
	for radius := float64(nearest); radius < 200; radius += 7 {
		for _, twelfths := range []float64{0, 6, 3, 9, 1, 11, 5, 7, 2, 10, 4, 8} {
			sin, cos := math.Sincos(twelfths * math.Pi / 6)
			edge = spot{at.x + radius*cos, at.y - radius*sin}
			centre = spot{edge.x + half.x*math.Round(cos*1.4), edge.y - half.y*math.Round(sin*0.9)}
			room := around(centre, half)
			if plotArea.holds(room) && !slices.ContainsFunc(taken, room.overlaps) {
				return centre, edge
			}
		}
	}
	return centre, edge
}
