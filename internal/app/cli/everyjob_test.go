package cli

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/python"
	"github.com/docfreq/docfreq/internal/app/server"
	"github.com/docfreq/docfreq/internal/app/slurm"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// One table runs every job on every kind of source, with every kind of selection, through each front end. A case
// equals the plain answer, which is that on a corpus of only the chosen documents, or it is refused by name.

// A tableJob is asked in the same words of all front ends.
type tableJob struct {
	name    string
	pattern string   // if it takes one
	options []string // as NAME=VALUE
	inGo    func(*goCall) (any, error)
	// These are what it cannot do: a part, or an index. A job that is only for Go has no command of its name.
	isWhole, needsFiles, splitsFiles, isOnlyForGo bool
}

const (
	forward, reverse = "GATTACAGGC", "TTGGCCTAAC"
	sharedLine       = "This long line stands in several of the documents, just as a footer would do."
	question         = "How many fish does a heron catch in nine hours, if it catches two in each hour?"
)

var tableJobs = []tableJob{
	{name: "count", pattern: "otter", inGo: goRows((*corpus.Corpus).Count)},
	{name: "count", pattern: "OTTER", options: []string{"ignore-case=true"}, inGo: goRows((*corpus.Corpus).Count)},
	{name: "list", pattern: "otter", inGo: goRows((*corpus.Corpus).List)},
	{name: "locate", pattern: "otter", inGo: goRows((*corpus.Corpus).Locate)},
	{name: "top", pattern: "otter", inGo: goRows((*corpus.Corpus).Top)},
	{name: "search", pattern: "otter", inGo: goRows((*corpus.Corpus).Search)},
	{name: "grep", pattern: "otter", inGo: goRows((*corpus.Corpus).Grep), isOnlyForGo: true},
	{name: "matrix", pattern: "otter", inGo: goMatrix(corpus.Presence)},
	{name: "matrix", pattern: sharedLine, options: []string{"share=true"}, inGo: goMatrix(corpus.Share)},
	{name: "trace", pattern: sharedLine, inGo: goRows((*corpus.Corpus).Trace)},
	{name: "mine", options: []string{"min-length=30"}, inGo: goRows((*corpus.Corpus).Mine)},
	{name: "phrases", options: []string{"words=2-4"}, inGo: goRows((*corpus.Corpus).Phrases), isWhole: true},
	{name: "markers", options: []string{"group=docs/d.txt", "length=12"}, inGo: goRows((*corpus.Corpus).Markers)},
	{name: "pcr", inGo: goRows((*corpus.Corpus).PCR)},
	{name: "show", options: []string{"document=docs/d.txt"}, inGo: goValue((*corpus.Corpus).Show)},
	{name: "overlap", pattern: sharedLine, inGo: goValue((*corpus.Corpus).Overlap), isWhole: true, splitsFiles: true},
	{name: "leaks", inGo: goValue(leakedNames), isWhole: true, splitsFiles: true},
	{
		name: "clean", pattern: sharedLine, options: []string{"output=out"}, isWhole: true, needsFiles: true,
		inGo: goValue(func(c *corpus.Corpus, ctx context.Context, r corpus.OverlapRequest) ([]corpus.Drop, error) {
			drops, _, err := c.Clean(ctx, r, "out")
			return drops, err
		}),
	},
	{name: "dedup", options: []string{"bytes=40"}, inGo: goRows((*corpus.Corpus).Dedup), isWhole: true,
		needsFiles: true},
}

//nolint:revive // It has the form of a method.
func leakedNames(c *corpus.Corpus, ctx context.Context, r corpus.LeakRequest) ([]string, error) {
	found, err := c.Leaks(ctx, r)
	if err != nil {
		return nil, err
	}
	return lists.Map(found.Leaks, func(one corpus.Leak) string { return one.Name }), nil
}

// A tableCase is a job on a corpus.
type tableCase struct {
	tableJob
	paths     []string
	selection []string // options
	cluster   corpus.Cluster
}

