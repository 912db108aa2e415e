package repeats

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"unicode/utf8"

	"github.com/docfreq/docfreq/internal/job/copier"
	"github.com/docfreq/docfreq/internal/platform/snippet"
	"github.com/docfreq/docfreq/internal/query/literals"
)

// An Example is that of package corpus.
type Example struct {
	Name, EarlierName string
	Text, EarlierText []byte
	Share             float64
}

// An example is a dropped document, and the earlier one that has the most of some windows of it.
type example struct {
	copier.Entry
	start int64
	share float64

	earlier      copier.Entry
	earlierStart int64
	held         int // windows, by that one
}

// Finding the earlier documents reads all text before the last example, so those come from the first drops.
const mostExamples, examinedDrops = 20, 5000

// noteDropped keeps the documents with the lowest shares, as they are the ones to doubt.
func (f *Finder) noteDropped(e *copier.Entry, start int64, share float64) {
	if !f.Tallies || f.Summary.DroppedDocuments >= examinedDrops || total(e.Sizes) == 0 {
		return
	}
	one := &example{Entry: *e, start: start, share: share}
	f.examples = append(f.examples, one)
	slices.SortStableFunc(f.examples, func(a, b *example) int { return cmp.Compare(a.share, b.share) })
	f.examples = f.examples[:min(len(f.examples), mostExamples)]
}

// windowsOf returns some windows that are spread over a document. A part that is shorter is one.
func (f *Finder) windowsOf(one *example) (windows [][]byte, _ error) {
	const mostWindows, longest = 200, 100
	width, start := min(f.Rule.Bytes, longest), one.start
	step := max(width/2, total(one.Sizes)/mostWindows)
	for _, size := range one.Sizes {
		for at := 0; at < size && (at == 0 || at+width <= size); at += step {
			window, err := f.text.View(start+int64(at), min(width, size), &f.buffer)
			if err != nil {
				return nil, err
			}
			windows = append(windows, bytes.Clone(window))
		}
		start += int64(size)
	}
	return windows, nil
}

// findEarlier gives each example the first of the documents before it that have the most of its windows.
func (f *Finder) findEarlier() error {
	var all [][]byte
	var of []*example
	for _, one := range f.examples {
		windows, err := f.windowsOf(one)
		if err != nil {
			return err
		}
		all, of = append(all, windows...), append(of, slices.Repeat([]*example{one}, len(windows))...)
	}
	table, owners, last := literals.NewTable(len(all)), map[int][]*example{}, int64(0)
	for i, window := range all {
		number := table.Add(window)
		owners[number], last = append(owners[number], of[i]), max(last, of[i].Number)
	}
	finder := literals.NewMany(table)
	err := f.eachDocument(func(e *copier.Entry, start int64) error {
		if e.Number >= last {
			return errStopped
		}
		text, err := f.text.View(start, total(e.Sizes), &f.buffer)
		isHeld, held := map[int]bool{}, map[*example]int{}
		finder.Each(text, func(number, _ int) { isHeld[number] = true })
		for number := range isHeld {
			for _, one := range owners[number] {
				held[one]++
			}
		}
		for one, count := range held {
			if e.Number < one.Number && count > one.held {
				one.earlier, one.earlierStart, one.held = *e, start, count
			}
		}
		return err
	})
	if errors.Is(err, errStopped) {
		return nil
	}
	return err
}

func (f *Finder) describeExamples() error {
	if len(f.examples) == 0 {
		return nil
	}
	err := f.findEarlier()
	for _, one := range f.examples {
		text, fault := f.excerpt(one.start, one.Sizes)
		earlier, earlierFault := f.excerpt(one.earlierStart, one.earlier.Sizes)
		f.Summary.Examples = append(f.Summary.Examples, Example{one.Name, one.earlier.Name, text, earlier, one.share})
		err = cmp.Or(err, fault, earlierFault)
	}
	return err
}

// excerpt returns the start of a document, with an empty line between its parts.
func (f *Finder) excerpt(start int64, sizes []int) ([]byte, error) {
	const longest = 20_000
	var parts [][]byte
	for left := longest; len(sizes) > 0 && left > 0; sizes = sizes[1:] {
		text, err := f.text.View(start, min(sizes[0], left+utf8.UTFMax), &f.buffer)
		if err != nil {
			return nil, err
		}
		end, _ := snippet.Borders(text, min(len(text), left))
		parts, start, left = append(parts, bytes.Clone(text[:end])), start+int64(sizes[0]), left-sizes[0]
		if left < 0 {
			parts = append(parts, []byte("…"))
		}
	}
	return bytes.Join(parts, []byte("\n\n")), nil
}
