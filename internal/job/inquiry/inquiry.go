// Package inquiry is what the jobs that take patterns share. It makes questions of the patterns, hands them out in
// batches, and explains those that find nothing.
package inquiry

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/request"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// A Request has the fields of package corpus's that make its questions.
type Request struct {
	Patterns request.Patterns
	Join     bool
	docfreq.Query
	Selection source.Selection
	Waiting   func() error
}

// An Inquiry is one run of a request.
type Inquiry struct {
	*source.Source
	Request
	Named bool // whether some patterns have names

	patterns  []request.Opened
	zeros     absences
	partial   absences // the patterns that only some documents lack, where a job shows that
	warned    map[option.Text]bool
	hasProbed bool
	// batchFactor lets batches grow with the shards, as a batch passes through one shard before the next.
	batchFactor int
}

// Run opens the patterns and the corpus, runs a job on them, and explains its zeros.
func Run(j *job.Job, c *source.Corpus, r Request, needs source.Needs, run func(*Inquiry) error) (err error) {
	q := &Inquiry{Request: r, warned: map[option.Text]bool{}}
	if len(r.Not) > 0 && len(r.Any)+len(r.All)+len(r.Patterns.List) == 0 {
		return option.Errorf("{not} only drops documents; give a pattern that they must hold too")
	}
	for _, list := range []*[][]byte{&q.Any, &q.All, &q.Not} {
		*list = slices.Clone(*list)
		for i := range *list {
			if (*list)[i], err = r.Patterns.Literal((*list)[i]); err != nil {
				return err
			}
		}
	}
	if q.patterns, err = r.Patterns.Open(j); err != nil {
		return err
	}
	hasNames := func(p request.Opened) bool { return p.Reader != nil && p.Reader.Named }
	q.Named = !r.Join && slices.ContainsFunc(q.patterns, hasNames)
	r.Selection.Keep, q.Query.Keep = r.Keep, nil
	if q.Source, err = source.Open(j, c, r.Selection, needs); err != nil {
		return err
	}
	q.warnOfArguments()
	if err := run(q); err != nil {
		return err
	}
	q.explainAbsences()
	return nil
}

// MatchesLiterally reports whether each question is one pattern that matches as it is.
func (q *Inquiry) MatchesLiterally() bool {
	one := q.Query
	one.Any = make([][]byte, 1)
	return one.IsPlain() && !q.Join && len(q.Any) <= 1
}

// matching returns a query for one pattern that matches in the request's way.
func (q *Inquiry) matching(pattern []byte) docfreq.Query {
	bare := q.Query
	bare.Any, bare.All, bare.Not, bare.Limit, bare.Explain = [][]byte{pattern}, nil, nil, 0, nil
	return bare
}

func (q *Inquiry) questionOf(name string, patterns ...[]byte) source.Question {
	asked := source.Question{Query: q.Query, Name: name}
	asked.Any = patterns
	return asked
}

// EachBatch passes the questions to use in order, as many at a time as have arrived.
func (q *Inquiry) EachBatch(use func([]source.Question) error) error {
	var batch []source.Question
	if len(q.Any) > 0 || len(q.patterns) == 0 && len(q.All) > 0 {
		batch = append(batch, q.questionOf("", q.Any...))
	}
	flush := func() error {
		full := batch
		batch = nil
		return q.answer(full, use)
	}
	size := q.BatchSize()
	for _, given := range q.patterns {
		if given.Reader == nil {
			batch = append(batch, q.questionOf("", given.Text))
			continue
		}
		err := given.EachChunk(q.Job, func(chunk input.Chunk) error {
			patterns, names, err := chunk.Split(nil, nil)
			for i := range patterns {
				batch = append(batch, q.questionOf(nameAt(names, i), patterns[i:i+1:i+1]...))
			}
			mustWait := size < math.MaxInt && !given.Reader.More()
			if !q.Join && (err == nil && (len(batch) >= size || mustWait) || err != nil && !q.IsOnCluster()) {
				return cmp.Or(flush(), err) // The patterns before a fault are answered first.
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	if q.Join && len(batch) > 0 {
		joined := q.questionOf("")
		for _, one := range batch {
			joined.Any = append(joined.Any, one.Any...)
		}
		batch = []source.Question{joined}
	}
	return flush()
}

func (q *Inquiry) answer(batch []source.Question, use func([]source.Question) error) error {
	if len(batch) == 0 {
		return nil
	}
	q.warnOfExpressions(batch)
	q.probe(batch)
	if err := use(batch); err != nil {
		return err
	}
	return q.Wait()
}

// Wait tells the caller that all which has been asked is answered.
func (q *Inquiry) Wait() error {
	if q.Waiting == nil {
		return nil
	}
	return q.Waiting()
}

// WarnOfLimit says that a question has more rows.
func (q *Inquiry) WarnOfLimit(asked source.Question) {
	q.Say(job.Warning, "there are more than these %d for %.60q; raise {limit}, or leave it out", q.Limit, Label(asked))
}

func nameAt(names []string, i int) string {
	if i < len(names) {
		return names[i]
	}
	return ""
}

// Label returns a question's pattern, or its several with OR, AND and NOT between them.
func Label(q source.Question) []byte {
	if len(q.Any) == 1 && len(q.All)+len(q.Not) == 0 {
		return q.Any[0]
	}
	terms := q.All
	anyOf := bytes.Join(q.Any, []byte(" OR "))
	if len(q.Any) > 1 && len(q.All)+len(q.Not) > 0 {
		terms = append([][]byte{slices.Concat([]byte("("), anyOf, []byte(")"))}, terms...)
	} else if len(q.Any) > 0 {
		terms = append([][]byte{anyOf}, terms...)
	}
	text := bytes.Join(terms, []byte(" AND "))
	return bytes.Join(append([][]byte{text}, q.Not...), []byte(" NOT "))
}
