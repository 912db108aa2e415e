package source

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A Judge looks at one document after another, and returns nil for most. Each core has its own.
type Judge[F any] func(*input.Document) (*F, error)

// A Trial says how to judge documents.
type Trial[F any] struct {
	NewJudge func() Judge[F]
	// Name and Task are for a cluster. The task must call [SendVerdicts] with judges that do the same.
	Name string
	Task Task
	// Candidates, if not nil, is a short cut for an index. It may tell which documents are worth judging, in order.
	Candidates func(*docfreq.Index) (numbers []int64, canTell bool, err error)
	// Excerpts, if not nil, may give the only parts of one of those that are worth judging, in place of nil.
	Excerpts func(number int64) *input.Document
	// AsSearched gives the judges an index's folded text, in place of the text as it was written.
	AsSearched bool
}

// A Verdict is what a judge has found in a document.
type Verdict[F any] struct {
	docfreq.Document
	Group   int // its place in the roster's values
	Record  input.Record
	Finding *F
	Labels  []string // that the record has brought, for the selection
}

// JudgeEach passes use the verdicts that have a finding, on the documents that are kept, in order.
func JudgeEach[F any](s *Source, t Trial[F], use func(*Verdict[F]) error) (err error) {
	if s.indexed != nil {
		return judgeStored(s, t, use)
	}
	s.Documents = 0
	join := func(batch *verdicts[F]) error { return admitEach(s, batch, use) }
	if s.IsOnCluster() {
		err = OnCluster(s, t.Name, t.Task, join)
	} else {
		err = judgeFiles(s, t.NewJudge, join)
	}
	if err != nil || s.files.passes > 1 {
		return err
	}
	return s.ReportSelection()
}

// SendVerdicts is the work of a trial's task.
func SendVerdicts[F any](s *Source, newJudge func() Judge[F], send func(result any) error) error {
	return judgeFiles(s, newJudge, func(batch *verdicts[F]) error { return send(batch) })
}

// verdicts are those on some documents in a row, which are numbered from the first of them.
type verdicts[F any] struct {
	Count    int64
	List     []Verdict[F]
	BadReads []input.Document
}

// Bytes makes reading pause while too many large findings wait.
func (v *verdicts[F]) Bytes() (total int) {
	for i := range v.List {
		if finding, isSized := any(v.List[i].Finding).(input.Sized); isSized && v.List[i].Finding != nil {
			total += finding.Bytes()
		}
	}
	return total
}

func admitEach[F any](s *Source, batch *verdicts[F], use func(*Verdict[F]) error) error {
	for i := range batch.List {
		v := &batch.List[i]
		v.Number += s.Documents
		v.Name = s.files.NameOf(v.Name, v.Number)
		group, isKept := s.Admit(v.Document, v.Labels)
		if !isKept || v.Finding == nil {
			continue
		}
		v.Group = group
		if err := use(v); err != nil {
			return err
		}
	}
	s.Documents += batch.Count
	s.BadReads = append(s.BadReads, batch.BadReads...)
	return nil
}

// judgeFiles passes join the verdicts with a finding, or all if the selection must see each document.
func judgeFiles[F any](s *Source, newJudge func() Judge[F], join func(*verdicts[F]) error) error {
	listsAll := s.selector.looksAtEach()
	err := ReadBatches(s, func() func(*verdicts[F], input.Document) error {
		judge := newJudge()
		return func(batch *verdicts[F], d input.Document) error {
			finding, err := judge(&d)
			if finding != nil || listsAll {
				batch.List = append(batch.List, Verdict[F]{
					Document: docfreq.Document{Number: batch.Count, Name: d.Name}, Record: d.Record, Finding: finding,
					Labels: slices.Clone(d.Labels),
				})
			}
			batch.Count++
			return err
		}
	}, func(batch *verdicts[F], _ int64) error { return join(batch) })
	if err != nil {
		return err
	}
	return join(&verdicts[F]{BadReads: s.files.BadReads})
}

// judgeStored judges an index's own text, in rounds that bound the findings which wait.
func judgeStored[F any](s *Source, t Trial[F], use func(*Verdict[F]) error) error {
	numbers, err := s.candidates(t.Candidates)
	if err != nil {
		return err
	}
	defer s.EndStage()
	var lacksOriginal atomic.Bool
	judges := sync.Pool{New: func() any { return t.NewJudge() }}
	for lo, round := 0, s.roundSize(); lo < len(numbers); lo += round {
		s.Advance("read", float64(lo)/float64(len(numbers)))
		found := make([]Verdict[F], min(round, len(numbers)-lo))
		err := work.Share(s.Ctx, len(found), func(i int) error {
			d, err := t.documentOf(s, numbers[lo+i])
			if err != nil {
				return err
			}
			if d.IsFolded && !t.AsSearched {
				lacksOriginal.Store(true)
			}
			judge := judges.Get().(Judge[F])
			defer judges.Put(judge)
			found[i].Document = docfreq.Document{Number: numbers[lo+i], Name: d.Name}
			found[i].Group = s.GroupOf(numbers[lo+i])
			found[i].Finding, err = judge(d)
			return err
		})
		for i := 0; err == nil && i < len(found); i++ {
			if found[i].Finding != nil {
				err = use(&found[i])
			}
		}
		if err != nil {
			return err
		}
	}
	if lacksOriginal.Load() {
		s.Say(job.Warning, "%s keeps some documents only as folded text, so a copy there may differ in what folding "+
			"drops, such as its symbols; build it again to compare those", s.Corpus)
	}
	return nil
}

func (t *Trial[F]) documentOf(s *Source, number int64) (*input.Document, error) {
	if t.Excerpts != nil {
		if d := t.Excerpts(number); d != nil {
			return d, nil
		}
	}
	return s.indexed.stored(number, t.AsSearched)
}

const usualRoundBytes = 32 << 20

// roundSize returns how many documents of an index are judged together, which is at least one for each core.
func (s *Source) roundSize() int {
	const mostDocuments = 512
	info := s.Info()
	usual := max(1, info.TextBytes/max(1, info.Documents))
	return max(work.Cores(s.Ctx), int(min(cmp.Or(s.roundBytes, usualRoundBytes)/usual, mostDocuments)))
}

// candidates returns the kept documents that are worth judging.
func (s *Source) candidates(shortCut func(*docfreq.Index) ([]int64, bool, error)) ([]int64, error) {
	if s.Info().CountOnly {
		return nil, docfreq.ErrCountOnly
	}
	if shortCut != nil {
		if numbers, canTell, err := shortCut(s.Index()); canTell || err != nil {
			return slices.DeleteFunc(numbers, func(number int64) bool { return !s.indexed.isKept(number) }), err
		}
	}
	return s.KeptNumbers(func(int64) bool { return true }), nil
}
