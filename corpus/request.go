package corpus

import (
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/inquiry"
	"github.com/docfreq/docfreq/internal/job/request"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/option"

	"github.com/docfreq/docfreq"
)

// A Request asks for some patterns. Each is a question of its own, and its rows come before the next one's.
type Request struct {
	Patterns
	// Join makes one question of them, for the documents that hold any.
	Join bool
	// Query says how to match, and has the limit on each question's rows. Its Any is asked first, if it is not nil.
	// Without any other pattern, its All is the question.
	docfreq.Query
	Selection

	// Skip leaves out the first rows of each question. They count towards the limit.
	Skip int `option:"offset"`
	// Snippets asks for the text around a match, up to Context bytes on either side, and Lines for its line.
	Snippets, Lines bool
	Context         int

	// WindowBytes is the length of a window for the measure Share. The default is 31.
	WindowBytes int `option:"bytes"`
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

// A Pattern is a text to look for, or a file of them.
type Pattern struct {
	Text []byte
	File string // "-" is Options.Stdin.
}

// Patterns say what a job looks for. A file holds lines, or any records that a corpus may have.
type Patterns struct {
	List []Pattern
	// Escapes reads \n, \r, \t, \\ and \xHH, in texts and in files.
	Escapes bool
	// These are as Format, Text and Name in [Input], for the files.
	PatternFormat string
	PatternText   []string
	PatternName   string
}

// Texts returns some patterns.
func Texts(texts ...string) (p Patterns) {
	for _, text := range texts {
		p.List = append(p.List, Pattern{Text: []byte(text)})
	}
	return p
}

// Files returns the patterns in some files.
func Files(paths ...string) (p Patterns) {
	for _, path := range paths {
		p.List = append(p.List, Pattern{File: path})
	}
	return p
}

func (p *Patterns) internal() *request.Patterns {
	list := lists.Map(p.List, func(one Pattern) request.Pattern { return request.Pattern(one) })
	return &request.Patterns{List: list, Escapes: p.Escapes, Format: p.PatternFormat, Text: p.PatternText,
		Name: p.PatternName}
}

// A Selection keeps a job to some documents, and sorts those into groups.
type Selection struct {
	// Where keeps the documents that have, for each label, one of its values.
	Where map[string][]string
	// By is the label whose values make the groups.
	By string
	// LabelFile is a CSV or TSV file with a header. One column has documents' names, and the others are labels.
	LabelFile string
}

func (s Selection) internal() source.Selection {
	return source.Selection{Where: s.Where, By: s.By, LabelFile: s.LabelFile}
}

// ask opens the patterns and the corpus of a request, runs a job on them, and explains its zeros.
func (c *Corpus) ask(j *job.Job, r Request, needs source.Needs, run func(*inquiry.Inquiry) error) error {
	if err := option.Settle(&r); err != nil {
		return err
	}
	return inquiry.Run(j, c.corpus, inquiry.Request{
		Patterns: *r.Patterns.internal(), Join: r.Join, Query: r.Query, Selection: r.Selection.internal(),
		Waiting: r.Waiting,
	}, needs, run)
}

// questionOf returns a question as its rows name it.
func questionOf(q *inquiry.Inquiry, asked source.Question) Question {
	return Question{inquiry.Label(asked), q.Named, asked.Name}
}
