package testset

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/docfreq/docfreq/internal/input/format"
)

// The usual names of fields, as the sets in docs/audit.md have them. Letter case does not matter, and a space is an
// underscore. Of each list but the first two, the first name that a record has is taken.
var (
	questionFields = []string{"question", "problem", "query", "question_text"}
	promptFields   = []string{"prompt", "instruction", "input"}
	otherQuestions = []string{
		"question_stem", "question_content", "problem_statement", "complete_prompt", "turns", "questions", "hypothesis",
		"squestion",
	}
	lastResorts = []string{"inputs", "ctx", "goal", "sentence", "sent1", "text", "content"}
	chatFields  = []string{"messages", "conversations", "conversation"}

	passageFields = []string{
		"passage", "context", "contexts", "article", "story", "narrative", "paragraph", "flores_passage", "premise",
		"body",
	}
	// These word the question in another way.
	rewordings   = []string{"instruct_prompt"}
	answerFields = []string{
		"solution", "canonical_solution", "answer", "target", "targets", "answers", "output", "response", "best_answer",
		"code", "correct_answer", "long_answer", "answers_spans", "solutions", "patch", "reference",
	}
	choiceFields = []string{"choices", "options", "endings", "question.choices", "mc1_targets.choices"}
	// Choices that have a field each are numbered or lettered after one of these.
	choicePrefixes = []string{
		"", "choices.", "options.", "option_", "choice_", "op", "option", "choice", "answer", "sol", "ending",
		"mc_answer",
	}
	// These are the wrong choices, beside correct_answer.
	distractorPrefixes = []string{"distractor", "incorrect_answer_"}
	nameFields         = []string{"id", "task_id", "question_id", "unique_id"}
)

// A field stands for its text where it is a struct or a list of structs.
var textsBelow = []string{".text", ".stem", ".content", ".value", ".input_text", ".contexts", ".spans", ".sentences",
	""}

// Fields name those of a set, where the usual names do not tell.
type Fields struct{ Question, Answer, Choices []string }

func plainName(name string) string { return strings.ReplaceAll(strings.ToLower(name), " ", "_") }

// rank is a format.Rank.
func (f Fields) rank(name string) int {
	name = plainName(name)
	if f.Question != nil {
		steps := strings.Split(plainName(f.Question[0]), ".")
		if name == steps[len(steps)-1] || name == plainName(f.Question[0]) {
			return 1
		}
		return 0
	}
	switch {
	case slices.Contains(questionFields, name):
		return 4
	case slices.Contains(otherQuestions, name):
		return 3
	case slices.Contains(promptFields, name), slices.Contains(chatFields, name):
		return 2
	case slices.Contains(lastResorts, name):
		return 1
	}
	return 0
}

// A layout says which of a record's fields make an item.
type layout struct {
	passage, question, rewordings, choices, answer, name []string
}

// fieldNames are those of a record, each once.
type fieldNames []string

// find returns the name that stands for a wanted field, in a list, or nil. A record's own field comes before a
// parent's.
func (names fieldNames) find(wanted string) []string {
	wanted = plainName(wanted)
	for _, prefix := range []string{"", format.ParentPrefix} {
		for _, below := range textsBelow {
			for _, name := range names {
				if plainName(name) == prefix+wanted+below {
					return []string{name}
				}
			}
		}
	}
	return nil
}

func (names fieldNames) findFirst(wanted []string) (found []string) {
	for i := 0; found == nil && i < len(wanted); i++ {
		found = names.find(wanted[i])
	}
	return found
}

// findNamed looks for a field that the user named. A nested item knows its fields only by the ends of their paths.
func (names fieldNames) findNamed(wanted string) []string {
	for path, hasMore := wanted, true; hasMore; _, path, hasMore = strings.Cut(path, ".") {
		if found := names.find(path); found != nil {
			return found
		}
	}
	return nil
}

