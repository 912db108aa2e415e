// Package report writes the findings of a job as one page that needs no other file.
package report

import (
	"cmp"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"io"
	"slices"
	"strings"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/platform/snippet"
)

var (
	//go:embed report.html
	frame string
	//go:embed report.js
	script string
	//go:embed report.css
	style string
)

// A Page says what was compared. The script gets it as JSON, and puts text into the page only as text.
type Page struct {
	Corpus       string  `json:"corpus"`
	Documents    int64   `json:"documents"`
	Rule         string  `json:"rule"`
	MinShare     float64 `json:"minShare"`
	MaxDocuments int64   `json:"maxDocuments"`
	Items        []entry `json:"items"`
}

// An entry has its texts as pieces, of which every second is marked. An item that was not found has none.
type entry struct {
	Name      string     `json:"name"`
	Share     float64    `json:"share"`
	Found     int        `json:"found"`
	Windows   int        `json:"windows"`
	Documents int64      `json:"documents"`
	Parts     [][]string `json:"parts,omitempty"`
	Source    string     `json:"source,omitempty"`
	Passage   []string   `json:"passage,omitempty"`
}

// Write writes the page, with the items that have the greatest share first.
func (p Page) Write(w io.Writer, items []corpus.Overlap) error {
	p.Items = make([]entry, len(items))
	for i, r := range items {
		e := entry{Name: r.Name, Share: r.Share, Found: r.Found, Windows: r.Windows, Documents: r.Documents}
		if r.Found > 0 {
			for part, text := range r.Parts {
				e.Parts = append(e.Parts, cut(text, part, r.Spans))
			}
			e.Source, e.Passage = r.Best.Name, cut(r.Passage, 0, r.PassageSpans)
			// An excerpt may begin or end within a character.
			last := len(e.Passage) - 1
			e.Passage[0], e.Passage[last] = strings.ToValidUTF8(e.Passage[0], ""),
				strings.ToValidUTF8(e.Passage[last], "")
		}
		p.Items[i] = e
	}
	slices.SortStableFunc(p.Items, func(a, b entry) int { return cmp.Compare(b.Share, a.Share) })
	return writePage(w, frame, script, p)
}

// writePage puts a style, a script and its findings into a frame.
func writePage(w io.Writer, frame, script string, findings any) error {
	data, err := json.Marshal(findings) // This escapes < and &, so no text can end its element.
	if err != nil {
		return err
	}
	hash := sha256.Sum256([]byte(script))
	page := strings.NewReplacer("SCRIPT_HASH", base64.StdEncoding.EncodeToString(hash[:]), "/*SCRIPT*/", script,
		"/*STYLE*/", style, `"FINDINGS"`, string(data))
	_, err = page.WriteString(w, frame)
	return err
}

// cut splits a part at the borders of its spans, between characters.
func cut(text []byte, part int, spans []docfreq.Span) (pieces []string) {
	at := 0
	for _, span := range spans {
		if span.Part == part {
			start, _ := snippet.Borders(text, span.Start)
			_, end := snippet.Borders(text, span.End)
			start = max(start, at)
			pieces = append(pieces, string(text[at:start]), string(text[start:max(start, end)]))
			at = max(start, end)
		}
	}
	return append(pieces, string(text[at:]))
}
