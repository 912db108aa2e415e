package chart

import (
	"cmp"
	"slices"
)

// Bars is a figure of panels with labelled bars. Each panel has its own scale.
type Bars struct {
	Title  string
	Panels []Panel
}

// A Panel has at least one bar.
type Panel struct {
	Title string
	Bars  []Bar
}

// A Bar has its label before it and its note after it.
type Bar struct {
	Label, Note string
	Length      float64
}

const longestBar, barsAcross = 150.0, 3

// Save draws the figure in the format that the path's ending names.
func (f Bars) Save(path string) error {
	var labels, notes, titles float64
	var bars int
	for _, panel := range f.Panels {
		bars, titles = max(bars, len(panel.Bars)), max(titles, textWidth(printable(panel.Title), heatText+1))
		for _, bar := range panel.Bars {
			labels = max(labels, textWidth(startOf(bar.Label), heatText))
			notes = max(notes, textWidth(bar.Note, heatText))
		}
	}
	cell := spot{max(labels+longestBar+notes+12, titles) + 2*margin, float64(bars+2) * fullCell}
	across := min(barsAcross, len(f.Panels))
	down := (len(f.Panels) + across - 1) / across
	size := spot{max(float64(across)*cell.x, textWidth(f.Title, heatText+1)+2*margin), float64(down)*cell.y + 2*margin}
	return save(path, size, func(c canvas) {
		c.text(spot{margin, margin}, f.Title, lettering{size: heatText + 1})
		for i, panel := range f.Panels {
			corner := spot{margin + float64(i%across)*cell.x, 2*margin + float64(i/across)*cell.y}
			panel.draw(c, corner, labels, pen{colour: colourOf(i + 1)})
		}
	})
}

func (p Panel) draw(c canvas, corner spot, labels float64, fill pen) {
	c.text(spot{corner.x, corner.y + fullCell/2}, printable(p.Title), lettering{size: heatText + 1})
	longest := slices.MaxFunc(p.Bars, func(a, b Bar) int { return cmp.Compare(a.Length, b.Length) }).Length
	for i, bar := range p.Bars {
		left, y := corner.x+labels+6, corner.y+(float64(i)+1.7)*fullCell
		right := left + max(1, longestBar*bar.Length/longest)
		c.text(spot{left - 6, y}, startOf(bar.Label), lettering{size: heatText, anchor: 1})
		c.path(box{spot{left, y - 6}, spot{right, y + 6}}.corners(), fill)
		c.text(spot{right + 6, y}, bar.Note, lettering{size: heatText})
	}
}

// startOf keeps the start of a long phrase.
func startOf(label string) string {
	const longest = 60
	letters := []rune(printable(label))
	if len(letters) > longest {
		return string(letters[:longest]) + "…"
	}
	return string(letters)
}
