// Package study repeats the paper's experiments on any collection.
package study

import (
	"cmp"
	"fmt"
	"runtime/debug"
	"slices"
	"time"

	"github.com/docfreq/docfreq/internal/index/counter"
	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// Statistics is one row of the paper's Table 1.
type Statistics struct {
	Symbols              int     `json:"symbols"` // with a separator for each document
	TextIndexBytes       int     `json:"text_index_bytes"`
	TextIndexBitsPerChar float64 `json:"text_index_bits_per_char"`
	Documents            int     `json:"documents"`
	AverageLength        float64 `json:"average_length"`
	Patterns             int     `json:"patterns"`
	AverageOcc           float64 `json:"average_occ"`
	AverageDocc          float64 `json:"average_docc"`
	OccPerDocc           float64 `json:"occ_per_docc"`
}

// A Result is one point of the paper's Figure 2.
type Result struct {
	Method      string  `json:"method"`
	Chosen      string  `json:"chosen,omitempty"` // by auto
	Baseline    bool    `json:"baseline"`
	Bytes       int     `json:"bytes"`
	BitsPerChar float64 `json:"bits_per_char"`
	// Predicted is 0 for the grammars.
	Predicted    float64    `json:"predicted_bits_per_char,omitempty"`
	Nanoseconds  float64    `json:"ns_per_query"`
	Batched      float64    `json:"ns_per_query_batched"`
	Timed        int        `json:"queries_timed"`
	BuildSeconds float64    `json:"build_seconds"`
	Collection   Statistics `json:"collection"`
}

// A Study holds one sorted collection, its text index, and the patterns to ask.
type Study struct {
	Statistics
	job       *work.Job
	sorted    *suffix.Sorted
	source    *counter.Source
	text      *csa.Index
	reference counter.Counter
	chosen    *counter.Method

	matches []kernel.Match // the timed ones first, which Patterns counts
	answers []uint32
}

// BaseMemory is the bytes a symbol that a study holds beside the method at hand.
const BaseMemory = 14

// New sorts a collection and sweeps it. The caller must Free the study.
func New(job *work.Job, collection *suffix.Collection, samplePeriod int) (*Study, error) {
	sorted, err := suffix.Sort(job, collection)
	if err != nil {
		return nil, err
	}
	s := &Study{job: job, sorted: sorted, source: counter.NewSource(job, sorted)}
	if err := s.prepare(samplePeriod); err != nil {
		s.Free()
		return nil, err
	}
	return s, nil
}

func (s *Study) prepare(samplePeriod int) (err error) {
	text := section.NewSet()
	if err := csa.Build(s.job, text, s.sorted, csa.Options{Locate: true, SamplePeriod: samplePeriod}); err != nil {
		return err
	}
	s.text = csa.Open(text)
	s.Symbols, s.Documents = s.sorted.Len(), s.sorted.Documents()
	s.AverageLength = float64(s.Symbols) / float64(s.Documents)
	s.TextIndexBytes = text.Size() - text.Sub("sa").Size() - text.Sub("runs/psi").Size()
	s.TextIndexBitsPerChar = s.bitsPerChar(s.TextIndexBytes)
	if s.chosen, err = counter.Choose(s.source); err != nil {
		return err
	}
	s.reference, _, err = s.build(s.chosen)
	return err
}

// Free releases the sorted collection.
func (s *Study) Free() { s.sorted.Free() }

func (s *Study) bitsPerChar(bytes int) float64 { return 8 * float64(bytes) / float64(s.Symbols) }

func (s *Study) build(method *counter.Method) (counter.Counter, int, error) {
	sections := section.NewSet()
	if err := method.Build(s.source, sections); err != nil {
		return nil, 0, err
	}
	opened, _, err := counter.Open(sections, s.text)
	return opened, sections.Size(), err
}

func (s *Study) count(patterns [][]byte) (matches []kernel.Match, answers []uint32) {
	searcher := new(csa.Searcher)
	scratch := new(counter.Scratch)
	answers = make([]uint32, len(patterns))
	for batch := range slices.Chunk(patterns, kernel.Lanes) {
		found := s.text.Find(searcher, batch)
		counter.CountAll(s.reference, scratch, found, answers[len(matches):])
		matches = append(matches, found...)
	}
	return matches, answers
}

// Ask sets the patterns to time, and more to check. As in the paper, only those that occur are timed.
func (s *Study) Ask(patterns, untimed [][]byte) {
	matches, answers := s.count(patterns)
	var occ, docc int64
	for i, m := range matches {
		if m.Lo < m.Hi {
			s.matches = append(s.matches, m)
			s.answers = append(s.answers, answers[i])
			occ += int64(m.Hi - m.Lo)
			docc += int64(answers[i])
		}
	}
	s.Patterns = len(s.matches)
	if s.Patterns > 0 {
		s.AverageOcc = float64(occ) / float64(s.Patterns)
		s.AverageDocc = float64(docc) / float64(s.Patterns)
		s.OccPerDocc = s.AverageOcc / s.AverageDocc
	}
	matches, answers = s.count(untimed)
	s.matches = append(s.matches, matches...)
	s.answers = append(s.answers, answers...)
}

// Measure builds one method, or for nil the one that auto chooses, checks it on every
// pattern, and times it. The build time leaves out the sort and the sweep, which all share.
func (s *Study) Measure(method *counter.Method) (Result, error) {
	defer debug.FreeOSMemory()
	result := Result{Method: counter.Auto, Chosen: s.chosen.Name, Collection: s.Statistics}
	if method == nil {
		method = s.chosen
	} else {
		result.Method, result.Chosen = method.Name, ""
	}
	if err := s.source.Prepare(method); err != nil {
		return result, err
	}
	start := time.Now()
	built, size, err := s.build(method)
	if err != nil {
		return result, err
	}
	result.BuildSeconds = time.Since(start).Seconds()
	predicted, err := method.Predict(s.source)
	s.source.Forget()
	if err != nil {
		return result, err
	}
	result.Baseline = method.Baseline
	result.Bytes = size
	result.BitsPerChar = s.bitsPerChar(size)
	result.Predicted = s.bitsPerChar(predicted)
	if err := s.check(method, built); err != nil {
		return result, err
	}
	debug.FreeOSMemory() // so that no collection runs during the timing
	result.Nanoseconds, result.Timed = s.time(built, 1)
	result.Batched = result.Nanoseconds
	if !method.Baseline {
		result.Batched, _ = s.time(built, kernel.Lanes)
	}
	return result, s.job.Err()
}

// check compares a method with the reference, on all cores, once for each different query.
func (s *Study) check(method *counter.Method, built counter.Counter) error {
	var matches []kernel.Match
	var want []uint32
	seen := map[kernel.Match]bool{}
	for i, m := range s.matches {
		if method.Baseline { // These read only the rows, and are slow.
			m.Shrunk, m.Length = 0, 0
		}
		if !seen[m] {
			seen[m] = true
			matches = append(matches, m)
			want = append(want, s.answers[i])
		}
	}
	const batch = 64
	tasks := (len(matches) + batch - 1) / batch
	scratches := make([]counter.Scratch, work.Workers(tasks))
	return work.Each(tasks, func(worker, task int) error {
		var got [batch]uint32
		part := matches[task*batch : min(len(matches), (task+1)*batch)]
		counter.CountAll(built, &scratches[worker], part, got[:])
		for i, m := range part {
			if expected := want[task*batch+i]; got[i] != expected {
				return fmt.Errorf("%s counts %d documents in rows [%d, %d) and %s counts %d; please report this bug",
					method.Name, got[i], m.Lo, m.Hi, s.chosen.Name, expected)
			}
		}
		return s.job.Err()
	})
}

// timeLimit ends a slow method's timing after the patterns that it has reached by then.
const timeLimit = time.Second

// time returns the best of up to five passes, in nanoseconds a query, and the queries in a pass.
func (s *Study) time(built counter.Counter, batch int) (best float64, timed int) {
	scratch := new(counter.Scratch)
	answers := make([]uint32, batch)
	first := time.Now()
	for pass := 0; pass < 5 && (pass == 0 || time.Since(first) < timeLimit/2); pass++ {
		start := time.Now()
		timed = 0
		for timed < s.Patterns && (timed == 0 || time.Since(start) < timeLimit) {
			for end := min(s.Patterns, timed+max(batch, 128)); timed < end; timed = min(end, timed+batch) {
				counter.CountAll(built, scratch, s.matches[timed:min(end, timed+batch)], answers)
			}
		}
		each := float64(time.Since(start)) / float64(timed)
		best = min(cmp.Or(best, each), each)
	}
	return best, timed
}
