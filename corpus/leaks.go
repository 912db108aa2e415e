package corpus

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"unicode"

	"github.com/dustin/go-humanize"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/platform/snippet"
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
	docfreq.Span // of the question's copy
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
func (c *Corpus) Leaks(ctx context.Context, r LeakRequest) (*Leaks, error) {
	l := &leaking{audit: audit{job: c.newJudgingJob(ctx)}, LeakRequest: r}
	defer l.end()
	if err := l.prepare(); err != nil {
		return nil, err
	}
	var err error
	if l.index != nil {
		err = l.findInIndex()
	} else {
		err = l.findInFiles()
	}
	if err != nil {
		return nil, err
	}
	return &l.answer, l.result(nil)
}

// A leaking is one run of Leaks.
type leaking struct {
	audit
	LeakRequest
	task    leakTask
	items   *leak.Items
	answer  Leaks
	sources roster
	groups  []int // of each leak's document
	changes []change
}

func (l *leaking) prepare() (err error) {
	switch {
	case len(l.Sets) == 0:
		return ErrNoItems
	case l.Kept != nil && (l.index != nil || l.options.Cluster != nil || l.Output != ""):
		return errors.New("-o - reads one file or pipe of JSON Lines, on this machine")
	case l.Cut && l.Output == "" && l.Kept == nil:
		return errors.New("--cut needs a folder for the output, with -o")
	case l.Output != "":
		err = l.checkOutput(l.Output)
	}
	if err != nil {
		return err
	}
	if err := l.checkWhole(); err != nil {
		return err
	}
	if err := l.readSets(); err != nil {
		return err
	}
	l.task.Options = leak.Options{Answers: l.Answers}
	l.items = leak.NewItems(l.task.Items, l.task.Options)
	if l.selector, err = l.newSelector(l.Selection, false); err != nil {
		return err
	}
	l.task.Reading = auditOptions{Labels: l.selector.own, ChecksNulls: true, WholeChats: true}
	l.task.Passages, l.task.All = l.Passages, l.selector.looksAtEach()
	return nil
}

func (l *leaking) readSets() error {
	for number, set := range l.Sets {
		name := set.Name()
		if slices.ContainsFunc(l.Sets,
			func(other TestSet) bool { return other.Path != set.Path && other.Name() == name }) {
			name = set.Path // Sets are often all called test.
		}
		items, err := l.readTestSet(set)
		if err != nil {
			return err
		}
		for _, read := range items {
			item := leak.Item{
				Set: number, Passage: read.Passage, Question: read.Question, FollowUps: read.FollowUps,
				Choices: read.Choices, Answers: read.Answers,
			}
			shown := TestItem{Set: name, Name: read.Name, Question: item.FullQuestion(), Answers: item.Choices}
			if shown.Answers == nil {
				shown.Answers = item.Answers
			}
			l.task.Items, l.answer.Items = append(l.task.Items, item), append(l.answer.Items, shown)
		}
		l.answer.Sets = append(l.answer.Sets, Total{Name: name, Items: len(items)})
	}
	return nil
}

func (l *leaking) findInFiles() (err error) {
	if l.files, err = l.openAudit(l.task.Reading, l.Output == "" && l.Kept == nil); err != nil {
		return err
	}
	if l.Kept != nil {
		return l.filter()
	}
	var out *copying
	if l.Output != "" {
		if out, err = l.planCopy(l.files, l.task.Reading, l.Output, l.Cut); err != nil {
			return err
		}
	}
	if err := runAudit(&l.audit, "leaks", l.task, leakJudges(l.items, l.Passages), l.add); err != nil {
		return err
	}
	l.sumUp()
	if out == nil {
		return nil
	}
	scanner := l.items.NewScanner()
	out.holdsItem = func(d *input.Document) bool { return scanner.Find(partsOf(d)) != nil }
	return out.write(l.changes, l.badReads, l.total)
}

// A leakFinding is what one document holds.
type leakFinding struct {
	Copies   []leak.Copy
	Passages [][]byte        // for each, if they are wanted
	Cuts     [][]format.Span // nil if no word would be left
}

func leakJudges(items *leak.Items, wantsPassages bool) func() judge[leakFinding] {
	return func() judge[leakFinding] {
		scanner := items.NewScanner()
		return func(d *input.Document) (*leakFinding, error) {
			copies := scanner.Find(partsOf(d))
			if copies == nil {
				return nil, nil
			}
			found := &leakFinding{Copies: copies, Cuts: cutsOf(d, copies, scanner)}
			for i := 0; wantsPassages && i < len(copies); i++ {
				found.Passages = append(found.Passages, passageOf(d, &copies[i]))
			}
			return found, nil
		}
	}
}