// series returns the fields that are lettered or numbered after a prefix, if there are at least two.
func (names fieldNames) series(prefixes []string) (found []string) {
	for _, prefix := range prefixes {
		for _, first := range "a01" {
			found = nil
			for mark := first; names.find(prefix+string(mark)) != nil; mark++ {
				found = append(found, names.find(prefix+string(mark))...)
			}
			if len(found) > 1 {
				return found
			}
		}
	}
	return nil
}

func (names fieldNames) own() fieldNames {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		return strings.HasPrefix(name, format.ParentPrefix)
	})
}

// layoutOf settles the layout of a record with some fields.
func (f Fields) layoutOf(names fieldNames) (l layout, err error) {
	for _, role := range []struct {
		to    *[]string
		named []string
	}{{&l.question, f.Question}, {&l.answer, f.Answer}, {&l.choices, f.Choices}} {
		for _, wanted := range role.named {
			found := names.findNamed(wanted)
			if found == nil {
				return l, errors.New("no field " + strconv.Quote(wanted))
			}
			*role.to = append(*role.to, found...)
		}
	}
	if l.question == nil {
		if l.question, err = names.own().usualQuestion(); err != nil {
			return l, err
		}
		l.passage, l.rewordings = names.usualPassage(l.question), names.findFirst(rewordings)
	}
	if l.answer == nil && l.choices == nil {
		l.choices, l.answer = names.usualChoices(), names.usualAnswer(l.question[0])
	}
	for _, wanted := range nameFields {
		if i := slices.IndexFunc(names, func(name string) bool { return plainName(name) == wanted }); i >= 0 {
			l.name = append(l.name, names[i])
		}
	}
	return l, nil
}

func (names fieldNames) usualQuestion() (found []string, err error) {
	if slices.Contains(names, "") { // The record is a line, or a bare string.
		return []string{""}, nil
	}
	for _, wanted := range slices.Concat(questionFields, promptFields) {
		found = append(found, names.find(wanted)...)
	}
	// An instruction and its input are two halves of one question.
	isPair := len(found) == 2 && plainName(found[0]) == "instruction" && plainName(found[1]) == "input"
	if len(found) > 1 && !isPair {
		return nil, fmt.Errorf("the question may be in %s", strings.Join(found, " or "))
	}
	if found == nil {
		found = names.findFirst(slices.Concat(otherQuestions, lastResorts, chatFields))
	}
	// A table has no nested records, only columns such as qas.question.
	for i := 0; found == nil && i < len(names); i++ {
		if slices.Contains(questionFields, plainName(names[i][strings.LastIndexByte(names[i], '.')+1:])) {
			found = names[i : i+1 : i+1]
		}
	}
	if found == nil {
		return nil, errors.New("no field is named like a question")
	}
	return found, nil
}

func (names fieldNames) usualPassage(question []string) []string {
	if found := names.findFirst(passageFields); found != nil && !slices.Contains(question, found[0]) {
		return found
	}
	return names.find(format.ParentPrefix + "text")
}

func (names fieldNames) usualChoices() []string {
	if wrong := names.series(distractorPrefixes); wrong != nil {
		return append(names.find("correct_answer"), wrong...)
	}
	if found := names.own().series(choicePrefixes); found != nil {
		return found
	}
	return names.own().findFirst(choiceFields)
}

// usualAnswer looks beside the question first, which in a table may lie in a list of structs.
func (names fieldNames) usualAnswer(question string) []string {
	if found := names.own().findFirst(answerFields); found != nil {
		return found
	}
	beside := question[:strings.LastIndexByte(question, '.')+1]
	return names.findFirst([]string{beside + "answer", beside + "answers"})
}

func (l layout) describe() string {
	join := func(names []string, separator string) string {
		return strings.ReplaceAll(strings.Join(names, separator), format.ParentPrefix, "")
	}
	if slices.Equal(l.question, []string{""}) {
		return "each line is a question"
	}
	text := "took the question from " + join(slices.Concat(l.passage, l.question), " and ")
	switch {
	case len(l.choices) > 0:
		text += ", and the choices from " + join(l.choices, ", ")
	case len(l.answer) > 0:
		text += ", and the answer from " + join(l.answer, " and ")
	}
	return text
}
