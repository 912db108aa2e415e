package overlap

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query/literals"
)

// A Scan finds the windows of some items in documents that stream past.
//
// Neighbouring windows share nearly all their bytes, so the long ones share a filter too. It has every
// gram of the items, and the text is tested at every stride-th place. A window of at least gram+stride-1
// bytes has such a place among its first stride bytes. Short windows are looked for as plain strings.
type Scan struct {
	*Items
	texts               *literals.Table // the distinct windows
	textOf              []int32         // for each window
	owners, ownerStarts []int32         // for each text, the item of each window that has it
	grams               *literals.Grams
	stride, long        int
	longest             int
	short               *literals.Many
	shortTexts          []int32

	results []Result
	counts  []int64    // of the documents that hold each text
	waiting []*Finding // with MaxDocuments, those that may turn out to count
}

// NewScan prepares some items for documents with some folding. Text is compared by its words.
func NewScan(items []Item, o Options, settings fold.Settings, nucleotides bool) (*Scan, error) {
	if settings&fold.Sequences == 0 {
		settings |= fold.NewWords
	}
	all, err := newItems(items, o, settings, nucleotides)
	if err != nil {
		return nil, err
	}
	s := &Scan{
		Items: all, texts: literals.NewTable(all.windows), textOf: make([]int32, all.windows),
		results: make([]Result, len(items)),
	}
	size := 0
	for _, p := range all.parts {
		size += len(p.folded)
		for k := range p.windows() {
			s.textOf[p.first+k] = int32(s.texts.Add(p.text(k, p.width)))
		}
	}
	s.counts = make([]int64, len(s.texts.Strings))
	s.listOwners()
	s.prepareFilters(size)
	return s, nil
}

func (s *Scan) listOwners() {
	starts := make([]int32, len(s.counts)+2)
	for _, text := range s.textOf {
		starts[text+2]++
	}
	for text := range s.counts {
		starts[text+2] += starts[text+1]
	}
	s.owners = make([]int32, s.windows)
	for _, p := range s.parts {
		for _, text := range s.textOf[p.first:][:p.windows()] {
			s.owners[starts[text+1]] = int32(p.item)
			starts[text+1]++
		}
	}
	s.ownerStarts = starts
}

func (s *Scan) ownersOf(text int32) []int32 {
	return s.owners[s.ownerStarts[text]:s.ownerStarts[text+1]]
}

func (s *Scan) prepareFilters(size int) {
	const shortestLong, usualWordBytes = 24, 3.6
	s.long = min(max(s.Bytes, int(usualWordBytes*float64(s.Words)), shortestLong), 48)
	s.stride = s.long / 3
	gram := min(s.long-s.stride+1, literals.MaxGram)
	s.grams = literals.NewGrams(gram, size)
	var shortOnes [][]byte
	for _, p := range s.parts {
		added := 0
		for k := range p.windows() {
			lo, hi := p.bounds(k, p.width)
			if hi-lo < s.long || p.width < s.Words+s.Bytes {
				shortOnes = append(shortOnes, p.folded[lo:hi])
				continue
			}
			s.longest = max(s.longest, hi-lo)
			for added = max(added, lo); added < lo+s.stride; added++ {
				s.grams.Add(s.grams.Hash(p.folded[added:]))
			}
		}
	}
	short := literals.NewTable(len(shortOnes))
	for _, text := range shortOnes {
		if short.Add(text) == len(s.shortTexts) {
			s.shortTexts = append(s.shortTexts, int32(s.texts.Number(text)))
		}
	}
	s.short = literals.NewMany(short)
}

// A Finding is the windows that one document holds.
type Finding struct {
	Number   int64
	Name     string
	Texts    []int32          // distinct
	Passages map[int32][]byte // by item
}

// A Scanner looks into one document after another. It is not safe for concurrent use.
type Scanner struct {
	*Scan
	folded    *fold.Parts
	respelled []byte
	seen      []uint64
	hits      []hit
}

// A hit is the first place of a window's text in a document.
type hit struct {
	text     int32
	part, at int
}

// NewScanner returns working memory for one goroutine.
func (s *Scan) NewScanner() *Scanner {
	return &Scanner{Scan: s, folded: fold.NewParts(s.settings), seen: make([]uint64, len(s.counts)/64+1)}
}

