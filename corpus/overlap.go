package corpus

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/request"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/option"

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
	MinShare float64 `max:"1"`
}

// ErrNoItems refuses an audit that would look for nothing, and so would call any corpus clean.
var ErrNoItems = request.ErrNoItems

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
func (c *Corpus) Overlap(ctx context.Context, r OverlapRequest) (answer *Overlaps, _ error) {
	err := c.run(ctx, func(j *job.Job) error {
		o, err := c.beginOverlap(j, r, source.Needs{})
		if err != nil {
			return err
		}
		answer, err = o.run()
		return err
	})
	return answer, err
}

// An overlapJob is one run of Overlap or Clean.
type overlapJob struct {
	overlapFinder
	minShare float64
}

func (c *Corpus) beginOverlap(j *job.Job, r OverlapRequest, needs source.Needs) (*overlapJob, error) {
	if err := option.Settle(&r); err != nil {
		return nil, err
	}
	items, err := r.Patterns.internal().Items(j)
	if err != nil {
		return nil, err
	}
	items = slices.Concat(r.Items, items)
	if len(items) == 0 {
		return nil, ErrNoItems
	}
	needs.Whole, needs.Judges, needs.Splits = true, true, source.SplitsFiles
	needs.OwnFormats, needs.ForSequences = true, request.AreSequences(items)
	selection := r.Selection.internal()
	selection.Keep = r.Keep
	s, err := source.Open(j, c.corpus, selection, needs)
	return &overlapJob{overlapFinder{Source: s, items: items, options: r.OverlapOptions}, r.MinShare}, err
}

func (o *overlapJob) run() (*Overlaps, error) {
	if settings := o.Settings(); o.Index() != nil && settings&(fold.Words|fold.Sequences) == 0 {
		o.Say(job.Warning, "%s compares under its own folding (%s), so a changed comma hides a copy; "+
			"for what files would give, build it with {fold words}",
			o.Corpus, cmp.Or(strings.Join((settings&fold.Folds).Names(), ","), "none"))
	}
	results, err := o.find()
	if err != nil {
		return nil, err
	}
	answer := &Overlaps{Documents: o.Documents, Window: o.windowText()}
	for i, found := range results {
		answer.Items = append(answer.Items, Overlap{o.items[i], found, found.Found > 0 && found.Share >= o.minShare})
	}
	o.WarnOfOneStrand()
	o.WarnOfItems(o.items)
	o.sumUp(answer)
	return answer, nil
}

// An overlapFinder finds the windows of some items in a source.
type overlapFinder struct {
	*source.Source
	items   []docfreq.Item
	options docfreq.OverlapOptions
	records map[int64]input.Record // of the documents that hold a window, if they are wanted
	scan    *overlap.Scan
}

func (f *overlapFinder) find() (results []docfreq.Overlap, err error) {
	f.options.Keep = nil
	if index := f.Index(); index != nil {
		f.options.Keep = f.Keep()
		return index.Overlap(f.Ctx, f.items, f.options)
	}
	task := overlapTask{f.items, f.options}
	if f.scan, err = task.newScan(f.Source); err != nil {
		return nil, err
	}
	trial := source.Trial[overlap.Finding]{NewJudge: overlapJudges(f.scan), Name: "overlap", Task: task}
	err = source.JudgeEach(f.Source, trial, func(v *source.Verdict[overlap.Finding]) error {
		v.Finding.Number, v.Finding.Name = v.Number, v.Name
		f.scan.Add(v.Finding)
		if f.records != nil {
			f.records[v.Number] = v.Record
		}
		return nil
	})
	return overlap.Public(f.scan.Items, f.scan.Results()).([]docfreq.Overlap), err
}

func overlapJudges(scan *overlap.Scan) func() source.Judge[overlap.Finding] {
	return func() source.Judge[overlap.Finding] {
		scanner := scan.NewScanner()
		return func(d *input.Document) (*overlap.Finding, error) {
			finding, failed, err := scanner.Find(source.PartsOf(d))
			if err != nil {
				return nil, source.Refusal(d, failed, err)
			}
			return finding, nil
		}
	}
}

func (o *overlapJob) windowText() string {
	switch {
	case o.options.Bytes > 0 || o.options.Words == 0 && o.Info().Sequences:
		return "a window of " + words.Plural(cmp.Or(o.options.Bytes, overlap.DefaultBytes), "byte")
	default:
		return "a window of " + words.Plural(cmp.Or(o.options.Words, overlap.DefaultWords), "word")
	}
}

// sumUp also warns of the items whose answers would mislead.
func (o *overlapJob) sumUp(answer *Overlaps) {
	var touched, passing int
	var short, hidden []string
	for _, item := range answer.Items {
		touched, passing = touched+min(item.Found, 1), passing+work.Bit(item.Passes)
		if item.Short {
			short = append(short, item.Name)
		}
		if item.Common > 0 && !item.Passes {
			hidden = append(hidden, item.Name)
		}
	}
	if short != nil {
		o.Say(job.Warning, "%s shorter than %s (first: %s); such text is matched whole, and may match by chance, "+
			"which docfreq leaks guards against", itemsAre(len(short)), answer.Window, short[0])
	}
	if hidden != nil {
		o.Say(job.Warning, "%s not counted, as more than {max-documents} %d hold the text (first: %s); "+
			"that may be boilerplate, or a leak with many copies", itemsAre(len(hidden)), o.options.MaxDocuments,
			hidden[0])
	}
	summary := fmt.Sprintf("%d of %s share %s with the corpus (%s)", touched, words.Plural(len(o.items), "item"),
		answer.Window, words.Plural(o.Documents, "document"))
	if o.minShare > 0 {
		summary += fmt.Sprintf("; %d have a share of %g or more", passing, o.minShare)
	}
	o.Say(job.Summary, "%s", summary)
}

func itemsAre(count int) string {
	if count == 1 {
		return "1 item is"
	}
	return words.Plural(count, "item") + " are"
}

// An overlapTask finds the windows of some items in a part of the files.
type overlapTask struct {
	Items   []docfreq.Item
	Options docfreq.OverlapOptions
}

func (t overlapTask) newScan(s *source.Source) (*overlap.Scan, error) {
	items := lists.Map(t.Items, func(item docfreq.Item) overlap.Item { return overlap.Item(item) })
	return overlap.NewScan(items, overlap.Options(t.Options), s.Settings(), s.AreNucleotides())
}

func (t overlapTask) Run(s *source.Source, send func(result any) error) error {
	scan, err := t.newScan(s)
	if err != nil {
		return err
	}
	return source.SendVerdicts(s, overlapJudges(scan), send)
}
