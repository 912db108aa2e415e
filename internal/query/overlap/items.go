// Package overlap finds which windows of some test items a corpus holds, by a scan or on an index.
package overlap

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/query/literals"
)

// An Item is a text to look for. No window spans two of its parts.
type Item struct {
	Name  string
	Parts [][]byte
}

// Options say what a window is, and when it counts as found.
type Options struct {
	Words, Bytes int   // the length of a window; with neither, 13 words, or for sequences 31 bytes
	MaxDocuments int64 // if above 0, a window in more documents than this is not found
	Pairs        bool  // keep every document that holds a found window of an item
	Passages     bool  // keep an excerpt of the document that holds most of each item
	// Keep, if not nil, keeps a search of an index to the documents whose numbers it accepts.
	Keep func(number int64) bool `json:"-"`
}

// The limits on a window, which bound the work for each byte of a corpus.
const (
	MaxWords = 1000
	MaxBytes = 10000
)

// The usual windows, for text and for sequences.
const (
	DefaultWords = 13
	DefaultBytes = 31
)

func (o *Options) settle(settings fold.Settings) error {
	switch {
	case o.Words != 0 && o.Bytes != 0:
		return errors.New("a window is of words or of bytes; give only one of them")
	case min(o.Words, o.Bytes) < 0 || o.MaxDocuments < 0 || o.Words > MaxWords || o.Bytes > MaxBytes:
		return fmt.Errorf("a window may have up to %d words or %d bytes, and no bound can be negative",
			MaxWords, MaxBytes)
	case o.Words+o.Bytes > 0:
	case settings&fold.Sequences != 0:
		o.Bytes = DefaultBytes
	default:
		o.Words = DefaultWords
	}
	return nil
}

// A part of an item is cut into units, which are words or bytes.
type part struct {
	item, index int
	given       []byte
	folded      []byte
	// spaces has, for words, the place of the space before each one and after the last.
	spaces        []int32
	words         [][2]int // where each lies in the given text, once that is needed
	offset, units int      // for bytes, the first one's place; the number of units
	width         int      // the units in a window
	first         int      // the number of its first window, among those of all items
}

func (p *part) windows() int { return min(p.units, 1) * (p.units - p.width + 1) }

// bounds returns where some units lie in the folded text. Words come with a space on either side.
func (p *part) bounds(first, count int) (lo, hi int) {
	if p.spaces == nil {
		return p.offset + first, p.offset + first + count
	}
	return int(p.spaces[first]), int(p.spaces[first+count]) + 1
}

func (p *part) text(first, count int) []byte {
	lo, hi := p.bounds(first, count)
	return p.folded[lo:hi]
}

// Items are some items, cut into windows. Each place counts as a window, also where its text repeats.
type Items struct {
	Options
	items       []Item
	parts       []part
	firstParts  []int // of each item, and then all
	windows     int
	settings    fold.Settings // by which the parts were folded
	nucleotides bool
}

func newItems(items []Item, o Options, settings fold.Settings, nucleotides bool) (*Items, error) {
	if err := o.settle(settings); err != nil {
		return nil, err
	}
	if o.Words > 0 && settings&fold.Words == 0 {
		settings |= fold.NewWords
	}
	all := &Items{Options: o, items: items, settings: settings, nucleotides: nucleotides}
	folder := fold.NewFolder(settings)
	for i, item := range items {
		all.firstParts = append(all.firstParts, len(all.parts))
		for k, text := range item.Parts {
			p := all.cut(folder, text)
			p.item, p.index, p.first = i, k, all.windows
			all.parts = append(all.parts, p)
			all.windows += p.windows()
		}
	}
	if all.windows > maxWindows {
		return nil, fmt.Errorf("the items have %d windows, and the limit is %d; split them", all.windows, maxWindows)
	}
	all.firstParts = append(all.firstParts, len(all.parts))
	return all, nil
}

const maxWindows = 1 << 28