func (c tableCase) eachOption(use func(name, value string)) {
	for _, pair := range slices.Concat(c.options, c.selection) {
		name, value, _ := strings.Cut(pair, "=")
		use(name, value)
	}
}

// writeDocuments writes four, of which every selection chooses the last two.
func writeDocuments(t *testing.T) {
	t.Chdir(t.TempDir())
	fixture.Must(t, os.Mkdir("docs", 0o777))
	for i, name := range []string{"a.md", "b.md", "c.txt", "d.txt"} {
		text := fmt.Sprintf("%s\n%s\n%s%sGTTAGGCCAA\n%s only %d has this: %[6]d%[6]d%[6]d%[6]d%[6]d%[6]d\n", sharedLine,
			strings.Repeat("otter ", i+1)+strings.Repeat("heron ", 4-i), forward, strings.Repeat("A", 9), question, i)
		write(t, "docs/"+name, []byte(text))
	}
	write(t, "labels.csv", []byte("name,kind\ndocs/a.md,x\ndocs/b.md,x\ndocs/c.txt,y\ndocs/d.txt,y\n"))
	write(t, "test.txt", []byte(question+"\n"))
	write(t, "group.txt", []byte("docs/d.txt\n"))
	for _, part := range []string{"1", "2"} {
		inProcess(t, "build", "-o", "part"+part, "--part", part+"/2", "--labels", "labels.csv", "--label", "kind",
			"docs")
	}
	inProcess(t, "merge", "-o", "all.idx", "part1", "part2")
	inProcess(t, "build", "-o", "chosen.idx", "--labels", "labels.csv", "--label", "kind", "--where", "kind=y", "docs")
}

var errNotOffered = errors.New("the front end does not have this")

func TestEveryJobOnEverySource(t *testing.T) {
	writeDocuments(t)
	frontEnds := map[string]func(*testing.T, tableCase) (string, error){
		"Go": throughGo, "the command": throughCommand, "Python": throughPython, "the server": throughServer,
	}
	selections := [][]string{{"part=2/2"}, {"include=*.txt"}, {"exclude=*.md"}, {"where=kind=y", "labels=labels.csv"}}
	ran := 0
	for through, run := range frontEnds {
		for _, j := range tableJobs {
			for whole, chosen := range map[string][]string{"docs": {"docs/c.txt", "docs/d.txt"},
				"all.idx": {"chosen.idx"}} {
				want, _ := run(t, tableCase{tableJob: j, paths: chosen})
				for _, cluster := range []corpus.Cluster{nil, localCluster{}} {
					for _, selection := range selections {
						c := tableCase{j, []string{whole}, selection, cluster}
						got, err := run(t, c)
						if !errors.Is(err, errNotOffered) {
							ran++
							c.check(t, through, got, err, want)
						}
					}
				}
			}
		}
	}
	t.Logf("%d cases", ran)
}

func (c tableCase) check(t *testing.T, through, got string, err error, want string) {
	isIndex, isPart := c.paths[0] == "all.idx", c.selection[0] == "part=2/2"
	refusal := ""
	switch {
	case isIndex && c.needsFiles:
		refusal = "is an index"
	case isPart && (c.isWhole || c.cluster != nil && c.name == "count"):
		refusal = "part"
	case isIndex && c.splitsFiles && c.cluster != nil:
		refusal = "cluster"
	}
	what := fmt.Sprintf("%s %v on %v with %v, cluster %v, through %s", c.name, c.options, c.paths, c.selection,
		c.cluster != nil, through)
	if refusal != "" && (err == nil || !strings.Contains(strings.ToLower(err.Error()), refusal)) {
		t.Errorf("%s gives %v, and must refuse with %q", what, err, refusal)
	} else if refusal == "" && (err != nil || len(want) < 10 || ofTheChosen(got) != ofTheChosen(want)) {
		t.Errorf("%s gives\n%s %v\nwant\n%s", what, got, err, want)
	}
}

