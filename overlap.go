package docfreq

import (
	"cmp"
	"context"
	"fmt"
	"iter"

	"github.com/docfreq/docfreq/internal/query/overlap"
)

// An Item is a text to look for in a corpus, such as a question of a test. No window spans two of its parts.
type Item struct {
	Name  string
	Parts [][]byte
}

// OverlapOptions say what a window of an item is, and when it counts as found.
type OverlapOptions struct {
	// A window is Words consecutive words or Bytes bytes, at every place. With neither, it is 13 words, or for
	// sequences 31 bytes. A shorter part is one window.
	Words, Bytes int `min:"1"`
	// MaxDocuments, if above 0, leaves out the windows that more documents hold, such as boilerplate.
	MaxDocuments int64
	// Pairs asks for every document that holds a found window.
	Pairs bool
	// Passages asks for an excerpt of the document that holds the most.
	Passages bool
	// Keep is as in [Query], and [ScanOverlap] does not take it.
	Keep func(number int64) bool `json:"-"`
}

// Overlap tells how much of an item a corpus holds.
type Overlap struct {
	Documents      int64 // that hold a found window; -1 on a count-only index
	Found, Windows int
	Common         int     // the windows that MaxDocuments has left out
	Short          bool    // A part is shorter than a window, or there is no window at all.
	Share          float64 // of the item's words or bytes that lie in a found window
	Spans          []Span  // of the found windows, in the item as it was given
	Best           Holder  // the first of the documents that hold the most found windows
	Holders        []Holder

	Passage      []byte
	PassageSpans []Span // of the item's windows in it
}

// A Span is the bytes [Start, End) of a part.
type Span struct{ Part, Start, End int }

// A Holder is a document, with how many found windows of an item it holds.
type Holder struct {
	Document
	Windows int
}

func internalItems(items []Item) (converted []overlap.Item) {
	for _, item := range items {
		converted = append(converted, overlap.Item(item))
	}
	return converted
}

func init() {
	overlap.Public = func(items *overlap.Items, results []overlap.Result) any { return newOverlaps(items, results) }
}

func newOverlaps(items *overlap.Items, results []overlap.Result) []Overlap {
	newHolder := func(h overlap.Holder) Holder { return Holder{Document{h.Number, h.Name}, h.Windows} }
	newSpans := func(spans []overlap.Span) (converted []Span) {
		for _, span := range spans {
			converted = append(converted, Span(span))
		}
		return converted
	}
	all := make([]Overlap, len(results))
	for i, r := range results {
		all[i] = Overlap{
			Documents: r.Documents, Found: r.Found, Windows: r.Windows, Share: r.Share, Common: r.Common,
			Short: r.Short,
			Spans: newSpans(r.Spans), Best: newHolder(r.Best), Passage: r.Best.Passage,
		}
		for _, h := range r.Holders {
			all[i].Holders = append(all[i].Holders, newHolder(h))
		}
		if r.Best.Passage != nil {
			all[i].PassageSpans = newSpans(items.Shared(i, r.Best.Passage))
		}
	}
	return all
}

// Overlap returns how much of each item the index holds, under the index's own folding. One built with
// [FoldWords] finds copies whose case, spacing or punctuation differ.
func (x *Index) Overlap(ctx context.Context, items []Item, options OverlapOptions) ([]Overlap, error) {
	if err := x.inner.Enter(); err != nil {
		return nil, err
	}
	defer x.inner.Leave()
	cut, results, err := overlap.OnIndex(ctx, x.inner, internalItems(items), overlap.Options(options))
	if err != nil {
		return nil, err
	}
	return newOverlaps(cut, results), nil
}

// ScanOverlap is [Index.Overlap] for named documents that have no index. Text is compared as under
// [FoldWords]. Its memory does not grow with the documents, unless it is asked for pairs.
func ScanOverlap(ctx context.Context, documents iter.Seq2[string, []Part], text ScanOptions, items []Item,
	options OverlapOptions) ([]Overlap, error) {
	settings, err := text.settings()
	if err != nil {
		return nil, err
	}
	scan, err := overlap.NewScan(internalItems(items), overlap.Options(options), settings, text.isNucleotides())
	if err != nil {
		return nil, err
	}
	scanner, number := scan.NewScanner(), int64(0)
	for name, parts := range documents {
		finding, _, err := scanner.Find(len(parts), func(i int) []byte { return parts[i].Text })
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		if finding != nil {
			finding.Number, finding.Name = number, name
			scan.Add(finding)
		}
		number++
	}
	return newOverlaps(scan.Items, scan.Results()), nil
}
