package source

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/platform/fserr"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// Input has the fields of package corpus's. An index stores it in its recipe, by their names.
type Input struct {
	Paths            []string `option:"-"`
	Include, Exclude []string
	Where            map[string][]string
	LabelFile        string

	Format, Encoding       string
	Text, Labels           []string
	Name                   string
	Fold                   []string
	FileList               string
	PerFile, BothStrands   bool
	GitIgnore, VCS, Follow bool
	NoUnpack, NoQuotes     bool
	NoBinary, SkipBad      bool
	MaxDocument            int64
	GitHistory, AllRefs    bool
	Part, Parts            int `option:"-"`
}

// Given returns the options that are set, by their names.
func (in *Input) Given() []option.Setting {
	given := slices.DeleteFunc(option.Of(in).Given(), func(o option.Setting) bool {
		return o == option.Setting{Name: "encoding", Value: "auto"}
	})
	slices.SortStableFunc(given, func(a, b option.Setting) int { return cmp.Compare(a.Name, b.Name) })
	return given
}

// FirstBeside returns the first option that is set and has none of some names.
func (in *Input) FirstBeside(names ...string) (_ option.Setting, found bool) {
	for _, given := range in.Given() {
		if !slices.Contains(names, given.Name) {
			return given, true
		}
	}
	return option.Setting{}, false
}

// A Corpus is an index, or files that each job reads anew. It is safe for concurrent use.
type Corpus struct {
	Input
	Dir string // where relative paths start, if not in the working folder

	index   *docfreq.Index                      // nil for files
	owns    bool                                // whether Close closes the index
	scanned atomic.Pointer[func() docfreq.Info] // what the latest job has found out about the files
}

// OpenCorpus opens an index, or checks that files are there. The caller must Close the corpus.
func OpenCorpus(in Input) (c *Corpus, err error) {
	c = &Corpus{Input: in}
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
	if err := c.refuseReadingOptions(); err != nil {
		return nil, err
	}
	c.index, err = docfreq.OpenPart(in.Paths[0], max(1, in.Part), max(1, in.Parts))
	c.owns = true
	return c, err
}

// OnIndex returns a corpus of an index that is open, and that its Close leaves open.
func OnIndex(index *docfreq.Index, in Input) (*Corpus, error) {
	c := &Corpus{Input: in, index: index}
	if in.Parts > 1 {
		return c, option.Errorf("an index that is open has all its shards; for a {part}, open it by its path")
	}
	return c, c.refuseReadingOptions()
}

// refuseReadingOptions refuses those that mean nothing for an index. The last two apply to files of patterns too.
func (c *Corpus) refuseReadingOptions() error {
	if given, found := c.FirstBeside("include", "exclude", "where", "labels", "encoding", "no-quotes"); found {
		return option.Errorf("%s is an index, so %s has no effect; give that to its build", c, given)
	}
	return nil
}

// Close releases the index that OpenCorpus has opened.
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
	if describe := c.scanned.Load(); describe != nil {
		return (*describe)()
	}
	return docfreq.Info{}
}

// recipe returns how an index was built. Files have none.
func (c *Corpus) recipe() Recipe {
	if c.index == nil {
		return nil
	}
	return ParseRecipe(c.index.Info().Source)
}

// IsIndex reports whether the corpus is one.
func (c *Corpus) IsIndex() bool { return c.index != nil }

// HasHistory reports whether the corpus is an index of a repository's history.
func (c *Corpus) HasHistory() bool { return c.recipe().IsHistory() }

// HasAllRefs reports whether such an index was built from every ref.
func (c *Corpus) HasAllRefs() bool {
	known := c.recipe()
	return len(known) > 0 && known[0].Input.AllRefs
}

// String names the corpus by its paths.
func (c *Corpus) String() string {
	return cmp.Or(strings.Join(c.Paths, " "), c.FileList, "the index")
}

// NewJob begins a job on the corpus. The caller must End it.
func (c *Corpus) NewJob(ctx context.Context, options job.Options) *job.Job {
	j := job.New(ctx, options)
	j.Encoding, j.NoQuotes, j.StdinIsTaken = c.Encoding, c.NoQuotes, slices.Contains(c.Paths, input.Stdin)
	return j
}
