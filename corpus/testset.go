package corpus

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/input/testset"
	"github.com/docfreq/docfreq/internal/input/walk"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// A TestSet is a file of test items, or a folder of such files.
type TestSet struct {
	Path string
	// These name its fields, where the usual names do not tell. Several fields of a question are joined. In a table
	// without a header, the columns are called "1", "2" and so on.
	Question, Answer, Choices []string
}

// Name returns that of the file or folder, without its endings.
func (s TestSet) Name() string {
	path, _ := filepath.Abs(s.Path) // Without a working folder, the path is as good.
	if info, err := os.Stat(s.Path); err == nil && info.IsDir() {
		return filepath.Base(cmp.Or(path, s.Path))
	}
	return walk.Stem(s.Path)
}

// readTestSet returns the items of a set, and says what it took them from.
func (j *job) readTestSet(set TestSet) ([]testset.Item, error) {
	read := testset.New(set.Name(), testset.Fields{Question: set.Question, Answer: set.Answer, Choices: set.Choices})
	if err := read.Read(j.ctx, set.Path, input.Options{Encoding: j.in.Encoding, Stdin: j.stdin()}); err != nil {
		return nil, err
	}
	if len(read.Items) == 0 {
		return nil, fmt.Errorf("%s: %w", set.Path, ErrNoItems)
	}
	j.notify(Summary, "%s has %s: %s", set.Name(), words.Plural(len(read.Items), "item"), read.Describe())
	for _, line := range note.Lines(read.Notes, option.Command) {
		j.notify(LeftOut, "%s: %s", set.Name(), line)
	}
	return read.Items, j.willRead(read.Paths...)
}