func (all *Items) cut(folder *fold.Folder, text []byte) part {
	p := part{given: text, folded: slices.Clip(folder.Append(nil, text))}
	if all.nucleotides {
		fold.Respell(p.folded, 'U', 'T')
	}
	p.units = len(p.folded)
	switch {
	case p.units == 0:
	case all.Words > 0:
		p.spaces = make([]int32, 0, bytes.Count(p.folded, []byte(" ")))
		for at, b := range p.folded {
			if b == ' ' {
				p.spaces = append(p.spaces, int32(at))
			}
		}
		p.units = len(p.spaces) - 1
	case all.settings&fold.Words != 0: // The spaces at its ends are no part of the text.
		p.offset, p.units = 1, p.units-2
	}
	p.width = min(p.units, all.Words+all.Bytes)
	return p
}

func (all *Items) partsOf(item int) []part {
	return all.parts[all.firstParts[item]:all.firstParts[item+1]]
}

// A Result tells how much of an item the corpus holds.
type Result struct {
	Documents      int64 // that hold a found window
	Found, Windows int
	Common         int     // the windows that MaxDocuments has left out
	Short          bool    // A part is shorter than a window, or there is no window at all.
	Share          float64 // of the item's words or bytes that lie in a found window
	Spans          []Span
	Best           Holder   // the first document of those that hold the most found windows
	Holders        []Holder // with Pairs, all that hold any, in order
}

// A Span is a stretch of found windows, by its offsets in a part as it was given.
type Span struct{ Part, Start, End int }

// A Holder is a document with the number of an item's found windows that it holds.
type Holder struct {
	Number  int64
	Name    string
	Windows int
	Passage []byte // an excerpt around them, only for the best and with Passages
}

// measure fills in what follows from which windows of an item are found.
func (all *Items) measure(r *Result, item int, folder *fold.Folder, isFound func(window int) bool) {
	covered, units := 0, 0
	for _, p := range all.partsOf(item) {
		r.Windows += p.windows()
		units += p.units
		r.Short = r.Short || p.units > 0 && p.units < all.Words+all.Bytes
		var stretches [][2]int
		for k := range p.windows() {
			if !isFound(p.first + k) {
				continue
			}
			r.Found++
			if last := len(stretches) - 1; last >= 0 && stretches[last][1] >= k {
				stretches[last][1] = k + p.width
			} else {
				stretches = append(stretches, [2]int{k, k + p.width})
			}
		}
		mapper := folder.NewMapper(p.given, p.folded)
		for _, s := range stretches {
			covered += s[1] - s[0]
			start, end := mapper.Span(p.bounds(s[0], s[1]-s[0]))
			r.Spans = append(r.Spans, Span{p.index, start, end})
		}
	}
	r.Short = r.Short || units == 0
	r.Share = float64(covered) / float64(max(units, 1))
}

// Shared returns the stretches of a passage that are windows of an item.
func (all *Items) Shared(item int, passage []byte) (spans []Span) {
	if passage == nil {
		return nil
	}
	folder := fold.NewFolder(all.settings)
	own := all.cut(folder, passage)
	var found [][2]int
	for _, p := range all.partsOf(item) {
		table := literals.NewTable(p.windows())
		for k := range p.windows() {
			table.Add(p.text(k, p.width))
		}
		for k := 0; p.width > 0 && k+p.width <= own.units; k++ {
			if table.Number(own.text(k, p.width)) >= 0 {
				found = append(found, [2]int{k, k + p.width})
			}
		}
	}
	slices.SortFunc(found, func(a, b [2]int) int { return a[0] - b[0] })
	mapper := folder.NewMapper(passage, own.folded)
	for i := 0; i < len(found); {
		lo, hi := found[i][0], found[i][1]
		for ; i < len(found) && found[i][0] <= hi; i++ {
			hi = max(hi, found[i][1])
		}
		start, end := mapper.Span(own.bounds(lo, hi-lo))
		spans = append(spans, Span{0, start, end})
	}
	return spans
}

// An excerpt has this much text before its first window, and at most this much in all.
const excerptMargin, excerptBytes = 160, 2400

// excerptBounds returns what to show of a text whose windows lie from start to end.
func excerptBounds(start, end, length int) (lo, hi int) {
	lo = max(0, start-excerptMargin)
	return lo, min(length, end+excerptMargin, lo+excerptBytes)
}
