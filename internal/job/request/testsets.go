package request

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/input/testset"
	"github.com/docfreq/docfreq/internal/input/walk"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/words"
	"github.com/docfreq/docfreq/internal/query/leak"
)

// ErrNoItems refuses an audit that would look for nothing.
var ErrNoItems = option.Errorf("there are no test items; check the file, and its {pattern-text}")

// A TestSet is that of package corpus.
type TestSet struct {
	Path                      string
	Question, Answer, Choices []string
	Records                   []byte
}

// Name returns that of the file or folder, without its endings.
func (s TestSet) Name() string {
	if s.Records != nil {
		return s.Path
	}
	path, _ := filepath.Abs(s.Path) // Without a working folder, the path is as good.
	if info, err := os.Stat(s.Path); err == nil && info.IsDir() {
		return filepath.Base(cmp.Or(path, s.Path))
	}
	return walk.Stem(s.Path)
}

// Tests are the items of some sets.
type Tests struct {
	Items []leak.Item
	// These have the name of each item, and of each set.
	ItemNames, SetNames []string
}

// IsSound reports whether there are tests, and their lists fit each other.
func (t *Tests) IsSound() bool {
	return t != nil && len(t.Items) > 0 && len(t.ItemNames) == len(t.Items) &&
		!slices.ContainsFunc(t.Items, func(item leak.Item) bool { return item.Set < 0 || item.Set >= len(t.SetNames) })
}

// ReadTests reads some sets, and says what it took their items from.
func ReadTests(j *job.Job, sets []TestSet) (*Tests, error) {
	if len(sets) == 0 {
		return nil, ErrNoItems
	}
	tests := new(Tests)
	for _, set := range sets {
		name := set.Name()
		if slices.ContainsFunc(sets, func(other TestSet) bool {
			return other.Path != set.Path &&
				other.Name() == name
		}) {
			name = set.Path // Sets are often all called test.
		}
		items, err := readSet(j, set)
		if err != nil {
			return nil, err
		}
		tests.add(name, items)
	}
	return tests, nil
}

func (t *Tests) add(name string, items []testset.Item) {
	for _, read := range items {
		t.ItemNames = append(t.ItemNames, read.Name)
		t.Items = append(t.Items, leak.Item{
			Set: len(t.SetNames), Passage: read.Passage, Question: read.Question, FollowUps: read.FollowUps,
			Choices: read.Choices, Answers: read.Answers,
		})
	}
	t.SetNames = append(t.SetNames, name)
}

func readSet(j *job.Job, set TestSet) ([]testset.Item, error) {
	read := testset.New(set.Name(), testset.Fields{Question: set.Question, Answer: set.Answer, Choices: set.Choices})
	options := j.ReadingOptions()
	options.NoQuotes = false // That is about the corpus, and published sets quote.
	path := set.Path
	if set.Records != nil {
		path, options = input.Stdin, input.Options{Stdin: bytes.NewReader(set.Records), Format: "jsonl"}
	}
	if err := read.Read(j.Ctx, path, options); err != nil && set.Records != nil {
		return nil, fmt.Errorf("the records of %s: %w", set.Path, err)
	} else if err != nil {
		return nil, err
	}
	if len(read.Items) == 0 {
		return nil, fmt.Errorf("%s: %w", set.Path, ErrNoItems)
	}
	j.Say(job.Summary, "%s has %s: %s", set.Name(), words.Plural(len(read.Items), "item"), read.Describe())
	for _, line := range note.Lines(read.Notes, j.Spelling()) {
		j.Say(job.LeftOut, "%s: %s", set.Name(), line)
	}
	return read.Items, j.WillRead(read.Paths...)
}
