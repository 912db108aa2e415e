package query

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/listing"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query/match"
)

// A Method is a way to list the documents of some rows. Each stops at the counted number.
type Method int

const (
	// Planned chooses between the others, and may scan instead.
	Planned Method = iota
	// ByLocate locates the rows in batches.
	ByLocate
	// ByLists reads the precomputed lists, and locates what they leave out.
	ByLists
)

// listRatio is the occurrences for each document from which lists are looked for. Below it a
// list would cost more bits than its rows have paid.
const listRatio = 2

// A plan is the work that lists the documents of one term.
type plan struct {
	lists []listing.List
	rest  []csa.Range
	rows  int // in rest
}

func (r *Run) plan(f *found) (p plan) {
	if r.Method == ByLists || r.Method == Planned && r.listsMayPay(f) {
		for _, rows := range f.ranges() {
			p.lists, p.rest = r.shard.Lists.Cover(rows, p.lists, p.rest)
		}
	} else {
		p.rest = f.ranges()
	}
	p.rows = csa.RowsIn(p.rest)
	return p
}

func (r *Run) listsMayPay(f *found) bool {
	if r.text.LocatesByPhi() { // Each gap between lists needs a start of its own.
		return f.occurrences >= max(4*listing.LeafRows, 4*listRatio*f.documents)
	}
	return f.occurrences >= max(listing.LeafRows, listRatio*f.documents)
}

// Costs are in steps through the text, each about one overlapped cache miss.
const (
	listBitsPerStep = 64
	// A scan has few walks to overlap, and starts at an anchor before its first byte.
	scanByteCost, scanStartCost = 2, 512
)

// locateCost prices a row at half a sample period. A long period means repetitive text, whose rows
// walk together, so the price stops rising there. By phi, a row takes about two steps, after a lone walk to the start.
func (r *Run) locateCost(rows int) int {
	if r.text.LocatesByPhi() {
		return 2*rows + min(rows, 1)*4*r.text.SamplePeriod()
	}
	return rows * (min(r.text.SamplePeriod(), 48)/2 + 2)
}

func (r *Run) listCost(g group) (steps int) {
	for _, f := range g {
		p := r.plan(f)
		steps += r.locateCost(p.rows)
		for _, list := range p.lists {
			steps += list.Bits() / listBitsPerStep
		}
	}
	return steps
}

// byteCost is what a scan pays for each byte: extracting it, and a pass for each term that occurs.
func (g group) byteCost() int {
	const literalsPerStep = 4 // A pass for a literal is that much faster than one for another kind.
	literals, others := 0, 0
	for _, f := range g {
		if _, literal := f.Matcher.(match.Literal); f.occurrences > 0 && literal {
			literals++
		} else if f.occurrences > 0 {
			others++
		}
	}
	return scanByteCost + literals/literalsPerStep + others
}

func (r *Run) scanCost(entries []listing.Entry, g group) (steps int) {
	perByte := g.byteCost()
	for _, e := range entries {
		steps += scanStartCost + len(g) + perByte*r.text.Length(int(e.Document))
	}
	return steps
}

var tallyPool = sync.Pool{New: func() any { return new(listing.Tally) }}

// isEverywhere reports whether the counter alone tells that all documents hold a term.
func (r *Run) isEverywhere(f *found) bool {
	return len(f.matches) == 1 && f.documents == r.text.Documents && r.Method == Planned
}

// rangesToList returns the rows that list locates for one term, if it need not count occurrences.
func (r *Run) rangesToList(f *found) []csa.Range {
	if r.isEverywhere(f) {
		return nil
	}
	p := r.plan(f)
	if f.documents == 1 && len(p.lists) == 0 {
		return lastRowOf(p.rest)
	}
	return p.rest
}

// lastRowOf serves where any row tells the one document. The last has the shortest walk.
func lastRowOf(ranges []csa.Range) []csa.Range {
	if len(ranges) == 0 {
		return nil
	}
	end := ranges[len(ranges)-1].Hi
	return []csa.Range{{Lo: end - 1, Hi: end}}
}

