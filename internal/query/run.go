package query

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/index/listing"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/query/match"
)

// found is a term with its rows in one shard.
type found struct {
	*Term
	matches     []kernel.Match // none is empty
	mismatches  []uint8        // of each match, or nil
	located     []Occurrence   // An anchored term has these in place of rows.
	positions   []uint32       // of the rows that its run will locate, if that has been done ahead
	occurrences int
	// documents is exact for up to one match, and otherwise a bound from above.
	documents int
	repeated  bool // its occurrences count under an earlier term
}

func (f *found) ranges() []csa.Range {
	ranges := make([]csa.Range, len(f.matches))
	for i, m := range f.matches {
		ranges[i] = csa.Range{Lo: m.Lo, Hi: m.Hi}
	}
	return ranges
}

// A group is terms of which a document must hold one.
type group []*found

func (g group) documents() (bound int) {
	for _, f := range g {
		bound += f.documents
	}
	return bound
}

// A Run is a query in one shard. It is not safe for concurrent use.
type Run struct {
	*Query
	ctx    context.Context
	shard  *shard.Shard
	text   *csa.Index
	groups []group // the rarest first
	not    group
	window []byte // for scans

	hasAnchored bool
	keep        func(document int) bool // nil keeps all
}

// Start finds and counts the terms. Any and All may not both be empty.
func Start(ctx context.Context, s *shard.Shard, q *Query) (r *Run, err error) {
	r = &Run{Query: q, ctx: ctx, shard: s, text: s.Text}
	all, err := r.find(slices.Concat(q.Any, q.All, q.Not))
	if err != nil {
		return nil, err
	}
	positive := len(q.Any) + len(q.All)
	if positive > 1 {
		seen := termSet{}
		for _, f := range all[:positive] {
			f.repeated = !seen.add(*f.Term)
		}
	}
	if len(q.Any) > 0 {
		r.groups = append(r.groups, all[:len(q.Any)])
	}
	for i := len(q.Any); i < positive; i++ {
		r.groups = append(r.groups, all[i:i+1])
	}
	slices.SortStableFunc(r.groups, func(a, b group) int { return cmp.Compare(a.documents(), b.documents()) })
	r.not = all[positive:]
	return r, nil
}

func (r *Run) find(terms []Term) (all group, err error) {
	scratch := shard.GetScratch()
	defer scratch.Release()
	for i := range terms {
		if err := r.ctx.Err(); err != nil {
			return nil, err
		}
		f := &found{Term: &terms[i]}
		if anchored, ok := f.Matcher.(match.Anchored); ok {
			r.hasAnchored = true
			err = r.findAnchored(f, anchored, scratch)
		} else {
			err = r.findRanged(f, scratch)
		}
		if err == nil && r.request.Circular {
			err = r.closeCircles(f)
		}
		if err != nil {
			return nil, err
		}
		all = append(all, f)
	}
	return all, nil
}

func (r *Run) findRanged(f *found, scratch *shard.Scratch) error {
	rows, err := f.Matcher.(match.Ranged).Rows(r.text, &scratch.Searcher)
	f.matches, f.mismatches = rows.Matches, rows.Mismatches
	for batch := range slices.Chunk(f.matches, shard.Batch) {
		for k, documents := range r.shard.CountMatches(scratch, batch) {
			f.documents += int(documents)
			f.occurrences += int(batch[k].Hi - batch[k].Lo)
		}
	}
	f.documents = min(f.documents, r.text.Documents)
	return err
}

func (r *Run) explain(format string, args ...any) {
	if r.Explain != nil {
		r.Explain(fmt.Sprintf(format, args...))
	}
}

// isSimple reports whether a document matches as soon as it holds any positive term.
func (r *Run) isSimple() bool { return len(r.groups) == 1 && r.not.documents() == 0 && r.keep == nil }

// Count returns the matching documents and the occurrences of the positive terms in them.
func (r *Run) Count() (documents, occurrences int, err error) {
	if !r.isSimple() {
		entries, err := r.Documents(true, 0)
		for _, e := range entries {
			occurrences += int(e.Occurrences)
		}
		return len(entries), occurrences, err
	}
	matches := 0
	for _, f := range r.groups[0] {
		if !f.repeated {
			matches += len(f.matches)
			documents += f.documents
			occurrences += f.occurrences
		}
	}
	if matches <= 1 && !r.hasAnchored {
		r.explain("%d documents and %d occurrences, from the counter", documents, occurrences)
		return documents, occurrences, nil
	}
	if r.shard.CountOnly {
		return 0, 0, index.ErrCountOnly
	}
	entries, err := r.Documents(false, 0)
	return len(entries), occurrences, err
}

// Documents returns the matching documents in order: all, or with a limit above 0 the first.
// Their occurrences are right only if asked for.
func (r *Run) Documents(occurrences bool, limit int) (entries []listing.Entry, err error) {
	if r.groups[0].documents() == 0 {
		return nil, nil
	}
	if limit > 0 && !occurrences && r.isSimple() {
		if entries, enough, err := r.firstDocuments(limit); enough || err != nil {
			return entries, err
		}
	}
	if entries, err = r.list(r.groups[0], occurrences); err != nil {
		return nil, err
	}
	if r.keep != nil {
		entries = slices.DeleteFunc(entries, func(e listing.Entry) bool { return !r.keep(int(e.Document)) })
	}
	for _, g := range r.groups[1:] {
		if entries, err = r.filter(entries, g, true, occurrences); err != nil {
			return nil, err
		}
	}
	entries, err = r.filter(entries, r.not, false, false)
	if limit > 0 && len(entries) > limit {
		entries = entries[:limit]
	}
	return entries, err
}

// filter keeps the entries that hold a term of the group, or those that hold none.
func (r *Run) filter(entries []listing.Entry, g group, holding, occurrences bool) (kept []listing.Entry, err error) {
	if len(entries) == 0 || !holding && g.documents() == 0 {
		return entries, nil
	}
	var holders []listing.Entry
	if !r.hasAnchored && r.scanCost(entries, g) < r.listCost(g) {
		r.explain("%q: scan the %d documents that are left", g[0].Text, len(entries))
		holders, err = r.scanEach(entries, g, occurrences)
	} else {
		holders, err = r.list(g, occurrences)
	}
	kept = entries[:0]
	for _, e := range entries {
		for len(holders) > 0 && holders[0].Document < e.Document {
			holders = holders[1:]
		}
		held := len(holders) > 0 && holders[0].Document == e.Document
		if held {
			e.Occurrences += holders[0].Occurrences
		}
		if held == holding {
			kept = append(kept, e)
		}
	}
	return kept, err
}
