package corpus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/platform/words"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query/overlap"
)

// An OverlapRequest asks how much of some test items a corpus holds.
type OverlapRequest struct {
	// The items are Items, and then those of Patterns.
	Items []docfreq.Item
	Patterns
	Selection
	docfreq.OverlapOptions
	// MinShare is how much of an item must be found for it to pass.
	MinShare float64
}

// ErrNoItems refuses an audit that would look for nothing, and so would call any corpus clean.
var ErrNoItems = errors.New("there are no test items; check the file, and its --pattern-text")

// Overlaps are the answer to an OverlapRequest.
type Overlaps struct {
	Items     []Overlap
	Documents int64  // in the corpus
	Window    string // in words, such as "a window of 13 words"
}

// An Overlap tells how much of one item the corpus holds.
type Overlap struct {
	docfreq.Item
	docfreq.Overlap
	Passes bool // It has a found window, and at least MinShare.
}

// Overlap cuts each item into windows, and finds those. With [ErrUnread] it still returns its answer.
func (c *Corpus) Overlap(ctx context.Context, r OverlapRequest) (*Overlaps, error) {
	o := &overlapping{audit: audit{job: c.newJudgingJob(ctx)}, OverlapRequest: r}
	if err := o.prepare(false); err != nil {
		return nil, err
	}
	if err := o.find(); err != nil {
		return nil, err
	}
	return &o.answer, o.result(nil)
}

// An overlapping is one run of Overlap or Clean.
type overlapping struct {
	audit
	OverlapRequest
	items   []docfreq.Item
	task    overlapTask
	scan    *overlap.Scan
	records map[int64]input.Record // of the documents that hold a window, if they are wanted
	answer  Overlaps
}

// prepare checks the request, reads the items, and lists the files.
func (o *overlapping) prepare(willCopy bool) (err error) {
	if !(o.MinShare >= 0 && o.MinShare <= 1) {
		return errors.New("--min-share must be from 0 to 1")
	}
	if err := o.checkWhole(); err != nil {
		return err
	}
	if o.items, err = o.readItems(o.Patterns); err != nil {
		return err
	}
	o.items = slices.Concat(o.Items, o.items)
	if len(o.items) == 0 {
		return ErrNoItems
	}
	if o.selector, err = o.newSelector(o.Selection, false); err != nil {
		return err
	}
	if o.index != nil {
		return o.beginOnIndex()
	}
	reading := auditOptions{Labels: o.selector.own, ForSequences: areSequences(o.items), ChecksNulls: willCopy}
	o.task = overlapTask{reading, o.items, o.Words, o.Bytes, o.Passages, o.selector.looksAtEach()}
	o.files, err = o.openAudit(reading, !willCopy)
	return err
}

func (o *overlapping) find() error {
	find := o.findInFiles
	if o.index != nil {
		find = o.findInIndex
	}
	results, err := find()
	if err != nil {
		return err
	}
	o.answer = Overlaps{Documents: o.total, Window: o.windowText()}
	for i, found := range results {
		o.answer.Items = append(o.answer.Items,
			Overlap{o.items[i], found, found.Found > 0 && found.Share >= o.MinShare})
	}
	letters := o.lettersOf(o.files)
	o.warnOfOneStrand(o.Info(), letters)
	o.warnOfItems(o.Info(), letters, o.items)
	o.sumUp()
	return nil
}

func (o *overlapping) findInIndex() ([]docfreq.Overlap, error) {
	selected, err := o.newIndexSearcher(o.index, o.selector, docfreq.Query{Keep: o.Keep})
	if err != nil {
		return nil, err
	}
	info := o.Info()
	if info.Fold&docfreq.FoldWords == 0 && !info.Sequences {
		o.notify(Warning, "%s compares under its own folding (%s), so a changed comma hides a copy; "+
			"for what files would give, build it with --fold words",
			o.String(), cmp.Or(strings.Join(fold.Settings(info.Fold).Names(), ","), "none"))
	}
	o.Keep, o.total = selected.template.Keep, info.Documents
	return o.index.Overlap(o.ctx, o.items, o.OverlapOptions)
}

func (o *overlapping) findInFiles() (results []docfreq.Overlap, err error) {
	if o.scan, err = newOverlapScan(o.files, o.items, o.OverlapOptions); err != nil {
		return nil, err
	}
	err = runAudit(&o.audit, "overlap", o.task, overlapJudges(o.scan), func(v *verdict[overlap.Finding], _ string) {
		if v.Finding == nil {
			return
		}
		v.Finding.Number, v.Finding.Name = v.Number, v.Name
		o.scan.Add(v.Finding)
		if o.records != nil {
			o.records[v.Number] = v.Record
		}
	})
	for item, r := range o.scan.Results() {
		results = append(results, publicOverlap(r, o.scan.Shared(item, r.Best.Passage)))
	}
	return results, err
}

