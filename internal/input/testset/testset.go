// Package testset reads the test sets of language models as they are published.
//
// The readers of the formats give each record whole, as a list of named values. The names settle a layout (layout.go),
// which sorts the values into an item. Tables may lack a header, or have a title above it (table.go).
package testset

import (
	"bytes"
	"context"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// An Item is a question of a test.
type Item struct {
	Name              string
	Passage, Question []byte
	FollowUps         [][]byte // later turns, or other wordings
	Choices           [][]byte
	Answers           [][]byte // the pieces of its one answer
}

// A Set is the items of one test, with what a user should know about their reading.
type Set struct {
	Items []Item
	note.Summary
	Paths []string // of its files

	name    string
	root    string // the path being read
	fields  Fields
	layouts map[string]*layout // by the names of a record's fields
	taken   []string           // a description of each of them
}

// New returns an empty set with a name.
func New(name string, fields Fields) *Set {
	return &Set{name: name, fields: fields, layouts: map[string]*layout{}}
}

// Read adds the items of a file, or of a folder of files.
func (s *Set) Read(ctx context.Context, path string, options input.Options) error {
	rules := input.ItemRules{Rank: s.fields.rank, ReadTable: s.readTable}
	s.root = path
	lastFile := ""
	reader, err := input.ReadItems(ctx, path, options, rules, func(d input.Document) error {
		if d.File != lastFile && isNamedLikeTraining(path, d.File) {
			s.Note(note.TrainingFile, d.File)
		}
		lastFile = d.File
		return s.add(&d)
	})
	if err != nil {
		return err
	}
	s.Absorb(&reader.Summary)
	s.Paths = append(s.Paths, reader.Paths()...)
	return nil
}

// Describe says which fields the items were taken from.
func (s *Set) Describe() string {
	const mostShown = 3
	taken := slices.Compact(slices.Sorted(slices.Values(s.taken)))
	if len(taken) > mostShown {
		taken = append(taken[:mostShown], "and in "+words.Plural(len(taken)-mostShown, "other way"))
	}
	return strings.Join(taken, "; ")
}

// isNamedLikeTraining looks at the names from the set's own on.
func isNamedLikeTraining(root, file string) bool {
	below := strings.TrimPrefix(file, filepath.Dir(filepath.Clean(root)))
	tokens := strings.FieldsFunc(strings.ToLower(below), func(r rune) bool { return !unicode.IsLetter(r) })
	return slices.Contains(tokens, "train") || slices.Contains(tokens, "training") ||
		slices.Contains(tokens, "trainset")
}

// A record has the values of each of its fields, but for nulls.
type record struct {
	names  fieldNames
	values map[string][][]byte
	place  string
}

func recordOf(d *input.Document) record {
	r := record{values: map[string][][]byte{}, place: d.Name}
	for _, part := range d.Parts {
		values, isKnown := r.values[part.Name]
		if !isKnown {
			r.names = append(r.names, part.Name)
		}
		if len(part.Text) > 0 {
			values = append(values, part.Text)
		}
		r.values[part.Name] = values
	}
	return r
}

// take returns copies of the values of some fields.
func (r *record) take(names []string) (values [][]byte) {
	for _, name := range names {
		for _, value := range r.values[name] {
			values = append(values, bytes.Clone(value))
		}
	}
	return values
}

func joinLines(texts [][]byte) []byte { return bytes.Join(texts, []byte("\n")) }

func (s *Set) add(d *input.Document) error {
	r := recordOf(d)
	key := strings.Join(r.names, "\x00")
	l := s.layouts[key]
	if l == nil {
		settled, err := s.fields.layoutOf(r.names)
		if err != nil {
			return format.NewMisfit(s.advise(err, r.names))
		}
		l = &settled
		s.layouts[key], s.taken = l, append(s.taken, l.describe())
	}
	s.addRecord(&r, l)
	return nil
}

func (s *Set) advise(fault error, names []string) error {
	found := strings.ReplaceAll(strings.Join(names, ", "), format.ParentPrefix, "")
	return option.Errorf("%w (found: %.300s); name them like %s", fault, found,
		option.Setting{Name: "fields", Value: s.name + ":question=FIELD,answer=FIELD,choices=FIELD"})
}

func (s *Set) addRecord(r *record, l *layout) {
	items := l.itemsOf(r)
	if items == nil {
		s.Note(note.NoQuestion, r.place)
	}
	s.Items = append(s.Items, items...)
	if split := r.values["split"]; len(split) == 1 && bytes.HasPrefix(split[0], []byte("train")) {
		s.Note(note.TrainingItem, r.place)
	}
	used := slices.Concat(l.passage, l.question, l.rewordings, l.choices, l.answer, l.name)
	for _, name := range r.names {
		shown := strings.TrimPrefix(name, format.ParentPrefix)
		if shown != "canary" && !slices.Contains(used, name) && s.Lacks(note.UnusedField, shown) &&
			slices.ContainsFunc(r.values[name], format.IsMuchText) {
			s.NoteSubject(note.UnusedField, shown, r.place)
		}
	}
}

// itemsOf returns the item of a record. That is none if it has no text, and several if it has a list of questions.
func (l *layout) itemsOf(r *record) []Item {
	item := Item{
		Name: r.place, Passage: joinLines(r.take(l.passage)), FollowUps: r.take(l.rewordings),
		Choices: r.take(l.choices),
	}
	if names := r.take(l.name); names != nil {
		item.Name = string(names[0])
	}
	questions, answers := r.take(l.question), r.take(l.answer)
	item.Answers = answers[:min(len(answers), len(l.answer))] // A list has several ways to say the same.
	first := plainName(l.question[0])
	top, below, _ := strings.Cut(first, ".")
	switch isNested := below != "" && !slices.Contains(textsBelow, "."+below); {
	case len(questions) < 2 || len(l.question) > 1:
	case top == "questions" || isNested:
		return item.oneForEach(questions, answers)
	case top == "turns" || slices.Contains(chatFields, top):
		questions = withoutSystemTurns(questions, r.values[top+".role"], r.values[top+".from"])
		item.FollowUps = append(item.FollowUps, questions[1:]...)
		questions = questions[:1]
	}
	item.Question = joinLines(questions)
	if len(item.Question)+len(item.Passage)+len(item.Choices) == 0 {
		return nil
	}
	if len(item.Question) == 0 {
		item.Passage, item.Question = nil, item.Passage
	}
	return []Item{item}
}

// oneForEach makes an item of each of a record's questions. Answers count if there is one for each.
func (item Item) oneForEach(questions, answers [][]byte) (items []Item) {
	for i, question := range questions {
		one := Item{Name: item.Name + "." + strconv.Itoa(i+1), Passage: item.Passage, Question: question}
		if len(answers) == len(questions) {
			one.Answers = answers[i : i+1]
		}
		items = append(items, one)
	}
	return items
}

// withoutSystemTurns leaves what the user says, where each turn has a role. Stock replies are no test.
func withoutSystemTurns(turns [][]byte, roleLists ...[][]byte) [][]byte {
	roles := slices.Concat(roleLists...)
	var own [][]byte
	for i := 0; i < len(turns) && len(roles) == len(turns); i++ {
		if role := string(roles[i]); role == "user" || role == "human" {
			own = append(own, turns[i])
		}
	}
	if own == nil {
		return turns
	}
	return own
}
