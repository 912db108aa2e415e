package cli

import (
	"bytes"
	"cmp"
	"errors"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/snippet"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/query"
	"github.com/docfreq/docfreq/internal/query/match"
	"github.com/docfreq/docfreq/internal/query/scan"
)

// A fileCorpus answers each batch of questions by one scan of some files.
type fileCorpus struct {
	*files
	template docfreq.Query
	selected *roster
	// The first patterns' other spellings ride along in the first scan, in case they explain a zero.
	spellings [][]byte
	occurring map[string]bool
}

func (c *fileCorpus) info() docfreq.Info {
	const mostUnpacked = 10 // times the size on disk; this only sets the width of columns
	return docfreq.Info{
		TextBytes: mostUnpacked * c.BytesListed, Fold: docfreq.Fold(c.settings & fold.Folds),
		Sequences: c.settings&fold.Sequences != 0, BothStrands: c.settings&fold.BothStrands != 0,
	}
}

func (c *fileCorpus) roster() *roster            { return c.selected }
func (c *fileCorpus) letters() *fold.Letters     { return &c.sample }
func (c *fileCorpus) occurs(pattern []byte) bool { return c.occurring[string(pattern)] }

func (c *fileCorpus) plan(batch []question) (*scan.Plan, error) {
	requests := make([]query.Request, 0, len(batch))
	add := func(q docfreq.Query) {
		options := match.Options{
			IgnoreCase: q.IgnoreCase, IUPAC: q.IUPAC, Regexp: q.Regexp, WholeWords: q.WholeWords,
			Mismatches: q.Mismatches,
		}
		requests = append(requests, query.Request{Any: q.Any, All: q.All, Not: q.Not, Options: options})
	}
	for _, q := range batch {
		add(q.Query)
	}
	c.spellings = nil
	if c.occurring == nil && !c.template.Regexp && c.template.Mismatches == 0 {
		c.occurring = map[string]bool{}
		for _, q := range batch[:min(len(batch), mostZeros)] {
			c.spellings = append(c.spellings, otherSpellings(q.Any[0], c.areNucleotides() && !c.info().BothStrands)...)
		}
	}
	for _, spelling := range c.spellings {
		q := c.template
		q.Any = [][]byte{spelling}
		add(q)
	}
	if explain := batch[0].Explain; explain != nil {
		explain("scan the files for " + plural(len(batch), "question"))
	}
	return scan.NewPlan(requests, c.settings, c.areNucleotides())
}

func (c *fileCorpus) count(batch []question) ([]docfreq.Count, error) {
	counts := make([]docfreq.Count, len(batch))
	if c.selection.looksAtEach() {
		return counts, c.rows(batch, want{kind: eachTally}, func(q int, r *row) error {
			counts[q].Documents++
			counts[q].Occurrences += r.occurrences
			return nil
		}, func(int) error { return nil })
	}
	plan, err := c.plan(batch)
	if err != nil {
		return nil, err
	}
	type tally struct{ query, occurrences int64 }
	return counts, readFiles(c.files, func() func(*[]tally, input.Document) error {
		scanner := plan.NewScanner(scan.NoPlaces)
		return func(tallies *[]tally, d input.Document) error {
			return scanDocument(scanner, d, func(hit scan.Hit) {
				*tallies = append(*tallies, tally{int64(hit.Query), hit.Occurrences})
			})
		}
	}, func(tallies *[]tally, _ int64) error {
		for _, t := range *tallies {
			if !c.isSpelling(int(t.query), len(batch)) {
				counts[t.query].Documents++
				counts[t.query].Occurrences += t.occurrences
			}
		}
		return nil
	})
}

// isSpelling notes a hit of a query past those that were asked.
func (c *fileCorpus) isSpelling(q, asked int) bool {
	if q >= asked {
		c.occurring[string(c.spellings[q-asked])] = true
	}
	return q >= asked
}

func scanDocument(scanner *scan.Scanner, d input.Document, use func(scan.Hit)) error {
	if failed, err := scanner.Scan(len(d.Parts), func(i int) []byte { return d.Parts[i].Text }, use); err != nil {
		return refusal(d, failed, err)
	}
	return nil
}

// A foundRow is a row in a form that is small where no text is shown.
type foundRow struct {
	query, group int32
	occurrences  int64
	document     *docfreq.Document
	detail       *row // its match and text, if those are wanted
}

// A scanned batch has the rows of some documents, which are numbered from the batch's first.
type scanned struct {
	count     int64
	documents []scannedDocument
}

type scannedDocument struct {
	*docfreq.Document
	labels []string
	rows   []foundRow
}

