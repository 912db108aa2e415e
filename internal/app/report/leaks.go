package report

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/job/highlight"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// WriteLeaks writes the page for the leaks in a corpus with some name, whose sources are the values of a label.
func WriteLeaks(w io.Writer, name, label string, found *corpus.Leaks) error {
	sets := [][]string{{"test set", "items", "leaked", "share", "in documents", "too short to judge"}}
	for _, set := range found.Sets {
		sets = append(sets, []string{
			set.Name, number(set.Items), number(set.LeakedItems), percent(set.LeakedItems, set.Items),
			number(set.LeakedDocuments), number(set.TooShort),
		})
	}
	s := sheet{Title: "Leak report", Sections: []section{{Title: "Test sets", Rows: sets}}}
	s.About = fmt.Sprintf("The corpus is %s, with %s. A leak is a copy of an item's words. "+
		"No paraphrase or translation is found.", name, words.Plural(found.Documents, "document"))
	if found.Sources != nil {
		sources := [][]string{{label, "documents", "with a leak", "share", "items"}}
		worstFirst := slices.SortedStableFunc(slices.Values(found.Sources), func(a, b corpus.Total) int {
			return cmp.Compare(b.LeakedDocuments, a.LeakedDocuments)
		})
		for _, source := range worstFirst {
			sources = append(sources, []string{
				cmp.Or(source.Name, "(none)"), number(source.Documents), number(source.LeakedDocuments),
				percent(source.LeakedDocuments, source.Documents), number(source.LeakedItems),
			})
		}
		s.Sections = append(s.Sections, section{Title: "Sources", Note: "The most leaks come first.", Rows: sources})
	}
	leaked := section{Title: "Leaked items", Note: "Each stands beside its best copy. The least sure come first."}
	short := section{
		Title: "Too short to judge", Note: "Even a whole copy of these could be chance, so they flag nothing.",
	}
	holders := map[*corpus.TestItem][]string{}
	for _, one := range found.Leaks {
		name := one.Name
		if label != "" {
			name += " (" + label + "=" + one.Value + ")"
		}
		holders[one.Item] = append(holders[one.Item], name)
	}
	var items []*corpus.TestItem
	for i := range found.Items {
		items = append(items, &found.Items[i])
	}
	slices.SortStableFunc(items, func(a, b *corpus.TestItem) int { return cmp.Compare(shareOf(a), shareOf(b)) })
	for _, item := range items {
		text := bytes.Join(append([][]byte{item.Question}, item.Answers...), []byte("\n"))
		if item.TooShort {
			short.Cards = append(short.Cards, card{item.Name, item.Set, []figure{{"", [][]string{{string(text)}}}}})
		} else if item.Best != nil {
			leaked.Cards = append(leaked.Cards, leakCard(item, text, holders[item]))
		}
	}
	s.Sections = append(s.Sections, leaked, short)
	return s.write(w)
}

func shareOf(item *corpus.TestItem) float64 { return cmp.Or(item.Best, new(corpus.Leak)).Share }

func leakCard(item *corpus.TestItem, text []byte, holders []string) card {
	about := fmt.Sprintf("%s: %s of the question", item.Set, words.Percent(item.Best.Share))
	if item.Best.HasAnswer {
		about += ", with its answer or choices"
	}
	figures := []figure{
		{"The item", [][]string{markShared(text, item.Passage)}},
		{"From document " + item.Best.Name, [][]string{markShared(item.Passage, text)}},
	}
	// All are in the page, so that its filter finds the card by any of them.
	figures = append(figures, figure{"Its documents", [][]string{{strings.Join(holders, "\n")}}})
	return card{item.Name, about + "; in " + words.Plural(item.Documents, "document"), figures}
}

// markShared cuts a text into pieces, of which every second has words that another text has too.
func markShared(text, other []byte) []string { return cut(text, 0, highlight.SharedWords(text, other)) }
