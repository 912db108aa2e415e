package chart

import (
	"math"
	"time"
)

// Steps is a figure of counts over time, each of which holds until its next change.
type Steps struct {
	Title, Y string
	Series   []Series
}

// A Series starts at zero. Its steps are in order of time.
type Series struct {
	Label string
	Steps []Step
}

// A Step sets a count.
type Step struct {
	At    time.Time
	Count int64
}

// Save draws the figure in the format that the path's ending names.
func (f Steps) Save(path string) error { return save(path, figureSize, f.draw) }

func (f Steps) draw(c canvas) {
	first, last, lowest, highest := math.Inf(1), math.Inf(-1), 0.0, 1.0
	for _, series := range f.Series {
		for _, step := range series.Steps {
			first, last = min(first, float64(step.At.Unix())), max(last, float64(step.At.Unix()))
			lowest, highest = min(lowest, float64(step.Count)), max(highest, float64(step.Count))
		}
	}
	if first > last {
		first, last = 0, 0
	}
	margin := max((last-first)/20, 60)
	first, last, highest = first-margin, last+margin, highest*1.05
	area := plotArea
	x := func(seconds float64) float64 { return area.lo.x + (seconds-first)/(last-first)*(area.hi.x-area.lo.x) }
	y := func(count float64) float64 { return area.hi.y - (count-lowest)/(highest-lowest)*(area.hi.y-area.lo.y) }

	grid := pen{colour: lightGray, width: 1}
	const dates, week = 5, 7 * 24 * 3600
	layout := time.DateOnly
	if last-first < week {
		layout = "2006-01-02 15:04"
	}
	for i := range dates {
		seconds := first + (last-first)*(float64(i)+0.5)/dates
		c.path([]spot{{x(seconds), area.lo.y}, {x(seconds), area.hi.y}}, grid)
		c.text(spot{x(seconds), area.hi.y + 14}, time.Unix(int64(seconds), 0).UTC().Format(layout),
			lettering{size: 13, anchor: 0.5})
	}
	gap := roundGap(highest - lowest)
	for count := math.Ceil(lowest/gap) * gap; count <= highest; count += gap {
		c.path([]spot{{area.lo.x, y(count)}, {area.hi.x, y(count)}}, grid)
		c.text(spot{area.lo.x - 6, y(count)}, number(count), lettering{size: 13, anchor: 1})
	}
	Axes{f.Title, "date of the commit (UTC)", f.Y}.frame(c)

	legend := &plot{canvas: c, legendX: area.lo.x - 40}
	for group, series := range f.Series {
		line := []spot{{area.lo.x, y(0)}}
		for _, step := range series.Steps {
			at := x(float64(step.At.Unix()))
			line = append(line, spot{at, line[len(line)-1].y}, spot{at, y(float64(step.Count))})
		}
		stroke := pen{colour: colourOf(group), width: 2}
		c.path(append(line, spot{area.hi.x, line[len(line)-1].y}), stroke)
		legend.legend(series.Label, stroke, -1)
	}
}

// roundGap returns a whole distance between ticks that gives at most ten of them.
func roundGap(span float64) float64 {
	for power := 1.0; ; power *= 10 {
		for _, digit := range []float64{1, 2, 5} {
			if span <= 10*digit*power {
				return digit * power
			}
		}
	}
}