func (c *fileCorpus) newWorker(plan *scan.Plan, w want) func(*scanned, input.Document) error {
	detail := scan.NoPlaces
	if w.kind == eachMatch {
		detail = scan.AllPlaces
	} else if w.snippets {
		detail = scan.FirstPlace
	}
	scanner := plan.NewScanner(detail)
	return func(batch *scanned, d input.Document) error {
		var rows []foundRow
		err := scanDocument(scanner, d, func(hit scan.Hit) {
			found := foundRow{query: int32(hit.Query), occurrences: hit.Occurrences}
			if detail == scan.NoPlaces {
				rows = append(rows, found)
			}
			var lines snippet.Lines
			for k, place := range hit.Places[:min(len(hit.Places), cmp.Or(w.limit, len(hit.Places)))] {
				if k == 0 || place.Part != hit.Places[k-1].Part {
					lines = snippet.Lines{Text: scanner.Text(place.Part)}
				}
				found.detail = detailOf(place, d, &lines, w)
				rows = append(rows, found)
			}
		})
		if rows != nil || c.selection.looksAtEach() {
			batch.documents = append(batch.documents, scannedDocument{
				&docfreq.Document{Number: batch.count, Name: d.Name}, slices.Clone(d.Labels), rows,
			})
		}
		batch.count++
		return err
	}
}

func detailOf(place scan.Place, d input.Document, lines *snippet.Lines, w want) *row {
	r := &row{Match: docfreq.Match{
		Part: place.Part, PartName: d.Parts[place.Part].Name, Offset: int64(place.Position()),
		Length:  int64(place.Length()),
		Reverse: place.Reverse(), Mismatches: place.Mismatches(),
	}}
	if w.snippets {
		s := snippet.Around(lines.Text, place.Position(), place.Position()+place.Length(), w.margin)
		r.snippet = snippet.Snippet{
			Before: bytes.Clone(s.Before), Match: bytes.Clone(s.Match), After: bytes.Clone(s.After),
		}
	}
	if w.lines {
		r.line = lines.At(place.Position())
		r.line.Text = bytes.Clone(r.line.Text)
	}
	return r
}

// rows streams the first question's rows, and keeps the others' until the scan has ended.
func (c *fileCorpus) rows(batch []question, w want, use func(q int, r *row) error, end func(q int) error) error {
	plan, err := c.plan(batch)
	if err != nil {
		return err
	}
	c.selected = new(roster)
	keeper := rowKeeper{want: w, use: use, kept: make([][]foundRow, len(batch)), taken: make([]int, len(batch))}
	worker := func() func(*scanned, input.Document) error { return c.newWorker(plan, w) }
	err = readFiles(c.files, worker, func(found *scanned, before int64) error {
		for _, d := range found.documents {
			d.Number += before
			d.Name = c.NameOf(d.Name, d.Number)
			kept, value := c.selection.decide(d.Name, d.labels)
			if !kept {
				continue
			}
			group := c.selected.add(*d.Document, value, c.selection.named)
			for _, r := range d.rows {
				r.document, r.group = d.Document, int32(group)
				if c.isSpelling(int(r.query), len(batch)) {
					continue
				}
				if err := keeper.add(r); err != nil {
					return err
				}
			}
		}
		return nil
	})
	if err == nil && c.passes == 1 && c.selection.looksAtEach() {
		err = c.selection.report(c.app)
	}
	if errors.Is(err, errEnough) {
		err = nil
	}
	for q := 0; err == nil && q < len(batch); q++ {
		if err = keeper.release(q); err == nil {
			err = end(q)
		}
	}
	return err
}

// A rowKeeper puts the rows of a scan, which come by document, in the order of their questions.
type rowKeeper struct {
	want
	use   func(q int, r *row) error
	kept  [][]foundRow
	taken []int
	plain row
}

func (k *rowKeeper) add(r foundRow) error {
	k.taken[r.query]++
	switch {
	case k.kind == bestDocuments:
		k.kept[r.query] = append(k.kept[r.query], r)
		if k.limit > 0 && len(k.kept[r.query]) > 2*k.limit {
			k.keepBest(int(r.query))
		}
	case k.limit > 0 && k.taken[r.query] > k.limit:
	case r.query > 0:
		k.kept[r.query] = append(k.kept[r.query], r)
	default:
		if err := k.pass(r); err != nil || len(k.kept) > 1 || k.taken[0] != k.limit {
			return err
		}
		return errEnough
	}
	return nil
}

func (k *rowKeeper) keepBest(q int) {
	slices.SortStableFunc(k.kept[q], func(a, b foundRow) int { return cmp.Compare(b.occurrences, a.occurrences) })
	k.kept[q] = k.kept[q][:min(len(k.kept[q]), cmp.Or(k.limit, len(k.kept[q])))]
}

func (k *rowKeeper) pass(found foundRow) error {
	r := found.detail
	if r == nil {
		r = &k.plain
	}
	r.Document, r.occurrences, r.group = *found.document, found.occurrences, int(found.group)
	return k.use(int(found.query), r)
}

func (k *rowKeeper) release(q int) error {
	if k.kind == bestDocuments {
		k.keepBest(q)
	}
	for _, r := range k.kept[q] {
		if err := k.pass(r); err != nil {
			return err
		}
	}
	k.kept[q] = nil
	return nil
}
