package overlap

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query"
	"github.com/docfreq/docfreq/internal/query/match"
)

// An indexSearch finds the windows of some items in an index, under the index's own folding.
//
// Nearly all windows are absent, and a backward search for one dies after a few words. So it first counts
// probes of half a window, spaced such that every window holds one. An absent probe rules out all the
// windows that hold it, and only the others are counted in full.
type indexSearch struct {
	*Items
	ctx      context.Context
	x        *index.Index
	folder   *fold.Folder
	compiler query.Compiler
}

// OnIndex returns a result for each item. On a count-only index, Documents is -1 and there are no holders.
func OnIndex(ctx context.Context, x *index.Index, items []Item, o Options) (*Items, []Result, error) {
	if x.CountOnly && (o.Pairs || o.Passages || o.Keep != nil) {
		return nil, nil, index.ErrCountOnly
	}
	all, err := newItems(items, o, x.Fold, false)
	if err != nil {
		return nil, nil, err
	}
	nucleotides, err := x.HoldsNucleotides()
	if err != nil {
		return nil, nil, err
	}
	const taskItems, mostWindows = 128, 1 << 13
	results := make([]Result, len(items))
	return all, results, work.Share(ctx, (len(items)+taskItems-1)/taskItems, func(task int) error {
		s := &indexSearch{all, ctx, x, fold.NewFolder(all.settings), query.NewCompiler(x.Fold, nucleotides)}
		lo, hi := task*taskItems, min(len(items), (task+1)*taskItems)
		for lo < hi { // Long items come a few at a time, which bounds the memory.
			end := lo + 1
			for end < hi && all.windowsOf(lo, end) < mostWindows {
				end++
			}
			present, err := s.presentWindows(all.parts[all.firstParts[lo]:all.firstParts[end]])
			for ; err == nil && lo < end; lo++ {
				own := all.windowsOf(lo, lo+1)
				err = s.finish(&results[lo], lo, present[:own])
				present = present[own:]
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// windowsOf counts those of the items [lo, hi).
func (all *Items) windowsOf(lo, hi int) int {
	parts := all.parts[all.firstParts[lo]:all.firstParts[hi]]
	if len(parts) == 0 {
		return 0
	}
	last := &parts[len(parts)-1]
	return last.first + last.windows() - parts[0].first
}

// asGiven reports whether the index keeps what lies between words, so that windows must keep it too.
func (s *indexSearch) asGiven() bool { return s.Words > 0 && s.x.Fold&fold.Words == 0 }

// pattern returns the text to ask the index for, for some units of a part.
func (s *indexSearch) pattern(p *part, first, count int) []byte {
	if !s.asGiven() {
		return p.text(first, count)
	}
	if p.words == nil {
		mapper := s.folder.NewMapper(p.given, p.folded)
		for word := range p.units {
			start, end := mapper.Span(p.bounds(word, 1))
			p.words = append(p.words, [2]int{start, end})
		}
	}
	return p.given[p.words[first][0]:p.words[first+count-1][1]]
}

func (s *indexSearch) count(patterns [][]byte) ([]index.Count, error) {
	counts := make([]index.Count, len(patterns))
	for lo := 0; lo < len(patterns); lo += shard.Batch {
		hi := min(len(patterns), lo+shard.Batch)
		count := query.CountLiterals[index.Count]
		if s.isFolded() {
			count = func(_ context.Context, x *index.Index, patterns [][]byte, counts []index.Count) error {
				return index.CountFolded(x, patterns, counts)
			}
		}
		if err := count(s.ctx, s.x, patterns[lo:hi], counts[lo:hi]); err != nil {
			return nil, err
		}
	}
	return counts, nil
}

// isFolded reports whether the patterns are pieces of folded words, which must not be folded again.
func (s *indexSearch) isFolded() bool { return s.x.Fold&fold.Words != 0 }

type presence struct {
	pattern   []byte
	documents int64
	follows   bool // The window before it has the same documents.
}

// presentWindows returns how each window of some parts occurs.
func (s *indexSearch) presentWindows(parts []part) ([]presence, error) {
	if len(parts) == 0 {
		return nil, nil
	}
	type probe struct {
		part   *part
		lo, hi int // the windows that it decides on
	}
	var probes []probe
	var patterns [][]byte
	for i := range parts {
		p := &parts[i]
		stride := p.width/2 + 1
		if s.Bytes > 0 { // DNA needs longer probes.
			stride = p.width/3 + 1
		}
		for lo := 0; lo < p.windows(); lo += stride {
			hi := min(p.windows(), lo+stride)
			probes = append(probes, probe{p, lo, hi})
			patterns = append(patterns, s.pattern(p, hi-1, lo+p.width-(hi-1)))
		}
	}
	counts, err := s.count(patterns)
	var windows []int
	patterns = nil
	for i, count := range counts {
		for k := probes[i].lo; count.Documents > 0 && k < probes[i].hi; k++ {
			p := probes[i].part
			windows, patterns = append(windows, p.first+k), append(patterns, s.pattern(p, k, p.width))
		}
	}
	if err == nil {
		counts, err = s.count(patterns)
	}
	if err != nil {
		return nil, err
	}
	present := make([]presence, parts[len(parts)-1].first+parts[len(parts)-1].windows()-parts[0].first)
	for i, count := range counts {
		present[windows[i]-parts[0].first] = presence{pattern: patterns[i], documents: count.Documents}
	}
	return present, s.linkNeighbours(parts, present)
}

// linkNeighbours finds the windows that need no listing.
func (s *indexSearch) linkNeighbours(parts []part, present []presence) error {
	if s.x.CountOnly || s.asGiven() { // Counts know nothing of the borders of words.
		return nil
	}
	for i := range parts {
		p := &parts[i]
		own := present[p.first-parts[0].first:][:p.windows()]
		follows, err := query.LinkWindows(lists.Map(own, func(w presence) int64 { return w.documents }),
			func(lo, hi int) []byte { return s.pattern(p, lo, p.width+hi-lo-1) }, s.count)
		if err != nil {
			return err
		}
		for k := range own {
			own[k].follows = follows[k]
		}
	}
	return nil
}

func (s *indexSearch) compile(patterns ...[]byte) (*query.Query, error) {
	options := match.Options{WholeWords: s.asGiven(), UnderscoreSplits: s.asGiven()}
	return s.compiler.Compile(query.Request{Any: patterns, Options: options, Folded: s.isFolded(), Keep: s.Keep})
}

// finish lists the documents of an item's windows, and works out its result.
func (s *indexSearch) finish(r *Result, item int, present []presence) error {
	most, found, held := cmp.Or(s.MaxDocuments, math.MaxInt64), make([]bool, len(present)), map[int64]int{}
	var wanted [][2]int // windows in a row that have the same documents
	for lo, hi := 0, 1; lo < len(present); hi++ {
		if hi < len(present) && present[hi].follows {
			continue
		}
		if documents := present[lo].documents; documents > most && (!s.asGiven() && s.Keep == nil || s.x.CountOnly) {
			r.Common += hi - lo
		} else if documents > 0 {
			wanted = append(wanted, [2]int{lo, hi})
		}
		lo = hi
	}
	var patterns [][]byte
	firsts := lists.Map(wanted, func(windows [2]int) []byte { return present[windows[0]].pattern })
	err := s.listEach(firsts, func(i int, holders []int64) {
		lo, hi := wanted[i][0], wanted[i][1]
		if !s.x.CountOnly && (len(holders) == 0 || int64(len(holders)) > most) {
			r.Common += min(len(holders), 1) * (hi - lo)
			return
		}
		for window := lo; window < hi; window++ {
			found[window], patterns = true, append(patterns, present[window].pattern)
		}
		for _, number := range holders {
			held[number] += hi - lo
		}
	})
	if err != nil {
		return err
	}
	s.measure(r, item, s.folder, func(window int) bool { return found[window-s.partsOf(item)[0].first] })
	if s.x.CountOnly {
		r.Documents = -1
		return nil
	}
	return s.addHolders(r, held, patterns)
}

// listEach passes use the documents of each pattern in turn, or none in a count-only index.
func (s *indexSearch) listEach(patterns [][]byte, use func(i int, numbers []int64)) (err error) {
	if s.x.CountOnly {
		for i := range patterns {
			use(i, nil)
		}
		return nil
	}
	queries := make([]*query.Query, len(patterns))
	for i, pattern := range patterns {
		if queries[i], err = s.compile(pattern); err != nil {
			return err
		}
	}
	return query.NumbersOfEach(s.ctx, s.x, queries, use)
}

func (s *indexSearch) addHolders(r *Result, held map[int64]int, patterns [][]byte) (err error) {
	r.Documents = int64(len(held))
	for _, number := range slices.Sorted(maps.Keys(held)) {
		holder := Holder{Number: number, Windows: held[number]}
		if s.Pairs || holder.Windows > r.Best.Windows {
			if holder.Name, err = s.x.Name(number); err != nil {
				return err
			}
		}
		if s.Pairs {
			r.Holders = append(r.Holders, holder)
		}
		if holder.Windows > r.Best.Windows {
			r.Best = holder
		}
	}
	if s.Passages && len(held) > 0 {
		r.Best.Passage, err = s.passage(r.Best.Number, patterns)
	}
	return err
}

// passage extracts the text of a document from the first of some windows on.
func (s *indexSearch) passage(number int64, patterns [][]byte) ([]byte, error) {
	q, err := s.compile(patterns...)
	if err != nil {
		return nil, err
	}
	firsts, err := q.LocateFirst(s.ctx, s.x, []int64{number})
	if err != nil {
		return nil, err
	}
	m := firsts[number]
	length := int(m.Length) + len(patterns)*int(m.Length)/(s.Words+s.Bytes) // Each further window adds a unit.
	lo, hi := excerptBounds(int(m.Offset), int(m.Offset)+length, math.MaxInt)
	return s.x.Extract(s.ctx, number, m.Part, int64(lo), int64(hi))
}