// ofTheWholeCorpus matches the fields that go by all documents, chosen or not.
var ofTheWholeCorpus = regexp.MustCompile(
	`"([Nn]umber|[Ss]core|total_documents)":[-\d.e]+|"Documents":\d+,"Window"|,"notices":.*`)

func ofTheChosen(rows string) string {
	return ofTheWholeCorpus.ReplaceAllString(strings.TrimSpace(rows), "")
}

// A localCluster runs two tasks in this process.
type localCluster struct{}

func (localCluster) Run(ctx context.Context, work corpus.Work) error {
	for part := 1; part <= 2; part++ {
		var output bytes.Buffer
		if err := corpus.RunTask(ctx, work.Plan, part, 2, &output, corpus.Options{}); err != nil {
			return err
		}
		if err := work.Use(&output); err != nil {
			return err
		}
	}
	return nil
}

// A goCall is a case on its way through package corpus.
type goCall struct {
	t *testing.T
	tableCase
}

// open gives a request the case's options, and its corpus the selection.
func (c *goCall) open(request any) *corpus.Corpus {
	in := corpus.Input{Paths: c.paths}
	own := option.Of(request)
	c.eachOption(func(name, value string) {
		switch {
		case name == "part":
			fixture.Must(c.t, slurm.SetPart(&in, value))
		case slices.Contains(c.selection, name+"="+value):
			fixture.Must(c.t, option.Of(&in).Set(name, value))
		case own.Find(name) != nil:
			fixture.Must(c.t, own.Set(name, value))
		}
	})
	for name, value := range map[string]any{
		"List": corpus.Texts(c.pattern).List, "Sets": []corpus.TestSet{{Path: "test.txt"}},
	} {
		if field := reflect.ValueOf(request).Elem().FieldByName(name); field.IsValid() {
			field.Set(reflect.ValueOf(value))
		}
	}
	if r, isPCR := request.(*corpus.PCRRequest); isPCR {
		r.Pairs = []corpus.PrimerPair{{Forward: forward, Reverse: reverse}}
	}
	opened, err := corpus.Open(in, corpus.Options{Cluster: c.cluster})
	fixture.Must(c.t, err)
	c.t.Cleanup(func() { opened.Close() })
	return opened
}

func goValue[Request, Value any](job func(*corpus.Corpus, context.Context, Request) (Value, error)) func(*goCall) (any,
	error) {
	return func(c *goCall) (any, error) {
		var r Request
		opened := c.open(&r)
		return job(opened, c.t.Context(), r)
	}
}

func goRows[Request, Row any](job func(*corpus.Corpus, context.Context, Request) iter.Seq2[Row,
	error]) func(*goCall) (any, error) {
	return goValue(func(c *corpus.Corpus, ctx context.Context, r Request) (rows []json.RawMessage, _ error) {
		for row, err := range job(c, ctx, r) {
			if err != nil {
				return nil, err
			}
			text, _ := json.Marshal(row)
			rows = append(rows, text)
		}
		return rows, nil
	})
}

func goMatrix(measure corpus.Measure) func(*goCall) (any, error) {
	return goRows(func(c *corpus.Corpus, ctx context.Context, r corpus.Request) iter.Seq2[corpus.MatrixRow, error] {
		return func(yield func(corpus.MatrixRow, error) bool) {
			for row, err := range c.Matrix(ctx, r, measure) {
				if err == nil { // A table of labels also groups the columns.
					row.Columns = &corpus.Columns{Names: row.Columns.Names}
				}
				yield(row, err)
			}
		}
	})
}

func throughGo(t *testing.T, c tableCase) (string, error) {
	defer os.RemoveAll("out")
	answer, err := c.inGo(&goCall{t, c})
	text, _ := json.Marshal(answer)
	return string(text), err
}

