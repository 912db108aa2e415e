package chart

import (
	"image/color"
	"slices"
)

// Shares is a grid whose cells each show how some things divide among a few kinds.
type Shares struct {
	Title         string
	Rows, Columns []string
	// Kinds names them. The first is the usual one, and is drawn pale.
	Kinds []string
	// Counts has, for each column and each row in it, a count for each kind.
	Counts [][][]int32
}

func colourOfKind(kind int) color.RGBA {
	if kind == 0 {
		return color.RGBA{222, 228, 234, 255}
	}
	return colourOf(kind - 1)
}

// Save draws the figure in the format that the path's ending names.
func (f Shares) Save(path string) error {
	const widestCell, highestMap = 60.0, 2400.0
	cell := spot{min(widestCell, max(fullCell, 400/float64(len(f.Columns))), widestMap/float64(len(f.Columns))),
		min(fullCell, highestMap/float64(len(f.Rows)))}
	origin := spot{margin + room(f.Rows, cell.y), margin + fullCell}
	end := spot{origin.x + cell.x*float64(len(f.Columns)), origin.y + cell.y*float64(len(f.Rows))}
	legend := end.x + margin
	size := spot{
		max(legend+fullCell+room(f.Kinds, fullCell), margin+textWidth(f.Title, heatText)) + margin,
		max(end.y+room(f.Columns, cell.x), origin.y+fullCell*float64(len(f.Kinds))) + margin,
	}
	return save(path, size, func(c canvas) {
		c.text(spot{margin, margin}, f.Title, lettering{size: heatText})
		for y := 0; cell.y >= heatText && y < len(f.Rows); y++ {
			middle := origin.y + cell.y*(float64(y)+0.5)
			c.text(spot{origin.x - 6, middle}, shorten(f.Rows[y]), lettering{size: heatText, anchor: 1})
		}
		for x, column := range f.Counts {
			left := origin.x + cell.x*float64(x)
			if cell.x >= heatText {
				c.text(spot{left + cell.x/2, end.y + 6}, shorten(f.Columns[x]), lettering{heatText, 1, true})
			}
			for y, counts := range column {
				drawShares(c, spot{left, origin.y + cell.y*float64(y)}, spot{0.94 * cell.x, 0.94 * cell.y}, counts)
			}
		}
		for kind, name := range f.Kinds {
			y := origin.y + fullCell*(float64(kind)+0.5)
			c.path(around(spot{legend + 6, y}, spot{6, 6}).corners(), pen{colour: colourOfKind(kind)})
			c.text(spot{legend + fullCell, y}, name, lettering{size: heatText})
		}
	})
}

func drawShares(c canvas, corner, size spot, counts []int32) {
	total := 0.0
	for _, count := range counts {
		total += float64(count)
	}
	for kind, count := range slices.Backward(counts) {
		if count > 0 {
			next := spot{corner.x + size.x*float64(count)/total, corner.y + size.y}
			c.path(box{corner, next}.corners(), pen{colour: colourOfKind(kind)})
			corner.x = next.x
		}
	}
}
