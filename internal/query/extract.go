package query

import (
	"math"
	"slices"

	"github.com/docfreq/docfreq/internal/index/listing"
	"github.com/docfreq/docfreq/internal/query/match"
)

// A scan's window grows, since an early match often ends it.
const firstWindow, lastWindow = 1 << 10, 1 << 18

// scan extracts a document and passes the group's occurrences to use, in order, until that
// returns false or the budget of steps runs out. A repeated term is only looked for if alone.
func (r *Run) scan(document int, g group, budget *int, use func(Occurrence) bool) error {
	longest, perByte := 0, g.byteCost()
	for _, f := range g {
		longest = max(longest, f.Matcher.(match.Ranged).Longest())
	}
	first, last := r.text.PartsOf(document)
	var inWindow []Occurrence
	for part, size := first, firstWindow; part < last; part += r.shard.Strands {
		start, end := r.text.Bounds(part)
		for lo := 0; lo < end-start; lo, size = lo+size, min(2*size, lastWindow) {
			hi := min(end-start, lo+size)
			reach := min(end-start, hi+longest-1)
			*budget -= r.shard.Strands * (scanStartCost + perByte*(reach-lo))
			if *budget < 0 || r.ctx.Err() != nil {
				return r.ctx.Err()
			}
			inWindow = inWindow[:0]
			r.matchesIn(g, start+lo, reach-lo, func(s match.Span) {
				inWindow = append(inWindow, NewOccurrence(start+lo+s.At, s.Length, s.Mismatches, false))
			})
			if r.shard.Strands == 2 { // The other strand follows, so its piece is mirrored in the separator.
				r.matchesIn(g, 2*end+1-start-reach, reach-lo, func(s match.Span) {
					inWindow = append(inWindow, NewOccurrence(start+reach-s.At-s.Length, s.Length, s.Mismatches, true))
				})
			}
			slices.Sort(inWindow)
			for _, o := range inWindow {
				if o.Position() < start+hi && !use(o) {
					return nil
				}
			}
		}
	}
	return r.ctx.Err()
}

func (r *Run) matchesIn(g group, from, length int, use func(s match.Span)) {
	r.window = slices.Grow(r.window[:0], length)[:length]
	r.text.Extract(r.window, from)
	for _, f := range g {
		if f.occurrences > 0 && (!f.repeated || len(g) == 1) {
			f.Each(r.ctx, r.window, use)
		}
	}
}

// scanEach returns those of some documents that hold a term of the group, by reading their text.
func (r *Run) scanEach(among []listing.Entry, g group, occurrences bool) (holders []listing.Entry, err error) {
	for _, e := range among {
		found := uint32(0)
		if err := r.scan(int(e.Document), g, new(math.MaxInt), func(Occurrence) bool {
			found++
			return occurrences
		}); err != nil {
			return nil, err
		}
		if found > 0 {
			if g[0].repeated {
				found = 0
			}
			holders = append(holders, listing.Entry{Document: e.Document, Occurrences: found})
		}
	}
	return holders, nil
}

// scanFromStart looks for the first results of a simple query in the first documents. It tries
// that only if evenly spread results would come much cheaper than the other way's cost, and
// gives up at that cost. Use reports whether it wants more of a document, and whether it has enough.
func (r *Run) scanFromStart(limit, results, cost int,
	use func(document int, o Occurrence) (more, enough bool)) (enough bool, err error) {
	whole := float64(r.groups[0].byteCost()*r.text.Rows + scanStartCost*r.text.Parts)
	if !r.mayScan() || 2*whole*float64(limit)/float64(results) > float64(cost) {
		return false, nil
	}
	r.explain("%q: scan from the first document for %d results", r.groups[0][0].Text, limit)
	for document := 0; document < r.text.Documents && cost >= 0 && !enough && err == nil; document++ {
		err = r.scan(document, r.groups[0], &cost, func(o Occurrence) (more bool) {
			more, enough = use(document, o)
			return more && !enough
		})
	}
	return enough, err
}

func (r *Run) firstDocuments(limit int) (entries []listing.Entry, enough bool, err error) {
	g := r.groups[0]
	if g.documents() >= r.text.Documents && len(g) == 1 && len(g[0].matches) == 1 {
		return nil, false, nil
	}
	enough, err = r.scanFromStart(limit, g.documents(), r.listCost(g),
		func(document int, _ Occurrence) (more, enough bool) {
			entries = append(entries, listing.Entry{Document: uint32(document)})
			return false, len(entries) == limit
		})
	return entries, enough, err
}

// mayScan reports whether the planner may read documents in place of listing. The matches of an
// anchored term are known already.
func (r *Run) mayScan() bool { return r.Method == Planned && !r.hasAnchored }
