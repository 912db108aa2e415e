package shard

import (
	"cmp"

	"github.com/docfreq/docfreq/internal/index/blocks"
	"github.com/docfreq/docfreq/internal/index/counter"
	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/listing"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// Options say how to build a shard.
type Options struct {
	Method       *counter.Method // nil chooses from the text
	CountOnly    bool
	SamplePeriod int
}

// A Layout says what else a build must know of its index.
type Layout struct {
	BothStrands bool
	// IsOld keeps to what format 2 has, for an index that older releases are still to read.
	IsOld bool
}

// formatSection marks a shard whose build was free to use all of format 3.
const formatSection = "format-3"

// IsOld reports whether building the shard again might make it smaller, or faster to ask.
func (shard *Shard) IsOld() bool { return !shard.CountOnly && !shard.Sections.Has(formatSection) }

// A Draft gathers the documents of one shard. The caller must Free it.
type Draft struct {
	suffix.Collection
	Names     Names // of the documents
	PartNames Names // of the parts, as they were given: one for both strands
	Digests   []Digest
	labels    []*labelDraft
	uracil    []uint32
	originals originalDraft
}

// Free empties the draft.
func (d *Draft) Free() {
	d.Collection.Free()
	*d = Draft{}
}

// sortBytes is what the text and its sort take for each symbol.
const sortBytes = 4

// Build returns the sections of a shard of at least one document, and uses up the draft. Memory is what it may take in
// all, which can limit the choice of counter.
func (d *Draft) Build(job *work.Job, options Options, layout Layout, memory int) (section.Set, error) {
	s := section.NewSet()
	if err := d.saveOriginals(job, s.Sub("original"), layout); err != nil {
		return s, err
	}
	method := options.Method
	sorted, err := d.sorted(job, method)
	if err != nil {
		return s, err
	}
	defer sorted.Free()
	text := csa.NewBuilder(sorted, d.textOptions(options, layout))
	defer text.Free()
	readers := []suffix.Reader{text.Read}
	var lists *listing.Builder
	if !options.CountOnly {
		d.saveDocuments(s)
		if !layout.IsOld {
			section.Put(s, formatSection, []byte{})
		}
		lists = listing.NewBuilder(sorted, listBudget(s, text, sorted))
		readers = []suffix.Reader{lists.Read, text.Read}
	}
	source := counter.NewSource(job, sorted)
	if err := source.Prepare(method, readers...); err != nil {
		return s, err
	}
	if lists != nil {
		lists.Save(s.Sub("lists"))
	}
	if err := text.Save(job, s.Sub("text")); err != nil {
		return s, err
	}
	chosen, err := source.Settle(method, max(1, memory-sortBytes*sorted.Len()-s.Size()))
	if err != nil {
		return s, err
	}
	if !counter.NeedsArray(method) {
		d.Collection.Free() // The counter's memory then takes the text's place.
	}
	return s, cmp.Or(chosen.Build(source, s.Sub("counter")), s.Err())
}

func (d *Draft) textOptions(options Options, layout Layout) csa.Options {
	own := csa.Options{
		Locate: !options.CountOnly || options.Method != nil && options.Method.Locates, StoreText: !options.CountOnly,
		SamplePeriod: options.SamplePeriod, Storing: blocks.Options{OnlyFrames: layout.IsOld},
	}
	// The paper's listing locates short ranges of any rows, which is what borders are worst at.
	if layout.IsOld || options.Method != nil && options.Method.Locates {
		own.Sampling = csa.Regular
	}
	if layout.BothStrands {
		own.Storing.StrandEnds = d.Ends
	}
	return own
}

func (d *Draft) sorted(job *work.Job, method *counter.Method) (*suffix.Sorted, error) {
	if counter.NeedsArray(method) {
		return suffix.Sort(job, &d.Collection)
	}
	return suffix.New(&d.Collection), nil
}

func (d *Draft) saveDocuments(s section.Set) {
	d.Names.save(s.Sub("names"))
	d.saveSpelling(s)
	d.saveLabels(s)
	d.saveDigests(s)
	if len(d.PartNames.text) > 0 {
		d.PartNames.save(s.Sub("parts"))
	}
}

// listBudget returns what the document lists may take for each row, once the first rows are known.
//
// With the names and regular samples, they should stay under 2 bits, within bounds: more gains little, and less would
// not bound a query's work. Samples at borders locate so fast that only a list for very many rows pays, and the index
// should grow with its runs alone. But where each document repeats itself, as a page's history does, a run lies in one
// document. Then even a list for few rows is short, and a run can pay for its entry.
func listBudget(s section.Set, text *csa.Builder, sorted *suffix.Sorted) func(*suffix.Window) float64 {
	const allBits, leastBits, mostBits = 1.8, 0.1, 1.4
	const bitsPerRun, bitsPerOwnRun, leastAtBorders = 1, 20, 0.01
	spent := 8*(s.Sub("names").Size()+s.Sub("parts").Size()) + text.SampleBits()
	return func(first *suffix.Window) float64 {
		atBorders, runsPerRow := text.ChoosesBorders(first)
		switch {
		case !atBorders:
			return min(max(allBits-float64(spent)/float64(sorted.Len()), leastBits), mostBits)
		case documentsRepeatThemselves(sorted, first):
			return min(max(bitsPerOwnRun*runsPerRow, leastAtBorders), mostBits)
		}
		return max(bitsPerRun*runsPerRow, leastAtBorders)
	}
}

// documentsRepeatThemselves reports whether most rows of a window have the document of the row above, beyond what
// chance would give.
func documentsRepeatThemselves(sorted *suffix.Sorted, w *suffix.Window) bool {
	const samples = 1 << 10
	same := 0
	for k := 0; k < samples && len(w.Rows) > 1; k++ {
		pair := w.Rows[k*(len(w.Rows)-1)/samples:]
		same += work.Bit(sorted.Document(int(pair[0].Position())) == sorted.Document(int(pair[1].Position())))
	}
	return same-samples/sorted.Documents() > samples/2
}