// throughCommand leaves its clusters to the tests on Slurm, as Python does.
func throughCommand(t *testing.T, c tableCase) (string, error) {
	defer os.RemoveAll("out")
	args := slices.Concat([]string{c.name, "--json"}, map[string][]string{
		"pcr": {"--forward", forward, "--reverse", reverse}, "leaks": {"-f", "test.txt"},
	}[c.name])
	for _, path := range c.paths {
		if c.pattern != "" {
			args = append(args, "--in")
		}
		args = append(args, path)
	}
	c.eachOption(func(name, value string) {
		args = append(args, cmp.Or(map[string]string{"group": "--group=group.txt", "document": value}[name],
			"--"+name+"="+value))
	})
	if c.pattern != "" {
		args = append(args, c.pattern)
	}
	var stdout, stderr bytes.Buffer
	err := (&app{stdout: &stdout, stderr: &stderr}).execute(t.Context(), args)
	if c.cluster != nil || c.isOnlyForGo || err != nil && strings.Contains(err.Error(), "unknown flag: --part") {
		return "", errNotOffered
	}
	return stdout.String(), err
}

func throughPython(t *testing.T, c tableCase) (string, error) {
	if c.cluster != nil || c.isOnlyForGo {
		return "", errNotOffered
	}
	defer os.RemoveAll("out")
	var options []any
	c.eachOption(func(name, value string) {
		options = append(options, map[string]any{"Name": name, "Values": toBytes([]string{value})})
	})
	request, _ := json.Marshal(map[string]any{
		"Job": c.name, "Paths": toBytes(c.paths), "Options": options,
		"Patterns": []any{map[string]any{"Text": []byte(c.pattern)}},
		"Sets":     []any{map[string]any{"Path": []byte("test.txt")}},
		"Pairs":    [][][]byte{toBytes([]string{"", forward, reverse})},
	})
	stdin, ask := io.Pipe()
	answers, stdout := io.Pipe()
	defer ask.Close()
	go func() { _ = python.Serve(t.Context(), c.paths[0], stdin, stdout) }()
	_, err := ask.Write(append(binary.LittleEndian.AppendUint64([]byte("j"), uint64(len(request))), request...))
	fixture.Must(t, err)
	for rows := ""; ; {
		var head [9]byte
		_, err := io.ReadFull(answers, head[:])
		fixture.Must(t, err)
		payload, _ := io.ReadAll(io.LimitReader(answers, int64(binary.LittleEndian.Uint64(head[1:]))))
		switch head[0] {
		case 'o':
			rows += string(payload)
		case 'd':
			return rows, nil
		case 'e':
			return "", errors.New(string(payload))
		}
	}
}

func throughServer(_ *testing.T, c tableCase) (string, error) {
	route, values, body := c.name, url.Values{}, ""
	c.eachOption(values.Add)
	values.Del("labels") // The index has the label too.
	switch c.name {
	case "pcr":
		values["forward"], values["reverse"] = []string{forward}, []string{reverse}
	case "matrix", "overlap", "trace":
		body = `{"items":["` + c.pattern + `"]}`
		if values.Has("share") {
			route = "share"
			values.Del("share")
		}
	case "markers", "phrases":
	default:
		values.Set("q", c.pattern)
	}
	index, err := docfreq.Open(c.paths[0])
	if err != nil || c.cluster != nil {
		return "", errNotOffered
	}
	site, reply := server.New(index, server.Options{}), httptest.NewRecorder()
	defer site.Close()
	method := map[bool]string{true: http.MethodGet, false: http.MethodPost}[body == ""]
	address := "/api/v1/" + route + "?" + strings.ReplaceAll(values.Encode(), "ignore-case", "ignore_case")
	site.ServeHTTP(reply, httptest.NewRequest(method, address, strings.NewReader(body)))
	lacksOption := strings.Contains(reply.Body.String(), "unknown parameter") &&
		(values.Has("part") || route == "trace")
	if reply.Code == http.StatusNotFound || lacksOption {
		return "", errNotOffered
	} else if reply.Code != http.StatusOK {
		return "", errors.New(reply.Body.String())
	}
	return reply.Body.String(), nil
}
