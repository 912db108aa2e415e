package source

import (
	"math"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/snippet"
	"github.com/docfreq/docfreq/internal/query"
)

// A Question is one query, with the name that its pattern had. The source gives it its Keep.
type Question struct {
	docfreq.Query
	Name string
}

// A RowKind is what a row stands for.
type RowKind int

// The kinds of row.
const (
	EachDocument RowKind = iota
	EachTally            // a document with its occurrences, in any order
	EachMatch
	MostOccurrences
	BestScores // only where the job needs an index
)

// IsRanked reports whether the best rows come first.
func (k RowKind) IsRanked() bool { return k >= MostOccurrences }

// RowOptions say which rows a job needs.
type RowOptions struct {
	Kind        RowKind
	Skip, Limit int // The first rows need no text. A limit of 0 is none.
	Snippets    bool
	Margin      int
	Lines       bool
	// Many, if not nil, may get rows in place of use, some at a time. They then have nothing but their Match.
	Many func(q int, matches []query.Match) error
}

// A Row is valid during the call that gets it.
type Row struct {
	docfreq.Match
	Group       int // its place in the roster's values
	Occurrences int64
	Score       float64

	Snippet snippet.Snippet
	Line    snippet.Line
	// PartText is as much of the part as those needed, and the match starts at the offset At in it.
	PartText []byte
	At       int
	// folded is the whole part as it is searched, where that differs from PartText. It is only for lines.
	folded []byte
}

// BatchSize returns how many questions to answer together. Files are read once for each batch.
func (s *Source) BatchSize() int {
	switch {
	case s.IsOnCluster():
	case s.indexed != nil:
		return 1 << 12
	case s.files.IsRepeatable():
		return 1 << 21
	}
	return math.MaxInt
}

// WholeIndex returns the index if a plain query on it, on this machine, is all that a question takes. Otherwise it
// returns nil.
func (s *Source) WholeIndex() *docfreq.Index {
	if s.indexed == nil || s.indexed.keep != nil || s.IsOnCluster() {
		return nil
	}
	return s.indexed.index
}

// Count answers each question.
func (s *Source) Count(batch []Question) ([]docfreq.Count, error) {
	switch {
	case s.IsOnCluster():
		return s.countOnCluster(batch)
	case s.indexed != nil:
		return s.indexed.count(batch)
	}
	return s.countInFiles(batch)
}

// Rows passes use the rows of each question in turn, and calls end after each question's last.
func (s *Source) Rows(batch []Question, o RowOptions, use func(q int, r *Row) error, end func(q int) error) error {
	if s.indexed != nil {
		return s.indexed.rows(batch, o, use, end)
	}
	return s.rowsInFiles(batch, o, use, end)
}

// Probe announces some queries of one pattern each that Occurs may be asked. Only the next scan looks for them.
func (s *Source) Probe(queries []docfreq.Query) {
	if s.files != nil {
		s.files.probes = queries
	}
}

// Occurs reports whether a query of one pattern is known to match. It serves hints, so a failure is a no.
func (s *Source) Occurs(q docfreq.Query) bool {
	if s.indexed == nil {
		return s.files.occurring[string(q.Any[0])]
	}
	q.Keep = s.indexed.keep
	count, _ := s.indexed.index.CountQuery(s.Ctx, q)
	return count.Documents > 0
}

// A countTask counts some queries in its shards or files.
type countTask struct{ Queries []docfreq.Query }

func (s *Source) countOnCluster(batch []Question) ([]docfreq.Count, error) {
	task := countTask{lists.Map(batch, func(q Question) docfreq.Query { return q.Query })}
	sums := make([]docfreq.Count, len(batch))
	return sums, OnCluster(s, "count", task, func(counts *[]docfreq.Count) error {
		if len(*counts) != len(sums) {
			return job.ErrCutOff
		}
		for i, count := range *counts {
			sums[i].Documents += count.Documents
			sums[i].Occurrences += count.Occurrences
		}
		return nil
	})
}

func (t countTask) Run(s *Source, send func(result any) error) error {
	counts, err := s.Count(lists.Map(t.Queries, func(q docfreq.Query) Question { return Question{Query: q} }))
	if err != nil {
		return err
	}
	if s.files != nil && slices.Contains(counts, docfreq.Count{}) { // Only the tasks see the records.
		s.GiveAccount()
	}
	return send(counts)
}
