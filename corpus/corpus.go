// Package corpus does the jobs of the docfreq command, on an index or straight on files.
//
// [Open] takes either. The methods of a [Corpus] are the jobs: each takes a plain request, and gives typed rows.
// What else a user should know, such as a file that was left out or the likely cause of a zero, comes as a [Notice].
//
// To only build and ask an index, without the formats of files, use the package above this one.
package corpus

import (
	"context"
	"io"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// Input names a corpus. The fields after Paths say how to read files, and are the command's flags of the same names.
type Input struct {
	// Paths are one index, or any files and folders. "-" is Options.Stdin.
	Paths []string `option:"-"`
	// Include and Exclude are globs. They also choose among the documents of an index.
	Include, Exclude []string
	// Where and LabelFile keep every job to some documents, as a request's [Selection] does.
	Where     map[string][]string
	LabelFile string

	Format, Encoding       string   // "" tells from each file
	Text, Labels           []string // the fields of a record that hold its text, and its labels
	Name                   string   // the field that holds its name
	Fold                   []string `split:","` // such as "case" or "words"
	FileList               string
	PerFile, BothStrands   bool
	GitIgnore, VCS, Follow bool
	NoUnpack, NoQuotes     bool
	NoBinary, SkipBad      bool
	MaxDocument            int64 `unit:"bytes"`
	// GitHistory makes Build and Update read each version of each file of the one repository in Paths.
	GitHistory, AllRefs bool
	// With Parts above 0, the corpus is only one part of the files or shards, counted from 1.
	Part, Parts int `option:"-"`
}

// Options join the jobs to the program that runs them. The zero value is silent.
type Options struct {
	Stdin  io.Reader
	Notify func(Notice)
	// Progress is told how far a stage of long work has come, and an empty stage when that has ended.
	Progress func(stage string, fraction float64)
	// Outputs are files that the program will write. A job that would read one refuses to start.
	Outputs []string
	// Cluster, if not nil, runs the parts of Count, Phrases, Overlap, Clean, Leaks and Dedup elsewhere.
	Cluster Cluster
}

// A Notice is a line for the user. Its words may change.
type Notice struct {
	Kind NoticeKind
	Text string
}

// A NoticeKind says what a notice is about.
type NoticeKind int

// The kinds of notice.
const (
	Warning NoticeKind = iota // The answer may mislead.
	LeftOut                   // Some input was not read, or not in the usual way.
	Zero                      // This is a likely cause of an absence.
	Summary                   // This sums up the work.
	Finding                   // What was asked for is there, though no row shows it.
)

// ErrUnread is the last thing that a job gives if it has answered for all but some files. Notices name them.
var ErrUnread = job.ErrUnread

// A Corpus is an index, or files that each job reads anew. It is safe for concurrent use.
type Corpus struct {
	corpus  *source.Corpus
	options Options
}

// Open opens an index, or checks that files are there. The caller must Close the corpus.
func Open(in Input, options Options) (c *Corpus, err error) {
	opened, err := source.OpenCorpus(source.Input(in))
	if err != nil {
		return nil, err
	}
	return &Corpus{opened, options}, nil
}

// OnIndex returns a corpus of an index that is open, and that its Close leaves open.
func OnIndex(index *docfreq.Index, in Input, options Options) (*Corpus, error) {
	opened, err := source.OnIndex(index, source.Input(in))
	return &Corpus{opened, options}, err
}

// Close releases the index that Open has opened.
func (c *Corpus) Close() error { return c.corpus.Close() }

// Info describes an index. Of files it has only their folding and a bound on their text, once a job has begun.
func (c *Corpus) Info() docfreq.Info { return c.corpus.Info() }

// Index returns the corpus as an index, for what the root package does with one. It builds one in memory of files, or
// of the documents of an index that globs or labels choose.
func (c *Corpus) Index(ctx context.Context) (*docfreq.Index, error) {
	// The job is never ended, as that would close an index that it has built.
	s, err := c.open(c.newJob(ctx), Selection{}, source.Needs{Index: true, OnlyKept: true, Judges: true})
	if err != nil {
		return nil, job.Advise(c.String(), err)
	}
	s.WarnOfOneStrand()
	return s.Index(), nil
}

// String names the corpus by its paths.
func (c *Corpus) String() string { return c.corpus.String() }

// Flags returns the options for reading as a shell would take them.
func (in *Input) Flags() (given []string) {
	return lists.Map((*source.Input)(in).Given(), option.Command.Setting)
}
