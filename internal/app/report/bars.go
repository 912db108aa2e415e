package report

import (
	"cmp"
	"fmt"

	"github.com/dustin/go-humanize"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/platform/words"
	"github.com/docfreq/docfreq/internal/study/chart"
)

// UsualPhrases is the limit of every front end, unless its user gives another.
const UsualPhrases = 50

// Bars gather the first phrases of the first groups.
type Bars struct {
	chart   chart.Bars
	by      string
	value   string
	groups  int
	isShort bool
}

// NewBars returns those for the rows of a request.
func NewBars(r corpus.PhraseRequest) *Bars {
	b := &Bars{by: r.By, chart: chart.Bars{Title: "Documents that hold each phrase"}}
	switch {
	case r.By != "":
		b.chart.Title = "What sets each group apart. A bar is the score G², and beside it are the documents inside, " +
			"and outside."
	case r.After != "":
		b.chart.Title = fmt.Sprintf("Documents in which it follows %.40q", r.After)
	case r.Before != "":
		b.chart.Title = fmt.Sprintf("Documents in which it precedes %.40q", r.Before)
	}
	return b
}

const mostPanels, mostBars, mostBarsOfGroup = 12, 50, 15

// Add takes the next row.
func (b *Bars) Add(p corpus.Phrase) {
	if b.groups == 0 || p.Value != b.value {
		b.groups, b.value = b.groups+1, p.Value
		b.addPanel(p)
	}
	bar, most := chart.Bar{Label: p.Text, Length: float64(p.Documents), Note: humanize.Comma(p.Documents)}, mostBars
	if b.by != "" {
		bar.Length, bar.Note, most = p.Score, bar.Note+" / "+humanize.Comma(p.Others), mostBarsOfGroup
	}
	panel := &b.chart.Panels[len(b.chart.Panels)-1]
	if b.groups > mostPanels || len(panel.Bars) == most {
		b.isShort = true
		return
	}
	panel.Bars = append(panel.Bars, bar)
}

func (b *Bars) addPanel(first corpus.Phrase) {
	var panel chart.Panel
	if b.by != "" {
		panel.Title = fmt.Sprintf("%.40s (%s)", cmp.Or(first.Value, "(none)"), words.Plural(first.Size, "document"))
	}
	if b.groups <= mostPanels {
		b.chart.Panels = append(b.chart.Panels, panel)
	}
}

// Save draws them, if there is a row.
func (b *Bars) Save(path string, warn func(string)) error {
	switch {
	case b.groups == 0:
		warn(path + " was not drawn, as there is no phrase")
		return nil
	case b.groups > mostPanels:
		warn(fmt.Sprintf("%s shows the first %d of %d values", path, mostPanels, b.groups))
	case b.isShort:
		warn(path + " shows only the first rows")
	}
	return b.chart.Save(path)
}
