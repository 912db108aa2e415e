package chart

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/docfreq/docfreq/internal/platform/option"
)

// Heat is a heat map of counts, with its columns gathered by group.
type Heat struct {
	Columns    []string
	Groups     []int // of each column
	GroupNames []string
	IsShare    bool // The values are thousandths, and are shaded evenly.

	names  []string
	values [][]int64
}

// maxCells bounds the size of a figure.
const maxCells = 2_000_000

// Add appends a row.
func (h *Heat) Add(name string, values []int64) error {
	h.names, h.values = append(h.names, name), append(h.values, values)
	if len(h.names)*len(values) > maxCells {
		return option.Errorf("a heat map is limited to %d cells; "+
			"ask for fewer patterns, or keep to some documents with {where}", maxCells)
	}
	return nil
}

const (
	fullCell, heatText = 18.0, 12.0
	widestMap, margin  = 1600.0, 16.0
)

func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, text)
}

// shorten keeps the end of a long name, where paths differ.
func shorten(name string) string {
	const longest = 40
	letters := []rune(printable(name))
	if len(letters) > longest {
		return "…" + string(letters[len(letters)-longest:])
	}
	return string(letters)
}

// room returns the width that names need, or 0 if their cells are too small to be named.
func room(names []string, cell float64) (widest float64) {
	for i := 0; cell >= heatText && i < len(names); i++ {
		widest = max(widest, textWidth(shorten(names[i]), heatText)+8)
	}
	return widest
}

// Save draws the figure in the format that the path's ending names.
func (h *Heat) Save(path string) error {
	order := make([]int, len(h.Columns))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(h.Groups[a], h.Groups[b]) })
	cell := spot{min(fullCell, widestMap/float64(len(order))), min(fullCell, widestMap/float64(len(h.names)))}
	origin := spot{margin + room(h.names, cell.y), margin + fullCell + 10}
	end := spot{origin.x + cell.x*float64(len(order)), origin.y + cell.y*float64(len(h.names))}
	legend := end.x + margin
	size := spot{
		max(legend+fullCell+room(h.GroupNames, fullCell), 300) + margin,
		max(end.y+room(h.Columns, cell.x), origin.y+fullCell*float64(len(h.GroupNames))) + margin,
	}
	return save(path, size, func(c canvas) {
		most := h.drawCells(c, order, origin, cell)
		title := "dark: present"
		if h.IsShare {
			title = "darkest: all windows; white: none"
		} else if most > 1 {
			title = fmt.Sprintf("darkest: %d occurrences", most)
		}
		c.text(spot{margin, margin}, title, lettering{size: heatText})
		c.path(box{origin, end}.corners(), pen{colour: gray, width: 1})
		for x, column := range order {
			left := origin.x + cell.x*float64(x)
			if cell.x >= heatText {
				c.text(spot{left + cell.x/2, end.y + 6}, shorten(h.Columns[column]), lettering{heatText, 1, true})
			}
			if len(h.GroupNames) > 1 {
				c.path(box{
					spot{left, origin.y - 12}, spot{left + cell.x, origin.y - 3},
				}.corners(), pen{colour: colourOf(h.Groups[column])})
			}
		}
		for group := 0; len(h.GroupNames) > 1 && group < len(h.GroupNames); group++ {
			y := origin.y + fullCell*(float64(group)+0.5)
			c.path(around(spot{legend + 6, y}, spot{6, 6}).corners(), pen{colour: colourOf(group)})
			c.text(spot{legend + fullCell, y}, shorten(cmp.Or(h.GroupNames[group], "(none)")),
				lettering{size: heatText})
		}
	})
}

// drawCells shades by the logarithm, draws equal neighbours as one, and returns the greatest value.
func (h *Heat) drawCells(c canvas, order []int, origin, cell spot) (most int64) {
	for _, row := range h.values {
		most = max(most, slices.Max(append(row, 1)))
	}
	for y, row := range h.values {
		top := origin.y + cell.y*float64(y)
		if cell.y >= heatText {
			c.text(spot{origin.x - 6, top + cell.y/2}, shorten(h.names[y]), lettering{size: heatText, anchor: 1})
		}
		for lo, hi := 0, 0; lo < len(order); lo = hi {
			for hi < len(order) && row[order[hi]] == row[order[lo]] {
				hi++
			}
			if value := row[order[lo]]; value > 0 {
				depth := math.Log1p(float64(value)) / math.Log1p(float64(most))
				if h.IsShare {
					depth = float64(value) / 1000
				}
				shade := func(dark float64) uint8 { return uint8(235 - depth*(235-dark)) }
				area := box{
					spot{origin.x + cell.x*float64(lo), top}, spot{origin.x + cell.x*float64(hi), top + 0.94*cell.y},
				}
				c.path(area.corners(), pen{colour: color.RGBA{shade(30), shade(50), shade(90), 255}})
			}
		}
	}
	return most
}
