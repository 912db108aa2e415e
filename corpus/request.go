package corpus

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/query/match"
)

// A Request asks for some patterns. Each is a question of its own, and its rows come before the next one's.
type Request struct {
	Patterns
	// Join makes one question of them, for the documents that hold any.
	Join bool
	// Query says how to match, and has the limit on each question's rows. Its Any is asked first, if it is not nil.
	docfreq.Query
	Selection

	// Skip leaves out the first rows of each question. They count towards the limit.
	Skip int
	// Snippets asks for the text around a match, up to Context bytes on either side, and Lines for its line.
	Snippets, Lines bool
	Context         int

	// WindowBytes is the length of a window for the measure Share. The default is 31.
	WindowBytes int
	// Waiting, if not nil, is called when all patterns that have arrived are answered. They may come from a pipe.
	Waiting func() error `json:"-"`
}

// A Question says which pattern a row answers.
type Question struct {
	Pattern []byte // or several, with OR, AND and NOT between them
	// Named says whether the patterns come from records, which give them names.
	Named       bool
	PatternName string
}

// A question is one query of a request.
type question struct {
	docfreq.Query
	name string
}

// A searcher answers questions: from an index, or by a scan. Jobs make the same rows from either.
type searcher interface {
	count(batch []question) ([]docfreq.Count, error)
	// rows passes use the rows of each question in turn, and calls end after each question's last.
	rows(batch []question, w want, use func(q int, r *row) error, end func(q int) error) error
	// roster describes the documents that questions are kept to. For files it is complete once end is called.
	roster() *roster

	// These two serve to explain a zero.
	letters() *fold.Letters
	occurs(pattern []byte) bool
}

// A rowKind is what a row stands for.
type rowKind int

const (
	eachDocument rowKind = iota
	eachTally            // a document with its occurrences, in any order
	eachMatch
	mostOccurrences
	bestScores
)

func (k rowKind) isRanked() bool { return k >= mostOccurrences }

// A want says which rows a job needs.
type want struct {
	kind        rowKind
	skip, limit int // A limit of 0 is none.
	snippets    bool
	margin      int
	lines       bool
}

// A row is valid during the call that gets it.
type row struct {
	Match
	group    int    // its place in the roster's values
	partText []byte // as much of it as the row's excerpt has
	at       int    // where the match starts in that
	// folded is the whole part as it is searched, where that differs from partText. It is only for lines.
	folded []byte
}

// An inquiry is one run of a request.
type inquiry struct {
	*job
	Request
	searcher
	files    *files // nil for an index
	selector *selector
	sources  patternSources
	named    bool // whether some patterns have names
	zeros    absences
	partial  absences // the patterns that only some documents lack, where a job shows that
	warned   map[string]bool
	// batchFactor lets batches grow with the shards, as a batch passes through one shard before the next.
	batchFactor int
}

// A need is what a job asks of a corpus, beside the rows of its questions.
type need int

const (
	needsNothing need = iota
	needsNames        // of all documents
	needsIndex        // BM25 takes every document's length.
)

// ask opens the patterns and the corpus, runs a job on them, and explains its zeros.
func (j *job) ask(r Request, needs need, run func(*inquiry) error) (err error) {
	q := &inquiry{job: j, Request: r, warned: map[string]bool{}}
	if r.Mismatches < 0 || r.Mismatches > match.MaxMismatches {
		return fmt.Errorf("--mismatches must be from 0 to %d", match.MaxMismatches)
	}
	if r.Edits < 0 || r.Edits > match.MaxMismatches {
		return fmt.Errorf("--edits must be from 0 to %d", match.MaxMismatches)
	}
	if min(r.Limit, r.Skip, r.Context) < 0 {
		return errors.New("a limit or a context cannot be negative")
	}
	for _, list := range []*[][]byte{&q.Any, &q.All, &q.Not} {
		*list = slices.Clone(*list)
		for i := range *list {
			if (*list)[i], err = r.literal((*list)[i]); err != nil {
				return err
			}
		}
	}
	if q.sources, err = j.openPatterns(r.Patterns); err != nil {
		return err
	}
	defer func() { q.sources.close() }()
	q.named = q.sources.areNamed() && !r.Join
	if err := q.openSearcher(needs); err != nil {
		return err
	}
	q.warnOfArguments()
	if err := run(q); err != nil {
		return err
	}
	q.explainAbsences()
	return nil
}

