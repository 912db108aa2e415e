// Package corpus does the jobs of the docfreq command, on an index or straight on files.
//
// [Open] takes either. The methods of a [Corpus] are the jobs: each takes a plain request, and gives typed rows.
// What else a user should know, such as a file that was left out or the likely cause of a zero, comes as a [Notice].
//
// To only build and ask an index, without the formats of files, use the package above this one.
package corpus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/facts"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/platform/fserr"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// Input names a corpus. The fields after Paths say how to read files, and are the command's flags of the same names.
type Input struct {
	// Paths are one index, or any files and folders. "-" is Options.Stdin.
	Paths []string
	// Include and Exclude are globs. They also choose among the documents of an index.
	Include, Exclude []string

	Format, Encoding       string   // "" tells from each file
	Text, Labels           []string // the fields of a record that hold its text, and its labels
	Name                   string   // the field that holds its name
	Fold                   []string // such as "case" or "words"
	FileList               string
	PerFile, BothStrands   bool
	GitIgnore, VCS, Follow bool
	NoUnpack, NoQuotes     bool
	NoBinary, SkipBad      bool
	MaxDocument            int64
	// GitHistory makes Build and Update read each version of each file of the one repository in Paths.
	GitHistory, AllRefs bool
	// With Parts above 0, the corpus is only one part of the files or shards, counted from 1.
	Part, Parts int
}

// Options join the jobs to the program that runs them. The zero value is silent.
type Options struct {
	Stdin  io.Reader
	Notify func(Notice)
	// Progress is told how far a stage of long work has come, and an empty stage when that has ended.
	Progress func(stage string, fraction float64)
	// Outputs are files that the program will write. A job that would read one refuses to start.
	Outputs []string
	// Cluster, if not nil, runs the parts of Count, Overlap, Clean, Leaks and Dedup elsewhere.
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
var ErrUnread = errors.New("some files could not be read")

// A Corpus is an index, or files that each job reads anew. It is safe for concurrent use.
type Corpus struct {
	in      Input
	options Options
	index   *docfreq.Index // nil for files
	owns    bool           // whether Close closes the index
	dir     string         // where relative paths start, if not in the working folder

	scanned *atomic.Pointer[docfreq.Info] // what the latest job has found out about the files
}

// Open opens an index, or checks that files are there. The caller must Close the corpus.
func Open(in Input, options Options) (c *Corpus, err error) {
	c = &Corpus{in: in, options: options, scanned: new(atomic.Pointer[docfreq.Info])}
	if in.Parts < 0 || in.Parts > 0 && (in.Part < 1 || in.Part > in.Parts) {
		return nil, fmt.Errorf("there is no part %d of %d", in.Part, in.Parts)
	}
	for _, path := range in.Paths {
		if _, err := os.Stat(path); err != nil && path != input.Stdin {
			return nil, fmt.Errorf("%s: %w", path, fserr.Cause(err))
		}
	}
	if len(in.Paths) != 1 || in.Paths[0] == input.Stdin || !store.IsIndex(in.Paths[0]) {
		return c, nil
	}
	if err := c.refuseFlags("--include", "--exclude"); err != nil {
		return nil, err
	}
	c.index, err = docfreq.OpenPart(in.Paths[0], max(1, in.Part), max(1, in.Parts))
	c.owns = true
	return c, err
}

// OnIndex returns a corpus of an index that is open, and that its Close leaves open.
func OnIndex(index *docfreq.Index, in Input, options Options) (*Corpus, error) {
	c := &Corpus{in: in, options: options, index: index}
	return c, c.refuseFlags("--include", "--exclude")
}

// Close releases the index that Open has opened.
func (c *Corpus) Close() error {
	if c.index == nil || !c.owns {
		return nil
	}
	return c.index.Close()
}

// Info describes an index. Of files it has only their folding and a bound on their text, once a job has begun.
func (c *Corpus) Info() docfreq.Info {
	if c.index != nil {
		return c.index.Info()
	}
	return *cmp.Or(c.scanned.Load(), new(docfreq.Info))
}

// Index returns the corpus as an index, for what the root package does with one. Of files it builds one in memory.
func (c *Corpus) Index(ctx context.Context) (*docfreq.Index, error) {
	return c.newJudgingJob(ctx).wholeIndex()
}

func (j *job) wholeIndex() (index *docfreq.Index, err error) {
	if index = j.index; index == nil {
		index, err = j.indexInMemory(j.in.Labels)
	} else if err = j.refuseFlags(); err == nil {
		err = j.beginOnIndex()
	}
	if err != nil {
		return nil, err
	}
	j.warnOfOneStrand(index.Info(), facts.Letters(index))
	return index, nil
}

// String names the corpus by its paths.
func (c *Corpus) String() string {
	return cmp.Or(strings.Join(c.in.Paths, " "), c.in.FileList, "the index")
}

// refuseFlags refuses the options for reading files, which mean nothing for an index.
func (c *Corpus) refuseFlags(except ...string) error {
	except = append(except, "--encoding", "--no-quotes") // These apply to pattern files too.
	for _, flag := range c.in.Flags() {
		if name, _, _ := strings.Cut(flag, " "); !slices.Contains(except, name) {
			return fmt.Errorf("%s is an index, so %s has no effect; give that to docfreq build", c.String(), flag)
		}
	}
	return nil
}

// Flags returns the options for reading as a shell would take them.
func (in *Input) Flags() (given []string) {
	limit := ""
	if in.MaxDocument > 0 {
		limit = strconv.FormatInt(in.MaxDocument, 10)
	}
	for name, values := range map[string][]string{
		"include": in.Include, "exclude": in.Exclude, "format": {in.Format}, "encoding": {in.Encoding}, "text": in.Text,
		"label": in.Labels, "name": {in.Name}, "fold": in.Fold, "file-list": {in.FileList}, "max-document": {limit},
	} {
		for _, value := range values {
			if value != "" && (name != "encoding" || value != "auto") {
				given = append(given, "--"+name+" "+words.ShellWord(value))
			}
		}
	}
	for name, isSet := range map[string]bool{
		"per-file": in.PerFile, "both-strands": in.BothStrands, "gitignore": in.GitIgnore, "vcs": in.VCS,
		"follow": in.Follow, "no-unpack": in.NoUnpack, "no-quotes": in.NoQuotes, "skip-bad": in.SkipBad,
		"no-binary": in.NoBinary, "git-history": in.GitHistory, "all-refs": in.AllRefs,
	} {
		if isSet {
			given = append(given, "--"+name)
		}
	}
	slices.SortStableFunc(given, func(a, b string) int {
		return cmp.Compare(strings.Fields(a)[0], strings.Fields(b)[0])
	})
	return given
}