// cutsOf returns what takes the copies out of a document. It returns nil if the document must go: it is a chat,
// nothing is left of it, or what is left still holds an item.
func cutsOf(d *input.Document, copies []leak.Copy, scanner *leak.Scanner) [][]format.Span {
	if d.IsIndivisible {
		return nil
	}
	var spans []leak.Span
	for _, one := range copies {
		spans = append(spans, one.All...)
	}
	slices.SortFunc(spans, func(a, b leak.Span) int { return cmp.Or(a.Part-b.Part, a.Start-b.Start) })
	cuts := make([][]format.Span, len(d.Parts))
	for _, span := range spans {
		own := cuts[span.Part]
		if last := len(own) - 1; last >= 0 && own[last].End >= span.Start {
			own[last].End = max(own[last].End, span.End)
		} else {
			cuts[span.Part] = append(own, format.Span{Start: span.Start, End: span.End})
		}
	}
	left, hasWords := make([][]byte, len(d.Parts)), false
	for i, part := range d.Parts {
		left[i] = format.Without(part.Text, cuts[i])
		hasWords = hasWords || bytes.ContainsFunc(left[i], unicode.IsLetter)
	}
	if !hasWords || scanner.Find(len(left), func(i int) []byte { return left[i] }) != nil {
		return nil
	}
	return cuts
}

// passageOf returns the best copy with its answer, and a little on either side.
func passageOf(d *input.Document, one *leak.Copy) (passage []byte) {
	const margin, most = 120, 4000
	first := slices.IndexFunc(one.All, func(s leak.Span) bool {
		return s.Part == one.Question.Part && s.End >= one.Question.End
	})
	first = max(0, first)
	for i, span := range one.All[first:] {
		if i > 0 && span.Part == one.All[first+i-1].Part {
			break
		}
		s := snippet.Around(d.Parts[span.Part].Text, span.Start, min(span.End, span.Start+most), margin)
		passage = slices.Concat(passage, []byte("\n\n")[:2*min(i, 1)], s.Before, s.Match, s.After)
		if len(passage) > most {
			break
		}
	}
	return passage
}

// add takes the verdict on a document of some source.
func (l *leaking) add(v *verdict[leakFinding], source string) {
	group := l.sources.add(v.Document, source, false)
	if v.Finding == nil {
		return
	}
	for i, one := range v.Finding.Copies {
		item := &l.answer.Items[one.Item]
		found := Leak{v.Document, item, one.Share, one.HasAnswer, docfreq.Span(one.Question)}
		l.answer.Leaks, l.groups = append(l.answer.Leaks, found), append(l.groups, group)
		item.Documents++
		if item.Best == nil || found.Share > item.Best.Share {
			item.Best = &found
			if l.Passages {
				item.Passage = v.Finding.Passages[i]
			}
		}
	}
	edit := change{Name: v.Name, Record: v.Record}
	if l.Cut {
		edit.Cuts = v.Finding.Cuts
	}
	l.changes = append(l.changes, edit)
}

func (l *leaking) sumUp() {
	if l.lettersOf(l.files).AreNucleotides(fold.Sequences) {
		l.notify(LeftOut, "looked at one strand only, and for words; docfreq overlap --both-strands is for sequences")
	}
	answer := &l.answer
	answer.Documents = l.total
	for i := range answer.Items {
		item, set := &answer.Items[i], &answer.Sets[l.task.Items[i].Set]
		item.TooShort = l.items.IsTooShort(i)
		set.TooShort += work.Bit(item.TooShort)
		set.LeakedItems += work.Bit(item.Documents > 0)
	}
	for i := range answer.Sets {
		set := &answer.Sets[i]
		set.LeakedDocuments, _ = l.countLeaks(func(k int) bool { return answer.Leaks[k].Item.Set == set.Name })
		l.notify(Summary, "%s: %s of %s leaked, into %s; %s too short to judge", set.Name,
			humanize.Comma(int64(set.LeakedItems)),
			words.Plural(set.Items, "item"), words.Plural(set.LeakedDocuments, "document"),
			humanize.Comma(int64(set.TooShort)))
	}
	if l.By != "" {
		l.sumUpSources()
	}
	l.notify(Summary, "%s of %s hold a test item", humanize.Comma(int64(len(l.changes))),
		words.Plural(l.total, "document"))
}

// countLeaks returns the documents and the items of the leaks that a test accepts by their places.
func (l *leaking) countLeaks(accepts func(k int) bool) (documents int64, items int) {
	last, seen := int64(-1), map[*TestItem]bool{}
	for k, one := range l.answer.Leaks {
		if accepts(k) {
			documents += int64(work.Bit(one.Number != last))
			last, seen[one.Item] = one.Number, true
		}
	}
	return documents, len(seen)
}

func (l *leaking) sumUpSources() {
	hasLeaks := map[int]bool{}
	for _, group := range l.groups {
		hasLeaks[group] = true
	}
	for group, value := range l.sources.values {
		source := Total{Name: value, Documents: l.sources.sizes[group]}
		if hasLeaks[group] {
			source.LeakedDocuments, source.LeakedItems = l.countLeaks(func(k int) bool { return l.groups[k] == group })
		}
		l.answer.Sources = append(l.answer.Sources, source)
		l.notify(Summary, "%s=%s: %s of %s hold %s", l.By, value, humanize.Comma(source.LeakedDocuments),
			words.Plural(source.Documents, "document"), words.Plural(source.LeakedItems, "item"))
	}
}

// A leakTask judges a part of the files.
type leakTask struct {
	Reading       auditOptions
	Items         []leak.Item
	Options       leak.Options
	Passages, All bool
}

func (t leakTask) run(j *job, send func(result any) error) error {
	f, err := j.openTask(t.Reading)
	if err != nil {
		return err
	}
	judges := leakJudges(leak.NewItems(t.Items, t.Options), t.Passages)
	return judgeFiles(f, judges, t.All, func(batch *verdicts[leakFinding]) error { return send(batch) })
}
