package source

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

// planScan plans for some questions, and after them for the probes.
func (s *Source) planScan(batch []Question) (*scan.Plan, error) {
	requests := make([]query.Request, 0, len(batch)+len(s.files.probes))
	add := func(q docfreq.Query) {
		q.Keep, q.Limit = nil, 0
		requests = append(requests, query.Spec(q).Request())
	}
	for i := range batch {
		add(batch[i].Query)
	}
	for _, probe := range s.files.probes {
		add(probe)
	}
	if explain := batch[0].Explain; explain != nil {
		explain("scan the files for " + words.Plural(len(batch), "question"))
	}
	return scan.NewPlan(requests, s.files.Settings, s.AreNucleotides())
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

func (s *Source) newScanWorker(plan *scan.Plan, o RowOptions, namesAll bool) func(*scanned, input.Document) error {
	detail := scan.NoPlaces
	if o.Kind == EachMatch {
		detail = scan.AllPlaces
	} else if o.Snippets {
		detail = scan.FirstPlace
	}
	scanner := plan.NewScanner(detail)
	scanner.Ctx = s.Ctx
	return func(batch *scanned, d input.Document) error {
		before := len(batch.hits)
		count, part := PartsOf(&d)
		failed, err := scanner.Scan(count, part, func(found scan.Hit) {
			h := hit{query: int32(found.Query), occurrences: found.Occurrences}
			if detail != scan.NoPlaces {
				kept := min(len(found.Places), cmp.Or(o.Limit, math.MaxInt))
				h.detail = &hitDetail{places: slices.Clone(found.Places[:kept])}
			}
			if o.Lines && s.files.Settings&fold.Folds != 0 {
				h.detail.excerpts = foldedExcerptsOf(h.detail.places, &d, scanner.Text, s.files.Settings)
			} else if o.Snippets || o.Lines {
				h.detail.excerpts = excerptsOf(h.detail.places, scanner.Text, o)
			}
			batch.hits = append(batch.hits, h)
			batch.bytes += h.bytes()
		})
		if err != nil {
			return Refusal(&d, failed, err)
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
func (s *Source) scan(batch []Question, o RowOptions, use func(hit) error) error {
	plan, err := s.planScan(batch)
	if err != nil {
		return err
	}
	defer func() { s.files.probes = nil }()
	looksAtEach := s.selector.looksAtEach()
	worker := func() func(*scanned, input.Document) error { return s.newScanWorker(plan, o, looksAtEach) }
	err = ReadBatches(s, worker, func(found *scanned, before int64) error {
		rest := found.hits
		for i := range found.documents {
			d := &found.documents[i]
			d.Number += before
			d.Name = s.files.NameOf(d.Name, d.Number)
			own := rest[:d.hits]
			rest = rest[d.hits:]
			if err := s.useDocument(d, own, len(batch), use); err != nil {
				return err
			}
		}
		return nil
	})
	if err == nil && s.files.passes == 1 {
		return s.selector.report()
	}
	return err
}

func (s *Source) useDocument(d *scannedDocument, hits []hit, asked int, use func(hit) error) error {
	group, isKept := s.Admit(d.Document, d.labels)
	if !isKept {
		return nil
	}
	for _, h := range hits {
		if int(h.query) >= asked {
			s.files.occurring[string(s.files.probes[int(h.query)-asked].Any[0])] = true
			continue
		}
		h.document, h.group = d, int32(group)
		if err := use(h); err != nil {
			return err
		}
	}
	return nil
}

func (s *Source) countInFiles(batch []Question) ([]docfreq.Count, error) {
	counts := make([]docfreq.Count, len(batch))
	return counts, s.scan(batch, RowOptions{Kind: EachTally}, func(h hit) error {
		counts[h.query].Documents++
		counts[h.query].Occurrences += h.occurrences
		return nil
	})
}

// rows streams the first question's rows, and keeps the others' until the scan has ended. Where those take too much
// memory, the later questions wait for a further scan.
func (s *Source) rowsInFiles(batch []Question, o RowOptions, use func(q int, r *Row) error,
	end func(q int) error) error {
	for first := 0; first < len(batch); {
		buffer := newReorderBuffer(len(batch)-first, o, s.files.IsRepeatable(),
			func(q int, r *Row) error { return use(first+q, r) })
		if err := s.scan(batch[first:], o, buffer.add); err != nil && !errors.Is(err, errEnough) {
			return err
		}
		for q := range buffer.kept {
			if err := buffer.release(q); err != nil {
				return err
			}
			if err := end(first + q); err != nil {
				return err
			}
		}
		first += len(buffer.kept)
	}
	return nil
}