func (q *inquiry) openSearcher(needs need) (err error) {
	if q.selector, err = q.newSelector(q.Selection, needs == needsNames); err != nil {
		return err
	}
	index := q.index
	switch {
	case index != nil:
		err = q.beginOnIndex()
	case needs == needsIndex:
		index, err = q.indexInMemory(q.selector.own)
	default:
		options := withLabels(q.readingOptions(), q.selector.own)
		options.KeepGoing = true
		q.files, err = q.openFiles(options)
		q.searcher = &fileSearcher{files: q.files, selector: q.selector, template: q.matching()}
		return err
	}
	if err == nil {
		q.searcher, err = q.newIndexSearcher(index, q.selector, q.matching())
	}
	return err
}

// matching returns how the request matches, without its patterns.
func (q *inquiry) matching() docfreq.Query {
	bare := q.Query
	bare.Any, bare.All, bare.Not, bare.Limit, bare.Explain = nil, nil, nil, 0, nil
	return bare
}

func (q *inquiry) questionOf(name string, patterns ...[]byte) question {
	asked := question{q.Query, name}
	asked.Any = patterns
	return asked
}

// batchSize returns how many questions to answer together. Files are read once for each batch.
func (q *inquiry) batchSize() int {
	switch {
	case q.Join:
	case q.files == nil:
		return 1 << 12
	case q.files.IsRepeatable():
		return 1 << 21
	}
	return math.MaxInt
}

// eachBatch passes the questions to use in order, as many at a time as have arrived.
func (q *inquiry) eachBatch(use func([]question) error) error {
	var batch []question
	if q.Any != nil {
		batch = append(batch, q.questionOf("", q.Any...))
	}
	flush := func() error {
		if len(batch) == 0 {
			return nil
		}
		full := batch
		batch = nil
		q.warnOfExpressions(full)
		if err := use(full); err != nil || q.Waiting == nil {
			return err
		}
		return q.Waiting()
	}
	size := q.batchSize()
	for _, source := range q.sources {
		if source.reader == nil {
			batch = append(batch, q.questionOf("", source.text))
			continue
		}
		err := q.eachChunk(source.reader, func(chunk input.Chunk) error {
			patterns, names, err := chunk.Split(nil, nil)
			for i := range patterns {
				batch = append(batch, q.questionOf(nameAt(names, i), patterns[i:i+1:i+1]...))
			}
			mustWait := size < math.MaxInt && !source.reader.More()
			if !q.Join && (err != nil || len(batch) >= size || mustWait) {
				return cmp.Or(flush(), err)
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
		batch = []question{joined}
	}
	return flush()
}

func nameAt(names []string, i int) string {
	if i < len(names) {
		return names[i]
	}
	return ""
}

// public returns a question as its rows name it.
func (q *inquiry) public(asked question) Question {
	return Question{asked.label(), q.named, asked.name}
}

func (q question) label() []byte {
	if len(q.Any) == 1 && len(q.All)+len(q.Not) == 0 {
		return q.Any[0]
	}
	text := bytes.Join(q.Any, []byte(" OR "))
	if len(q.Any) > 1 && len(q.All)+len(q.Not) > 0 {
		text = slices.Concat([]byte("("), text, []byte(")"))
	}
	text = bytes.Join(append([][]byte{text}, q.All...), []byte(" AND "))
	return bytes.Join(append([][]byte{text}, q.Not...), []byte(" NOT "))
}