// publicOverlap gives the result of a scan the form in which an index gives it.
func publicOverlap(r overlap.Result, shared []overlap.Span) docfreq.Overlap {
	holderOf := func(h overlap.Holder) docfreq.Holder {
		return docfreq.Holder{Document: docfreq.Document{Number: h.Number, Name: h.Name}, Windows: h.Windows}
	}
	spanOf := func(s overlap.Span) docfreq.Span { return docfreq.Span(s) }
	return docfreq.Overlap{
		Documents: r.Documents, Found: r.Found, Windows: r.Windows, Common: r.Common, Short: r.Short, Share: r.Share,
		Spans: convertAll(r.Spans, spanOf), Best: holderOf(r.Best), Holders: convertAll(r.Holders, holderOf),
		Passage: r.Best.Passage, PassageSpans: convertAll(shared, spanOf),
	}
}

func convertAll[From, To any](list []From, convert func(From) To) (converted []To) {
	for _, one := range list {
		converted = append(converted, convert(one))
	}
	return converted
}

func newOverlapScan(f *files, items []docfreq.Item, options docfreq.OverlapOptions) (*overlap.Scan, error) {
	converted := convertAll(items, func(item docfreq.Item) overlap.Item { return overlap.Item(item) })
	return overlap.NewScan(converted, overlap.Options(options), f.settings, f.areNucleotides())
}

func overlapJudges(scan *overlap.Scan) func() judge[overlap.Finding] {
	return func() judge[overlap.Finding] {
		scanner := scan.NewScanner()
		return func(d *input.Document) (*overlap.Finding, error) {
			finding, failed, err := scanner.Find(partsOf(d))
			if err != nil {
				return nil, refusal(d, failed, err)
			}
			return finding, nil
		}
	}
}

func (o *overlapping) windowText() string {
	switch {
	case o.Bytes > 0 || o.Words == 0 && o.Info().Sequences:
		return "a window of " + words.Plural(cmp.Or(o.Bytes, overlap.DefaultBytes), "byte")
	default:
		return "a window of " + words.Plural(cmp.Or(o.Words, overlap.DefaultWords), "word")
	}
}

// sumUp also warns of the items whose answers would mislead.
func (o *overlapping) sumUp() {
	var touched, passing int
	var short, hidden []string
	for _, item := range o.answer.Items {
		touched, passing = touched+min(item.Found, 1), passing+work.Bit(item.Passes)
		if item.Short {
			short = append(short, item.Name)
		}
		if item.Common > 0 && !item.Passes {
			hidden = append(hidden, item.Name)
		}
	}
	if short != nil {
		o.notify(Warning, "%s shorter than %s (first: %s); such text is matched whole, and may match by chance, "+
			"which docfreq leaks guards against", itemsAre(len(short)), o.answer.Window, short[0])
	}
	if hidden != nil {
		o.notify(Warning, "%s not counted, as more than --max-documents %d hold the text (first: %s); "+
			"that may be boilerplate, or a leak with many copies", itemsAre(len(hidden)), o.MaxDocuments, hidden[0])
	}
	summary := fmt.Sprintf("%d of %s share %s with the corpus (%s)", touched, words.Plural(len(o.items), "item"),
		o.answer.Window, words.Plural(o.total, "document"))
	if o.MinShare > 0 {
		summary += fmt.Sprintf("; %d have a share of %g or more", passing, o.MinShare)
	}
	o.notify(Summary, "%s", summary)
}

func itemsAre(count int) string {
	if count == 1 {
		return "1 item is"
	}
	return words.Plural(count, "item") + " are"
}

// An overlapTask finds the windows of some items in a part of the files.
type overlapTask struct {
	Reading       auditOptions
	Items         []docfreq.Item
	Words, Bytes  int
	Passages, All bool
}

func (t overlapTask) run(j *job, send func(result any) error) error {
	f, err := j.openTask(t.Reading)
	if err != nil {
		return err
	}
	scan, err := newOverlapScan(f, t.Items,
		docfreq.OverlapOptions{Words: t.Words, Bytes: t.Bytes, Passages: t.Passages})
	if err != nil {
		return err
	}
	return judgeFiles(f, overlapJudges(scan), t.All, func(batch *verdicts[overlap.Finding]) error {
		return send(batch)
	})
}
