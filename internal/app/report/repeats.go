package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/docfreq/docfreq/internal/platform/option"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// WriteRepeats writes the page for a request to dedup a corpus with some name, whose Summary has been filled.
func WriteRepeats(w io.Writer, name string, r corpus.DedupRequest) error {
	_ = option.Settle(&r) // The job has checked it, so this only gives the defaults.
	found, keeper := r.Summary, "The first of them keeps it."
	if r.KeepNone {
		keeper = "None of them keeps it."
	}
	about := fmt.Sprintf("The corpus is %s. Text is cut where %d documents or more hold the same %d bytes. %s",
		name, r.MinDocuments, r.Bytes, keeper)
	totals := section{Title: "Totals", Rows: [][]string{
		{"", "in all", "cut", "share"},
		{"text", words.Bytes(found.Bytes), words.Bytes(found.CutBytes), percent(found.CutBytes, found.Bytes)},
		{"documents, in part or whole", number(found.Documents), number(found.CutDocuments),
			percent(found.CutDocuments, found.Documents)},
		{"documents, whole", number(found.Documents), number(found.DroppedDocuments),
			percent(found.DroppedDocuments, found.Documents)},
	}}
	commonest := section{
		Title: "The commonest repeats", Note: "Each is one whole cut, with the documents that lose just that text.",
	}
	if found.IsRough {
		commonest.Note += " There were too many different cuts to count all, so a count may be too low."
	}
	for _, one := range found.Commonest {
		text, names := string(one.Text), strings.Join(one.Names, "\n")
		if len(one.Text) < one.Bytes {
			text += "…"
		}
		if more := one.Documents - int64(len(one.Names)); more > 0 {
			names += "\nand " + number(more) + " more"
		}
		commonest.Cards = append(commonest.Cards, card{
			"Cut from " + words.Plural(one.Documents, "document"), words.Plural(one.Bytes, "byte"),
			[]figure{{"The text", [][]string{{text}}}, {"Its documents", [][]string{{names}}}},
		})
	}
	return sheet{"Repeated text", about, []section{totals, commonest}}.write(w)
}
