package report

import (
	"io"

	"github.com/dustin/go-humanize"

	"github.com/docfreq/docfreq/internal/platform/words"

	_ "embed"
)

// for the page's files

var (
	//go:embed sheet.html
	sheetFrame string
	//go:embed sheet.js
	sheetScript string
)

// A sheet is a report of tables and lists of cards. The script gets it as JSON, and puts text into the page only as
// text.
type sheet struct {
	Title    string    `json:"title"`
	About    string    `json:"about"`
	Sections []section `json:"sections"`
}

// A section has rows, of which the first is the header, or cards.
type section struct {
	Title string     `json:"title"`
	Note  string     `json:"note,omitempty"`
	Rows  [][]string `json:"rows,omitempty"`
	Cards []card     `json:"cards,omitempty"`
}

type card struct {
	Title   string   `json:"title"`
	Facts   string   `json:"facts"`
	Figures []figure `json:"figures"`
}

// A figure has its texts as pieces, of which every second is marked.
type figure struct {
	Caption string     `json:"caption"`
	Texts   [][]string `json:"texts"`
}

func (s sheet) write(w io.Writer) error { return writePage(w, sheetFrame, sheetScript, s) }

func number[N int | int64](value N) string { return humanize.Comma(int64(value)) }

func percent[N int | int64](part, whole N) string {
	if part > 0 && 2000*part < whole {
		return "under 0.1%"
	}
	return words.Percent(float64(part) / float64(max(whole, 1)))
}