// Find returns what a document holds, or nil. An error comes with the part that caused it.
func (s *Scanner) Find(parts int, part func(i int) []byte) (f *Finding, failed int, err error) {
	if failed, err := s.folded.Set(parts, part); err != nil {
		return nil, failed, err
	}
	s.hits = s.hits[:0]
	for i, text := range s.folded.Texts {
		if s.nucleotides && bytes.IndexByte(text, 'U') >= 0 {
			s.respelled = append(s.respelled[:0], text...)
			text = s.respelled
			fold.Respell(text, 'U', 'T')
		}
		s.findIn(text, i)
	}
	if len(s.hits) == 0 {
		return nil, 0, nil
	}
	f = new(Finding)
	for _, h := range s.hits {
		f.Texts = append(f.Texts, h.text)
		s.seen[h.text/64] = 0
	}
	if s.Passages {
		f.Passages = s.cutPassages(part)
	}
	return f, 0, nil
}

func (s *Scanner) findIn(text []byte, part int) {
	add := func(number int32, at int) {
		if word, bit := &s.seen[number/64], uint64(1)<<(number%64); *word&bit == 0 {
			*word |= bit
			s.hits = append(s.hits, hit{number, part, at})
		}
	}
	s.short.Each(text, func(number, at int) { add(s.shortTexts[number], at) })
	if s.longest == 0 {
		return
	}
	s.grams.Each(text, s.stride, func(at int, _ uint64) bool {
		for start := max(0, at-s.stride+1); start <= at; start++ {
			if window := s.windowAt(text[start:]); window != nil {
				if number := s.texts.Number(window); number >= 0 {
					add(int32(number), start)
				}
			}
		}
		return true
	})
}

// windowAt returns the window that a text starts with, or nil.
func (s *Scan) windowAt(text []byte) []byte {
	if s.Bytes > 0 && len(text) >= s.Bytes {
		return text[:s.Bytes]
	} else if s.Bytes > 0 || text[0] != ' ' {
		return nil
	}
	spaces := 0
	for at, b := range text[:min(len(text), s.longest)] {
		spaces += work.Bit(b == ' ')
		if spaces > s.Words {
			return text[:at+1]
		}
	}
	return nil
}

// cutPassages cuts, for each item that the document touches, the text as it was given around its windows.
func (s *Scanner) cutPassages(part func(i int) []byte) map[int32][]byte {
	type stretch struct{ part, lo, hi int }
	slices.SortFunc(s.hits, func(a, b hit) int { return cmp.Or(a.part-b.part, a.at-b.at) })
	stretches := map[int32]stretch{}
	for _, h := range s.hits {
		for _, item := range s.ownersOf(h.text) {
			own, known := stretches[item]
			if !known {
				own = stretch{h.part, h.at, 0}
			}
			if own.part == h.part {
				own.hi = max(own.hi, h.at+len(s.texts.Strings[h.text]))
			}
			stretches[item] = own
		}
	}
	passages, folder := map[int32][]byte{}, fold.NewFolder(s.settings)
	for item, own := range stretches {
		text, start, end := s.folded.Texts[own.part], own.lo, own.hi
		if s.settings&fold.Sequences == 0 {
			text = part(own.part)
			start, end = folder.NewMapper(text, s.folded.Texts[own.part]).Span(own.lo, own.hi)
		}
		lo, hi := excerptBounds(start, end, len(text))
		passages[item] = bytes.Clone(text[lo:hi])
	}
	return passages
}

// Add takes the findings, in document order.
func (s *Scan) Add(f *Finding) {
	matters := false
	for _, text := range f.Texts {
		s.counts[text]++
		matters = matters || s.isFound(text)
	}
	if s.MaxDocuments == 0 {
		s.credit(f)
	} else if matters { // Each text lets in a bounded number, so memory does not grow with the corpus.
		s.waiting = append(s.waiting, f)
	}
}

func (s *Scan) isFound(text int32) bool {
	return s.counts[text] > 0 && s.counts[text] <= cmp.Or(s.MaxDocuments, math.MaxInt64)
}

// credit counts a document for each item of which it holds a found window.
func (s *Scan) credit(f *Finding) {
	held := map[int32]int{}
	for _, text := range f.Texts {
		if s.isFound(text) {
			for _, item := range s.ownersOf(text) {
				held[item]++
			}
		}
	}
	for item, windows := range held {
		r, holder := &s.results[item], Holder{Number: f.Number, Name: f.Name, Windows: windows}
		r.Documents++
		if s.Pairs {
			r.Holders = append(r.Holders, holder)
		}
		if windows > r.Best.Windows {
			holder.Passage = f.Passages[item]
			r.Best = holder
		}
	}
}

// Results ends the scan, and returns a result for each item.
func (s *Scan) Results() []Result {
	for _, f := range s.waiting {
		s.credit(f)
	}
	folder := fold.NewFolder(s.settings)
	for item := range s.results {
		s.measure(&s.results[item], item, folder, func(window int) bool {
			text := s.textOf[window]
			s.results[item].Common += work.Bit(s.counts[text] > 0 && !s.isFound(text))
			return s.isFound(text)
		})
	}
	return s.results
}
