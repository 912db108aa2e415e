package corpus

import (
	"context"
	"io"

	"github.com/dustin/go-humanize"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/copier"
	"github.com/docfreq/docfreq/internal/job/request"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/words"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query/leak"
)

// A LeakRequest asks which documents hold a copy of a test item.
type LeakRequest struct {
	Sets []TestSet
	Selection
	// Output, if not empty, is a folder for the files without those documents, as [Corpus.Clean] writes them. With Cut
	// it lacks only the copies.
	Output string
	Cut    bool
	// Kept, if not nil, gets those records in place of a folder, as they are read. The corpus must be one file or pipe
	// of JSON Lines.
	Kept io.Writer `json:"-"`
	// Answers also flags a document that holds an item's answer alone, or its passage alone.
	Answers bool
	// Passages asks for the text of each item's best copy.
	Passages bool
}

// A TestSet is a file of test items, or a folder of such files.
type TestSet struct {
	Path string
	// These name its fields, where the usual names do not tell. Several fields of a question are joined. In a table
	// without a header, the columns are called "1", "2" and so on.
	Question, Answer, Choices []string
	// Records, if not nil, has the items in JSON Lines. Path is then only the set's name.
	Records []byte
}

// Name returns that of the file or folder, without its endings.
func (s TestSet) Name() string { return request.TestSet(s).Name() }

// Leaks are the answer to a LeakRequest.
type Leaks struct {
	Leaks     []Leak // by document, then by item
	Items     []TestItem
	Sets      []Total
	Sources   []Total // for each value of the label By
	Documents int64   // in the corpus
}

// A Leak is a copy of an item in a document.
type Leak struct {
	docfreq.Document
	Item         *TestItem
	Share        float64 // of the question that the copy holds
	HasAnswer    bool
	docfreq.Span        // of the question's copy
	Value        string // the document's, of the label By
}

// A TestItem is one of a test set.
type TestItem struct {
	Set, Name string
	Question  []byte   // with its passage first
	Answers   [][]byte // its choices, or else its answer
	TooShort  bool     // Not even a whole copy could be told from chance, so it flags nothing.
	Documents int64    // that hold it
	Best      *Leak    // the first of those with the greatest share, or nil
	Passage   []byte   // around that
}

// A Total sums up one test set, or one source of documents.
type Total struct {
	Name            string
	Items, TooShort int // of a set
	LeakedItems     int
	Documents       int64 // of a source
	LeakedDocuments int64
}

// Leaks judges each document against each item. It finds every whole copy of 40 bytes or more, whatever its case and
// white space. It also sees through markup and small edits, where it gives no weight to what many items of a set share.
// It finds no paraphrase or translation. With [ErrUnread] it still returns its answer.
func (c *Corpus) Leaks(ctx context.Context, r LeakRequest) (answer *Leaks, _ error) {
	err := c.run(ctx, func(j *job.Job) error {
		l, err := c.beginLeaks(j, r)
		if err != nil {
			return err
		}
		if err := l.run(); err != nil {
			return err
		}
		answer = &l.answer
		return nil
	})
	return answer, err
}

// A leakJob is one run of Leaks.
type leakJob struct {
	*source.Source
	LeakRequest
	task   leakTask
	items  *leak.Items
	out    *copier.Copy // nil without a folder
	answer Leaks
	groups []int // of each leak's document
	leaked int64 // documents
}

func (c *Corpus) beginLeaks(j *job.Job, r LeakRequest) (l *leakJob, err error) {
	writes := r.Output != "" || r.Kept != nil
	switch {
	case r.Kept != nil && r.Output != "":
		return nil, option.Errorf("give {output} or {kept}, not both")
	case r.Cut && !writes:
		return nil, option.Errorf("{cut} needs a folder for the output, with {output}")
	}
	tests, err := readTests(j, r.Sets)
	if err != nil {
		return nil, err
	}
	l = &leakJob{LeakRequest: r, task: leakTask{tests.Items, leak.Options{Answers: r.Answers}, r.Passages}}
	l.answer.Items, l.answer.Sets = describeTests(tests)
	l.Source, err = c.open(j, r.Selection, source.Needs{
		Files: writes, EveryFile: writes, Whole: true, Judges: true, Splits: source.SplitsFiles,
		OwnFormats: true, ChecksNulls: true, WholeChats: true,
	})
	if err == nil && r.Output != "" {
		l.out, err = copier.Plan(l.Source, r.Output, r.Cut)
	}
	return l, err
}

func readTests(j *job.Job, sets []TestSet) (*request.Tests, error) {
	return request.ReadTests(j, lists.Map(sets, func(s TestSet) request.TestSet { return request.TestSet(s) }))
}

func describeTests(tests *request.Tests) (items []TestItem, sets []Total) {
	sets = lists.Map(tests.SetNames, func(name string) Total { return Total{Name: name} })
	for i, item := range tests.Items {
		shown := TestItem{Set: sets[item.Set].Name, Name: tests.ItemNames[i], Question: item.FullQuestion(),
			Answers: item.Choices}
		if shown.Answers == nil {
			shown.Answers = item.Answers
		}
		items = append(items, shown)
		sets[item.Set].Items++
	}
	return items, sets
}

