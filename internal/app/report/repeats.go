package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// WriteRepeats writes the page for a request to dedup a corpus with some name, whose Summary has been filled.
func WriteRepeats(w io.Writer, name string, r corpus.DedupRequest) error {
	_ = option.Settle(&r) // The job has checked it, so this only gives the defaults.
	found := r.Summary
	sections := []section{totalsOf(found)}
	if r.Whole != 0 {
		sections = append(sections, sharesOf(found), examplesOf(found))
	}
	if r.Whole != corpus.WholeDocuments {
		sections = append(sections, commonestOf(found, r.Whole))
	}
	return sheet{"Repeated text", "The corpus is " + name + ". " + ruleOf(r), sections}.write(w)
}

func ruleOf(r corpus.DedupRequest) string {
	verb, keeper := "is cut", "The first of them keeps it."
	if r.KeepNone {
		keeper = "None of them keeps it."
	}
	if r.Whole != 0 {
		verb = "repeats"
		keeper += fmt.Sprintf(" A document is dropped if %s of it repeats, or if it equals an earlier one.",
			words.Percent(r.Summary.MinShare))
	}
	if r.Whole == corpus.WholeLines {
		keeper += " The others lose the whole lines that repeat, unless they have several parts."
	}
	if r.Boilerplate != 0 {
		keeper += " They also lose each line that " + number(r.Boilerplate) + " documents have."
	}
	return fmt.Sprintf("Text %s where %d documents or more hold the same %d bytes. %s", verb, r.MinDocuments,
		r.Summary.WindowBytes, keeper)
}

func totalsOf(found *corpus.DedupSummary) section {
	return section{Title: "Totals", Note: "There are " + words.Plural(found.Cuts, "cut") + " in all.", Rows: [][]string{
		{"", "in all", "cut", "share"},
		{"text", words.Bytes(found.Bytes), words.Bytes(found.CutBytes), percent(found.CutBytes, found.Bytes)},
		{"documents, in part or whole", number(found.Documents), number(found.CutDocuments),
			percent(found.CutDocuments, found.Documents)},
		{"documents, whole", number(found.Documents), number(found.DroppedDocuments),
			percent(found.DroppedDocuments, found.Documents)},
	}}
}

func sharesOf(found *corpus.DedupSummary) section {
	rows := [][]string{{"share that repeats", "documents", "of all"}}
	for tenths, documents := range found.Shares {
		share := fmt.Sprintf("%d%% to under %d%%", 10*tenths, 10*tenths+10)
		if tenths == 10 {
			share = "all"
		}
		rows = append(rows, []string{share, number(documents), percent(documents, found.Documents)})
	}
	note := "Where many documents lie near the limit, a small change of it changes much."
	return section{Title: "Documents by their share", Note: note, Rows: rows}
}

func examplesOf(found *corpus.DedupSummary) section {
	examples := section{
		Title: "Some dropped documents",
		Note: "Among the first that were dropped, these have the lowest shares. Each stands beside the earlier " +
			"document that holds most of its text, and what the two share is marked. The rest may repeat others.",
	}
	for _, one := range found.Examples {
		figures := []figure{{"Dropped", [][]string{markShared(one.Text, one.EarlierText)}}}
		if one.EarlierText != nil {
			earlier := markShared(one.EarlierText, one.Text)
			figures = append(figures, figure{"Earlier: " + one.EarlierName, [][]string{earlier}})
		}
		examples.Cards = append(examples.Cards, card{one.Name, words.Percent(one.Share) + " repeats", figures})
	}
	return examples
}

func commonestOf(found *corpus.DedupSummary, whole corpus.Whole) section {
	commonest := section{
		Title: "The commonest repeats", Note: "Each is one whole cut, with the documents that lose just that text.",
	}
	if whole == corpus.WholeLines {
		commonest.Title = "The commonest lines that were cut"
		commonest.Note = "These count the documents that stay, and only lines with a space in them."
	}
	if found.IsRough {
		commonest.Note += " There were too many different ones to count all, so a count may be too low."
	} else if shown := len(found.Commonest); int64(shown) < found.Different {
		commonest.Note += fmt.Sprintf(" They are the first %d of %s different ones.", shown, number(found.Different))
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
	return commonest
}
