package chart

import (
	"bytes"
	"fmt"
	"html"
	"image/color"
	"io"
	"math"
	"path/filepath"
	"strings"
	"sync"

	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"

	"github.com/docfreq/docfreq/internal/platform/safefile"
)

// The figures are laid out here, and only rasterised by a library, because the plotting libraries
// parse their fonts when the program starts, which would slow every command.

// A spot is a place on a canvas, from its top left corner.
type spot struct{ x, y float64 }

// A pen outlines a shape, or with no width fills it.
type pen struct {
	colour color.RGBA
	width  float64
	dashed bool
}

// A lettering says how to set a text. Its anchor is 0 at the text's start and 1 at its end.
type lettering struct {
	size, anchor float64
	upright      bool // reads from the bottom up
}

type canvas interface {
	path(spots []spot, p pen)
	text(at spot, text string, l lettering)
	encode() ([]byte, error)
}

// CheckPath tells, before any long work, whether a figure can be saved there.
func CheckPath(path string) error {
	if ending := strings.ToLower(filepath.Ext(path)); ending != ".svg" && ending != ".png" {
		return fmt.Errorf("%s: a plot's name must end in .svg or .png", path)
	}
	return safefile.CheckFolder(path)
}

// save draws on white, in the format that the path's ending names.
func save(path string, size spot, draw func(canvas)) error {
	var c canvas = newSVG(size)
	if strings.EqualFold(filepath.Ext(path), ".png") {
		c = newRaster(size)
	}
	c.path(box{spot{}, size}.corners(), pen{colour: white})
	draw(c)
	data, err := c.encode()
	if err != nil {
		return fmt.Errorf("%s: cannot draw it: %w", path, err)
	}
	return safefile.WriteNamed(path, func(file io.Writer) error {
		_, err := file.Write(data)
		return err
	})
}

var typeface = sync.OnceValue(func() *opentype.Font {
	parsed, _ := opentype.Parse(goregular.TTF) // The font is compiled in.
	return parsed
})

func face(size float64) font.Face {
	sized, _ := opentype.NewFace(typeface(), &opentype.FaceOptions{Size: size, DPI: 72}) // This cannot fail.
	return sized
}

func textWidth(text string, size float64) float64 {
	return float64(font.MeasureString(face(size), text)) / 64
}

// baselineDrop centres a line of text on its spot, as a share of its size.
const baselineDrop = 0.35

type svg struct{ bytes.Buffer }

func newSVG(size spot) *svg {
	s := new(svg)
	fmt.Fprintf(&s.Buffer, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f"`+
		` viewBox="0 0 %.0[1]f %.0[2]f" font-family="Helvetica, Arial, sans-serif">`+"\n", size.x, size.y)
	return s
}

func (s *svg) path(spots []spot, p pen) {
	s.WriteString(`<path d="M`)
	for _, at := range spots {
		fmt.Fprintf(&s.Buffer, " %.1f %.1f", at.x, at.y)
	}
	colour := fmt.Sprintf("#%02x%02x%02x", p.colour.R, p.colour.G, p.colour.B)
	if p.width == 0 {
		fmt.Fprintf(&s.Buffer, `" fill="%s"`, colour)
	} else {
		fmt.Fprintf(&s.Buffer, `" fill="none" stroke="%s" stroke-width="%g"`, colour, p.width)
	}
	if p.dashed {
		s.WriteString(` stroke-dasharray="6 4"`)
	}
	s.WriteString("/>\n")
}

func (s *svg) text(at spot, text string, l lettering) {
	turn := ""
	if l.upright {
		turn = " rotate(-90)"
	}
	fmt.Fprintf(&s.Buffer, `<text transform="translate(%.1f %.1f)%s" y="%.1f"`+
		` font-size="%g" text-anchor="%s">%s</text>`+"\n",
		at.x, at.y, turn, baselineDrop*l.size, l.size, [...]string{"start", "middle", "end"}[int(2*l.anchor)],
		html.EscapeString(text))
}

func (s *svg) encode() ([]byte, error) { return append(s.Bytes(), "</svg>\n"...), nil }

type raster struct {
	*gg.Context
	scale float64
}

func newRaster(size spot) raster {
	const sharp, mostPixels = 2, 64 << 20
	scale := min(sharp, math.Sqrt(mostPixels/(size.x*size.y)))
	return raster{gg.NewContext(int(size.x*scale), int(size.y*scale)), scale}
}

func (r raster) path(spots []spot, p pen) {
	for _, at := range spots {
		r.LineTo(at.x*r.scale, at.y*r.scale)
	}
	r.SetColor(p.colour)
	r.SetLineWidth(p.width * r.scale)
	r.SetDash()
	if p.dashed {
		r.SetDash(6*r.scale, 4*r.scale)
	}
	if p.width == 0 {
		r.Fill()
	} else {
		r.Stroke()
	}
}

func (r raster) text(at spot, text string, l lettering) {
	r.Push()
	defer r.Pop()
	r.Translate(at.x*r.scale, at.y*r.scale)
	if l.upright {
		r.Rotate(-math.Pi / 2)
	}
	size := l.size * r.scale
	r.SetColor(black)
	r.SetFontFace(face(size))
	r.DrawString(text, -l.anchor*textWidth(text, size), baselineDrop*size)
}

func (r raster) encode() ([]byte, error) {
	var out bytes.Buffer
	err := r.EncodePNG(&out)
	return out.Bytes(), err
}

// A box is a rectangle from its top left corner to its bottom right one.
type box struct{ lo, hi spot }

func around(centre, half spot) box {
	return box{spot{centre.x - half.x, centre.y - half.y}, spot{centre.x + half.x, centre.y + half.y}}
}

func (b box) corners() []spot { return []spot{b.lo, {b.hi.x, b.lo.y}, b.hi, {b.lo.x, b.hi.y}, b.lo} }

func (b box) overlaps(o box) bool {
	return o.lo.x < b.hi.x && b.lo.x < o.hi.x && o.lo.y < b.hi.y && b.lo.y < o.hi.y
}

func (b box) holds(o box) bool {
	return b.lo.x <= o.lo.x && o.hi.x <= b.hi.x && b.lo.y <= o.lo.y && o.hi.y <= b.hi.y
}