func (l *leakJob) run() (err error) {
	l.items = leak.NewItems(l.task.Items, l.task.Options)
	judges := l.task.judges(l.Source, l.items)
	if l.LeakRequest.Kept != nil {
		filter := copier.Filter[leakFinding]{NewJudge: judges, CutsOf: l.cutsFor, Use: l.add}
		err = filter.Run(l.Source, l.LeakRequest.Kept)
	} else {
		trial := source.Trial[leakFinding]{NewJudge: judges, Name: "leaks", Task: l.task, Candidates: l.candidates}
		err = source.JudgeEach(l.Source, trial, l.add)
	}
	if err != nil {
		return err
	}
	l.sumUp()
	if l.out == nil {
		return nil
	}
	scanner := l.items.NewScanner()
	l.out.HoldsItem = func(d *input.Document) bool { return scanner.Find(source.PartsOf(d)) != nil }
	return l.out.Write()
}

// candidates asks an index of folded words which documents are worth a look. Any other cannot find a copy whose case
// or spacing differs.
func (l *leakJob) candidates(x *docfreq.Index) (numbers []int64, canTell bool, err error) {
	if x.Info().Fold&docfreq.FoldWords == 0 {
		l.Say(job.Warning, "%s does not fold words, so all its text must be read; its files, or an index built with "+
			"{fold words}, answer faster", l.Corpus)
		return nil, false, nil
	}
	return l.items.Candidates(l.Ctx, index.Behind(x))
}

// cutsFor returns what a copy takes out of a document with a finding, or nil if it drops that.
func (l *leakJob) cutsFor(found *leakFinding) [][]format.Span {
	if l.Cut {
		return found.Cuts
	}
	return nil
}

func leakOf(d docfreq.Document, item *TestItem, one leak.Copy) Leak {
	return Leak{Document: d, Item: item, Share: one.Share, HasAnswer: one.HasAnswer, Span: docfreq.Span(one.Question)}
}

func (l *leakJob) add(v *source.Verdict[leakFinding]) error {
	for i, one := range v.Finding.Copies {
		item := &l.answer.Items[one.Item]
		found := leakOf(v.Document, item, one)
		if l.By != "" {
			found.Value = l.Roster().Values[v.Group]
		}
		l.answer.Leaks, l.groups = append(l.answer.Leaks, found), append(l.groups, v.Group)
		item.Documents++
		if item.Best == nil || found.Share > item.Best.Share {
			item.Best = &found
			if l.Passages {
				item.Passage = v.Finding.Passages[i]
			}
		}
	}
	l.leaked++
	if l.out != nil {
		l.out.Change(v.Name, v.Record, l.cutsFor(v.Finding))
	}
	return nil
}

func (l *leakJob) sumUp() {
	if l.Letters().AreNucleotides(fold.Sequences) {
		l.Say(job.LeftOut, "looked at one strand only, and for words; "+
			"docfreq overlap with {both-strands} is for sequences")
	}
	answer := &l.answer
	answer.Documents = l.Documents
	for i := range answer.Items {
		item, set := &answer.Items[i], &answer.Sets[l.task.Items[i].Set]
		item.TooShort = l.items.IsTooShort(i)
		set.TooShort += work.Bit(item.TooShort)
		set.LeakedItems += work.Bit(item.Documents > 0)
	}
	for i := range answer.Sets {
		set := &answer.Sets[i]
		set.LeakedDocuments, _ = l.countLeaks(func(k int) bool { return answer.Leaks[k].Item.Set == set.Name })
		l.Say(job.Summary, "%s: %s of %s leaked, into %s; %s too short to judge", set.Name,
			humanize.Comma(int64(set.LeakedItems)), words.Plural(set.Items, "item"),
			words.Plural(set.LeakedDocuments, "document"), humanize.Comma(int64(set.TooShort)))
	}
	if l.By != "" {
		l.sumUpSources()
	}
	l.Say(job.Summary, "%s of %s hold a test item", humanize.Comma(l.leaked), words.Plural(l.Documents, "document"))
}

// countLeaks returns the documents and the items of the leaks that a test accepts by their places.
func (l *leakJob) countLeaks(accepts func(k int) bool) (documents int64, items int) {
	last, seen := int64(-1), map[*TestItem]bool{}
	for k, one := range l.answer.Leaks {
		if accepts(k) {
			documents += int64(work.Bit(one.Number != last))
			last, seen[one.Item] = one.Number, true
		}
	}
	return documents, len(seen)
}

func (l *leakJob) sumUpSources() {
	hasLeaks := map[int]bool{}
	for _, group := range l.groups {
		hasLeaks[group] = true
	}
	for group, value := range l.Roster().Values {
		total := Total{Name: value, Documents: l.Roster().Sizes[group]}
		if hasLeaks[group] {
			total.LeakedDocuments, total.LeakedItems = l.countLeaks(func(k int) bool { return l.groups[k] == group })
		}
		l.answer.Sources = append(l.answer.Sources, total)
		l.Say(job.Summary, "%s=%s: %s of %s hold %s", l.By, value, humanize.Comma(total.LeakedDocuments),
			words.Plural(total.Documents, "document"), words.Plural(total.LeakedItems, "item"))
	}
}
