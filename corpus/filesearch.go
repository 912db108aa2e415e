package corpus

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/platform/words"
	"github.com/docfreq/docfreq/internal/query"
	"github.com/docfreq/docfreq/internal/query/scan"
)

// A fileSearcher answers each batch of questions by a scan of some files.
type fileSearcher struct {
	*files
	selector *selector
	template docfreq.Query
	selected *roster

	// The first patterns' other spellings ride along in the first scan, in case they explain a zero.
	spellings [][]byte
	occurring map[string]bool
}

func (s *fileSearcher) roster() *roster            { return s.selected }
func (s *fileSearcher) letters() *fold.Letters     { return &s.sample }
func (s *fileSearcher) occurs(pattern []byte) bool { return s.occurring[string(pattern)] }

func (s *fileSearcher) plan(batch []question) (*scan.Plan, error) {
	requests := make([]query.Request, 0, len(batch))
	for _, q := range batch {
		q.Keep, q.Limit = nil, 0
		requests = append(requests, query.Spec(q.Query).Request())
	}
	s.spellings = nil
	if s.occurring == nil && !s.template.Regexp && s.job.options.Notify != nil {
		s.occurring = map[string]bool{}
		for _, q := range batch[:min(len(batch), mostAbsences)] {
			s.spellings = append(s.spellings, otherSpellings(q, s.areNucleotides() && !s.job.in.BothStrands)...)
		}
	}
	for _, spelling := range s.spellings {
		q := s.template
		q.Any, q.Keep = [][]byte{spelling}, nil
		requests = append(requests, query.Spec(q).Request())
	}
	if explain := batch[0].Explain; explain != nil {
		explain("scan the files for " + words.Plural(len(batch), "question"))
	}
	return scan.NewPlan(requests, s.settings, s.areNucleotides())
}

// A scanned batch has the hits of some documents, which are numbered from the batch's first.
type scanned struct {
	count     int64
	documents []scannedDocument
	hits      []hit
	bytes     int
}

// Bytes makes the scan pause while too many results wait.
func (b *scanned) Bytes() int { return b.bytes }

type scannedDocument struct {
	docfreq.Document
	labels    []string
	partNames []string
	hits      int
}

// A hit is all that one document has for one question. It becomes rows only as they are used.
type hit struct {
	query, group int32
	occurrences  int64
	document     *scannedDocument
	detail       *hitDetail // nil unless places are wanted
}

type hitDetail struct {
	places   []scan.Place
	excerpts []excerpt
}

// bytes returns about the memory that a hit keeps alive.
func (h *hit) bytes() int {
	const own, place, each = 48, 16, 96
	if h.detail == nil {
		return own
	}
	total := own + each + place*len(h.detail.places)
	for i := range h.detail.excerpts {
		total += each + len(h.detail.excerpts[i].lines.Text) + len(h.detail.excerpts[i].folded)
	}
	return total
}

func (s *fileSearcher) newWorker(plan *scan.Plan, w want, namesAll bool) func(*scanned, input.Document) error {
	detail := scan.NoPlaces
	if w.kind == eachMatch {
		detail = scan.AllPlaces
	} else if w.snippets {
		detail = scan.FirstPlace
	}
	scanner := plan.NewScanner(detail)
	scanner.Ctx = s.job.ctx
	return func(batch *scanned, d input.Document) error {
		before := len(batch.hits)
		count, part := partsOf(&d)
		failed, err := scanner.Scan(count, part, func(found scan.Hit) {
			h := hit{query: int32(found.Query), occurrences: found.Occurrences}
			if detail != scan.NoPlaces {
				kept := min(len(found.Places), cmp.Or(w.limit, math.MaxInt))
				h.detail = &hitDetail{places: slices.Clone(found.Places[:kept])}
			}
			if w.lines && s.settings&fold.Folds != 0 {
				h.detail.excerpts = foldedExcerptsOf(h.detail.places, &d, scanner.Text, s.settings)
			} else if w.snippets || w.lines {
				h.detail.excerpts = excerptsOf(h.detail.places, scanner.Text, w)
			}
			batch.hits = append(batch.hits, h)
			batch.bytes += h.bytes()
		})
		if err != nil {
			return refusal(&d, failed, err)
		}
		if hits := len(batch.hits) - before; hits > 0 || namesAll {
			own := scannedDocument{Document: docfreq.Document{Number: batch.count, Name: d.Name}, hits: hits}
			own.labels = slices.Clone(d.Labels)
			for i := 0; detail != scan.NoPlaces && hits > 0 && i < len(d.Parts); i++ {
				own.partNames = append(own.partNames, d.Parts[i].Name)
			}
			batch.documents = append(batch.documents, own)
		}
		batch.count++
		return nil
	}
}

// scan passes use the hits in the documents that are kept, in the order of the documents.
func (s *fileSearcher) scan(batch []question, w want, use func(hit) error) error {
	plan, err := s.plan(batch)
	if err != nil {
		return err
	}
	s.selected = new(roster)
	looksAtEach := s.selector.looksAtEach()
	worker := func() func(*scanned, input.Document) error { return s.newWorker(plan, w, looksAtEach) }
	err = readFiles(s.files, worker, func(found *scanned, before int64) error {
		rest := found.hits
		for i := range found.documents {
			d := &found.documents[i]
			d.Number += before
			d.Name = s.NameOf(d.Name, d.Number)
			own := rest[:d.hits]
			rest = rest[d.hits:]
			if err := s.useDocument(d, own, len(batch), looksAtEach, use); err != nil {
				return err
			}
		}
		return nil
	})
	if err == nil && s.passes == 1 {
		return s.selector.report()
	}
	return err
}

func (s *fileSearcher) useDocument(d *scannedDocument, hits []hit, asked int, decides bool, use func(hit) error) error {
	group := 0
	if keep := s.template.Keep; keep != nil && !keep(d.Number) {
		return nil
	}
	if decides {
		kept, value := s.selector.decide(d.Name, d.labels)
		if !kept {
			return nil
		}
		group = s.selected.add(d.Document, value, s.selector.needsNames)
	}
	for _, h := range hits {
		if int(h.query) >= asked {
			s.occurring[string(s.spellings[int(h.query)-asked])] = true
			continue
		}
		h.document, h.group = d, int32(group)
		if err := use(h); err != nil {
			return err
		}
	}
	return nil
}

func (s *fileSearcher) count(batch []question) ([]docfreq.Count, error) {
	counts := make([]docfreq.Count, len(batch))
	return counts, s.scan(batch, want{kind: eachTally}, func(h hit) error {
		counts[h.query].Documents++
		counts[h.query].Occurrences += h.occurrences
		return nil
	})
}

// rows streams the first question's rows, and keeps the others' until the scan has ended. Where those take too much
// memory, the later questions wait for a further scan.
func (s *fileSearcher) rows(batch []question, w want, use func(q int, r *row) error, end func(q int) error) error {
	for first := 0; first < len(batch); {
		k := newKeeper(len(batch)-first, w, s.IsRepeatable(), func(q int, r *row) error { return use(first+q, r) })
		if err := s.scan(batch[first:], w, k.add); err != nil && !errors.Is(err, errEnough) {
			return err
		}
		for q := range k.kept {
			if err := k.release(q); err != nil {
				return err
			}
			if err := end(first + q); err != nil {
				return err
			}
		}
		first += len(k.kept)
	}
	return nil
}
