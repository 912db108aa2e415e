package corpus

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/walk"
	"github.com/docfreq/docfreq/internal/platform/words"
	"github.com/docfreq/docfreq/internal/query/leak"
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

// The usual names of fields. Of the answers and of the lists of choices, the first that a set has is taken.
var (
	questionFields = []string{"question", "prompt", "problem", "instruction", "input", "query", "question_text"}
	lastResorts    = []string{"inputs", "ctx", "goal", "sentence", "text", "content"}
	answerFields   = []string{
		"solution", "canonical_solution", "answer", "target", "targets", "answers", "output", "response", "best_answer",
		"code",
	}
	choiceFields = []string{"choices", "options", "endings", "question.choices", "mc1_targets.choices"}
	nameFields   = []string{"id", "task_id", "question_id", "unique_id"}
)

// findFields returns the names that stand for a wanted field: itself, or its text where it is a struct or a chat.
func findFields(names []string, wanted string) []string {
	for _, below := range []string{".text", ".stem", ".content", ".value", ""} {
		if i := slices.IndexFunc(names,
			func(name string) bool { return strings.EqualFold(name, wanted+below) }); i >= 0 {
			return names[i : i+1 : i+1]
		}
	}
	return nil
}

func findFirst(names, wanted []string) (found []string) {
	for i := 0; found == nil && i < len(wanted); i++ {
		found = findFields(names, wanted[i])
	}
	return found
}

// letteredFields returns the choices that have a field each: A, B and so on after some prefix.
func letteredFields(names []string) (found []string) {
	for _, prefix := range []string{"", "choices.", "options.", "option_", "choice_", "op"} {
		for letter := 'a'; len(findFields(names, prefix+string(letter))) > 0; letter++ {
			found = append(found, findFields(names, prefix+string(letter))...)
		}
		if len(found) > 1 {
			return found
		}
		found = nil
	}
	return nil
}

// isHeader tells the first row of a table from an item, whose choices may be any words too.
func (s TestSet) isHeader(cells []string) bool {
	if s.Question != nil {
		return findFirst(cells, s.Question) != nil && strings.Trim(s.Question[0], "0123456789") != ""
	}
	return !isMMLURow(cells) && len(cells) > 1 ||
		findFirst(cells[:1], slices.Concat(questionFields, lastResorts)) != nil
}

// isMMLURow reports whether a row has a question, four choices and the letter of the right one.
func isMMLURow(cells []string) bool {
	return len(cells) == 6 && slices.Contains([]string{"A", "B", "C", "D"}, cells[5]) &&
		findFirst(cells[:2], questionFields) == nil
}

// settled returns the set with the fields that a file with some names has.
func (s TestSet) settled(names []string) (found TestSet, err error) {
	advice := fmt.Sprintf("name them like --fields %s",
		words.ShellWord(s.Name()+":question=FIELD,answer=FIELD,choices=FIELD"))
	for to, named := range map[*[]string][]string{&found.Question: s.Question, &found.Answer: s.Answer,
		&found.Choices: s.Choices} {
		for _, wanted := range named {
			if findFields(names, wanted) == nil {
				return found, fmt.Errorf("no field %q (found: %.300s); %s", wanted, strings.Join(names, ", "), advice)
			}
			*to = append(*to, findFields(names, wanted)...)
		}
	}
	if found.Question == nil && slices.Index(names, "1") == 0 {
		found.Question, found.Choices = names[:1], names[1:max(1, len(names)-1)]
	}
	if found.Question == nil {
		if found.Question, err = usualQuestion(names); err != nil {
			return found, fmt.Errorf("%w (found: %.300s); %s", err, strings.Join(names, ", "), advice)
		}
	}
	if found.Answer == nil && found.Choices == nil {
		found.Choices = letteredFields(names)
		if found.Choices == nil {
			found.Choices = findFirst(names, choiceFields)
		}
		found.Answer = findFirst(names, answerFields)
	}
	return found, nil
}

func usualQuestion(names []string) (found []string, err error) {
	for _, wanted := range questionFields {
		found = append(found, findFields(names, wanted)...)
	}
	// An instruction and its input are two halves of one question.
	isPair := len(found) == 2 && strings.EqualFold(found[0], "instruction") && strings.EqualFold(found[1], "input")
	if len(found) > 1 && !isPair {
		return nil, fmt.Errorf("the question may be in %s", strings.Join(found, " or "))
	}
	if found == nil {
		found = findFirst(names, lastResorts)
	}
	if found == nil {
		return nil, errors.New("no field is named like a question")
	}
	return found, nil
}

func (s TestSet) describe() string {
	if s.Question == nil {
		return "each line is a question"
	}
	text := "the question from " + strings.Join(s.Question, " and ")
	switch {
	case len(s.Choices) > 0:
		text += ", and the choices from " + strings.Join(s.Choices, ", ")
	case len(s.Answer) > 0:
		text += ", and the answer from " + strings.Join(s.Answer, " and ")
	}
	return "took " + text
}

// itemOf sorts the parts of a record. Beside choices, an answer is only a letter or a number.
func (s TestSet) itemOf(d *input.Document) (item leak.Item) {
	var answers [][]byte
	for _, part := range d.Parts {
		switch {
		case part.Name == "" || slices.Contains(s.Question, part.Name):
			item.Question = slices.Concat(item.Question, []byte("\n")[:min(1, len(item.Question))], part.Text)
		case slices.Contains(s.Choices, part.Name):
			item.Answers = append(item.Answers, bytes.Clone(part.Text))
		default:
			answers = append(answers, bytes.Clone(part.Text))
		}
	}
	if item.Answers == nil {
		item.Answers = answers[:min(len(answers), max(1, len(s.Answer)))] // A list has several ways to say the same.
	}
	return item
}

// readTestSet returns the items of a set, with their names, and says what it took them from.
func (j *job) readTestSet(set TestSet) (items []leak.Item, names []string, err error) {
	byFile := map[string]TestSet{}
	var taken []string
	var lastFile string
	fields := input.Fields{Names: nameFields, IsHeader: set.isHeader,
		Choose: func(file string, all []string) ([]string, error) {
			found, err := set.settled(all)
			byFile[file] = found
			return slices.Concat(found.Question, found.Choices, found.Answer), err
		}}
	options := input.Options{Encoding: j.in.Encoding, Stdin: j.stdin()}
	reader, err := input.ReadFields(j.ctx, set.Path, options, fields, func(d input.Document) error {
		own := byFile[d.File]
		if d.File != lastFile {
			taken, lastFile = append(taken, own.describe()), d.File
		}
		items, names = append(items, own.itemOf(&d)), append(names, d.Name)
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	if len(items) == 0 {
		return nil, nil, fmt.Errorf("%s: %w", set.Path, ErrNoItems)
	}
	j.sayNotes(reader.Notes)
	slices.Sort(taken)
	j.notify(Summary, "%s has %s: %s", set.Name(), words.Plural(len(items), "item"),
		strings.Join(slices.Compact(taken), "; "))
	return items, names, j.willRead(reader.Paths()...)
}
