package corpus

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/request"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/words"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query/leak"
)

// TestSets judge texts in memory as [Corpus.Leaks] judges documents, for a pipeline that reads and writes its own data.
// They are prepared once, touch no file after that, and are safe for concurrent use.
type TestSets struct {
	read     readSets
	items    []TestItem
	scanners sync.Pool
	said     sync.Map // the kinds of notice that a batch has had
}

// readSets is all that makes up some TestSets.
type readSets struct {
	Tests   *request.Tests
	Options leak.Options
}

// A TestSetRequest names some sets. Answers is as in [LeakRequest].
type TestSetRequest struct {
	Sets    []TestSet
	Answers bool
}

// NewTestSets reads and prepares some sets. The options get the notices on how they were read.
func NewTestSets(ctx context.Context, r TestSetRequest, options Options) (*TestSets, error) {
	j := job.New(ctx, options.internal())
	defer j.End()
	j.HoldNothingBack()
	tests, err := readTests(j, r.Sets)
	if err != nil {
		return nil, err
	}
	t := &TestSets{read: readSets{tests, leak.Options{Answers: r.Answers}}}
	t.prepare()
	for i, name := range tests.SetNames {
		short := 0
		for k, item := range t.items {
			short += work.Bit(item.TooShort && tests.Items[k].Set == i)
		}
		if short > 0 {
			j.Say(job.LeftOut, "%s: %s too short to judge", name, words.Plural(short, "item"))
		}
	}
	return t, nil
}

func (t *TestSets) prepare() {
	prepared := leak.NewItems(t.read.Tests.Items, t.read.Options)
	t.items, _ = describeTests(t.read.Tests)
	for i := range t.items {
		t.items[i].TooShort = prepared.IsTooShort(i)
	}
	t.scanners.New = func() any { return prepared.NewScanner() }
}

// Find returns the copies in some texts, by text and then by item. A leak's Number is its text's place in the batch,
// and its Name that place from 1.
func (t *TestSets) Find(ctx context.Context, texts [][]byte) ([]Leak, error) {
	found := make([][]Leak, len(texts))
	err := work.Share(ctx, len(texts), func(i int) error {
		copies := t.copiesIn(1, func(int) []byte { return texts[i] })
		found[i] = t.leaksOf(docfreq.Document{Number: int64(i), Name: strconv.Itoa(i + 1)}, copies)
		return nil
	})
	return slices.Concat(found...), err
}

// FindInRecords is Find for records in JSON Lines, such as chats. Their text lies in the usual fields, or in those that
// fields names. The options get what was not read of them, the first time that it happens.
func (t *TestSets) FindInRecords(ctx context.Context, lines []byte, fields []string, options Options) ([]Leak, error) {
	if len(lines) == 0 {
		return nil, nil
	}
	in := Input{Paths: []string{input.Stdin}, Format: "jsonl", Encoding: "none", NoUnpack: true, Text: fields}
	options.Stdin, options.Notify = bytes.NewReader(lines), t.oncePerKind(options.Notify)
	c, err := Open(in, options)
	if err != nil {
		return nil, err
	}
	trial := source.Trial[[]leak.Copy]{NewJudge: func() source.Judge[[]leak.Copy] {
		return func(d *input.Document) (*[]leak.Copy, error) { return new(t.copiesIn(source.PartsOf(d))), nil }
	}}
	var found []Leak
	err = c.run(ctx, func(j *job.Job) error {
		needs := source.Needs{Files: true, EveryFile: true, Judges: true, ChecksNulls: true, WholeChats: true}
		s, err := c.open(j, Selection{}, needs)
		if err != nil {
			return err
		}
		return source.JudgeEach(s, trial, func(v *source.Verdict[[]leak.Copy]) error {
			found = append(found, t.leaksOf(v.Document, *v.Finding)...)
			return nil
		})
	})
	return found, err
}

// oncePerKind keeps a pipeline from getting the same warning for every batch.
func (t *TestSets) oncePerKind(notify func(Notice)) func(Notice) {
	return func(n Notice) {
		withoutNumbers := strings.Join(strings.FieldsFunc(n.Text, unicode.IsDigit), "")
		if _, isSaid := t.said.LoadOrStore(withoutNumbers, true); !isSaid && notify != nil {
			notify(n)
		}
	}
}

func (t *TestSets) copiesIn(parts int, part func(i int) []byte) []leak.Copy {
	scanner := t.scanners.Get().(*leak.Scanner)
	defer t.scanners.Put(scanner)
	return scanner.Find(parts, part)
}

func (t *TestSets) leaksOf(d docfreq.Document, copies []leak.Copy) (leaks []Leak) {
	for _, one := range copies {
		leaks = append(leaks, leakOf(d, &t.items[one.Item], one))
	}
	return leaks
}

// MarshalBinary returns the items, for a process of the same release that cannot reach their files.
func (t *TestSets) MarshalBinary() ([]byte, error) { return json.Marshal(t.read) }

// UnmarshalBinary prepares new TestSets from what MarshalBinary has returned.
func (t *TestSets) UnmarshalBinary(data []byte) error {
	if err := json.Unmarshal(data, &t.read); err != nil || !t.read.Tests.IsSound() {
		return errors.New("the test sets are damaged, or another release wrote them; prepare them again")
	}
	t.prepare()
	return nil
}