// list returns the documents that hold a term of the group.
func (r *Run) list(g group, occurrences bool) ([]listing.Entry, error) {
	enough := min(g.documents(), r.text.Documents)
	if len(g) == 1 && r.isEverywhere(g[0]) && !occurrences {
		r.explain("%q: all %d documents hold it, by the counter", g[0].Text, enough)
		entries := make([]listing.Entry, enough)
		for i := range entries {
			entries[i].Document = uint32(i)
		}
		return entries, nil
	}
	if occurrences {
		enough++
	}
	tally := tallyPool.Get().(*listing.Tally)
	tally.Reset(r.text.Documents)
	for _, f := range g {
		if f.repeated && len(g) > 1 || f.occurrences == 0 {
			continue
		}
		if err := r.tally(f, tally, enough); err != nil {
			return nil, err
		}
	}
	entries := tally.Append(nil)
	tallyPool.Put(tally) // not after a fault, which may have left it in any state
	if len(g) == 1 && g[0].repeated {
		for i := range entries {
			entries[i].Occurrences = 0
		}
	}
	return entries, nil
}

func (r *Run) tally(f *found, tally *listing.Tally, enough int) error {
	documents := r.documentCursor()
	for _, o := range f.located {
		tally.Add(uint32(documents(o)), 1)
	}
	p := r.plan(f)
	if r.Explain != nil && f.located == nil {
		r.explainPlan(f, p, enough)
	}
	for _, list := range p.lists {
		if tally.Len() < enough {
			r.shard.Lists.Read(list, tally)
		}
	}
	if tally.Len() >= enough {
		return nil
	}
	if len(f.positions) > 0 {
		r.text.ToDocuments(f.positions)
		tally.AddEach(f.positions)
		f.positions = nil
		return nil
	}
	if enough == 1 {
		p.rest = lastRowOf(p.rest)
	}
	var mu sync.Mutex
	return r.locate(p.rest, func(positions []uint32) bool {
		r.text.ToDocuments(positions)
		mu.Lock()
		defer mu.Unlock()
		tally.AddEach(positions)
		return tally.Len() < enough
	})
}

func (r *Run) explainPlan(f *found, p plan, enough int) {
	bound, stop := "", ""
	if len(f.matches) > 1 {
		bound = "at most "
	}
	if enough == f.documents {
		stop = ", and stop at that many documents"
	}
	const facts = "%q: %d occurrences in %s%d documents, %.1f in each: "
	ratio := float64(f.occurrences) / float64(f.documents)
	if len(p.lists) == 0 {
		r.explain(facts+"locate them%s", f.Text, f.occurrences, bound, f.documents, ratio, stop)
		return
	}
	r.explain(facts+"read %d precomputed lists, locate the other %d rows%s",
		f.Text, f.occurrences, bound, f.documents, ratio, len(p.lists), p.rows, stop)
}

// These are the rows that make it worth waking another core.
const taskRows, taskRowsByPhi = 1 << 12, 1 << 16

// locate finds the text positions of rows on several cores, so use must be safe for concurrent calls.
func (r *Run) locate(ranges []csa.Range, use func(positions []uint32) bool) error {
	for i := range ranges { // Damage must not make for endless tasks.
		ranges[i].Hi = min(ranges[i].Hi, uint32(r.text.Rows))
	}
	size := taskRows
	if r.text.LocatesByPhi() { // The more rows a task has, the more cache misses overlap.
		size = min(max(taskRowsByPhi, csa.RowsIn(ranges)/work.Cores(r.ctx)+1), csa.RowsByPhi)
	}
	tasks := slices.Collect(csa.Pieces(ranges, size))
	var done atomic.Bool
	return work.Share(r.ctx, len(tasks), func(task int) error {
		if !done.Load() {
			r.text.Locate(tasks[task], func(positions []uint32) bool {
				if !use(positions) {
					done.Store(true)
				}
				return !done.Load()
			})
		}
		return nil
	})
}
