package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/option"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/server"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// A tableRequest is a row of testdata/requests.json, which Python's tests run too.
type tableRequest struct {
	Job, Pattern, And, Not, Where, By string
	IgnoreCase                        bool `json:"ignore_case"`
	Word, Regex                       bool
	Mismatches, Limit                 int
	Rows                              []string
}

// options returns those that are set, by the server's names.
func (r tableRequest) options() url.Values {
	values := url.Values{}
	for name, value := range map[string]any{
		"and": r.And, "not": r.Not, "where": r.Where, "by": r.By, "ignore_case": r.IgnoreCase, "word": r.Word,
		"regex": r.Regex, "mismatches": r.Mismatches, "limit": r.Limit,
	} {
		if !reflect.ValueOf(value).IsZero() {
			values.Set(name, fmt.Sprint(value))
		}
	}
	return values
}

// A tableRow has what any front end may give.
type tableRow struct {
	Name, Value                    string
	Documents, Occurrences, Offset int64
}

func (r tableRequest) check(t *testing.T, through string, rows []tableRow) {
	var got []string
	for _, row := range rows {
		got = append(got, strings.TrimSpace(map[string]string{
			"count": fmt.Sprint(row.Documents, row.Occurrences, " ", row.Value), "list": row.Name, "search": row.Name,
			"locate": fmt.Sprint(row.Name, " ", row.Offset), "top": fmt.Sprint(row.Occurrences, " ", row.Name),
		}[r.Job]))
	}
	if !slices.Equal(got, r.Rows) {
		t.Errorf("%+v through %s gives %q", r, through, got)
	}
}

func (r tableRequest) throughGo(t *testing.T, c *corpus.Corpus) (rows []tableRow) {
	request := corpus.Request{Patterns: corpus.Texts(r.Pattern), Selection: corpus.Selection{By: r.By}}
	request.Query = docfreq.Query{
		All: toBytes(strings.Fields(r.And)), Not: toBytes(strings.Fields(r.Not)), IgnoreCase: r.IgnoreCase,
		WholeWords: r.Word, Regexp: r.Regex, Mismatches: r.Mismatches, Limit: r.Limit,
	}
	fixture.Must(t, option.Of(&request).Set("where", strings.Fields(r.Where)...))
	if r.Job == "count" {
		counts := c.Count
		if r.By != "" {
			counts = c.Groups
		}
		for row, err := range counts(t.Context(), request) {
			fixture.Must(t, err)
			rows = append(rows, tableRow{Value: row.Value, Documents: row.Documents, Occurrences: row.Occurrences})
		}
		return rows
	}
	jobs := map[string]func(context.Context, corpus.Request) iter.Seq2[corpus.Match, error]{
		"list": c.List, "locate": c.Locate, "top": c.Top, "search": c.Search,
	}
	for m, err := range jobs[r.Job](t.Context(), request) {
		fixture.Must(t, err)
		rows = append(rows, tableRow{Name: m.Name, Occurrences: m.Occurrences, Offset: m.Offset})
	}
	return rows
}

func (r tableRequest) throughCommand(t *testing.T, path string) (rows []tableRow) {
	args := []string{r.Job, path, r.Pattern, "--json"}
	for name, values := range r.options() {
		args = append(args, "--"+strings.ReplaceAll(name, "_", "-")+"="+values[0])
	}
	var out bytes.Buffer
	(&app{stdout: &out, stderr: io.Discard}).run(t.Context(), args)
	for line := range bytes.Lines(out.Bytes()) {
		rows = append(rows, tableRow{})
		fixture.Must(t, json.Unmarshal(line, &rows[len(rows)-1]))
	}
	return rows
}

func (r tableRequest) throughServer(t *testing.T, site http.Handler) []tableRow {
	values, reply := r.options(), httptest.NewRecorder()
	values.Set("q", r.Pattern)
	site.ServeHTTP(reply, httptest.NewRequest(http.MethodGet, "/api/v1/"+r.Job+"?"+values.Encode(), nil))
	var answer struct {
		tableRow
		Results, Groups []tableRow
	}
	fixture.Must(t, json.Unmarshal(reply.Body.Bytes(), &answer))
	if r.Job == "count" && r.By == "" {
		return []tableRow{answer.tableRow}
	}
	return append(answer.Results, answer.Groups...)
}

func TestEveryFrontEndGivesTheSameRows(t *testing.T) {
	text, err := os.ReadFile("../../../testdata/requests.json")
	fixture.Must(t, err)
	var table struct {
		Records  json.RawMessage
		Requests []tableRequest
	}
	fixture.Must(t, json.Unmarshal(text, &table))
	t.Chdir(t.TempDir())
	write(t, "records.json", table.Records)
	inProcess(t, "build", "-o", "index", "--label", "source", "records.json")
	for _, in := range []corpus.Input{{Paths: []string{"index"}},
		{Paths: []string{"records.json"}, Labels: []string{"source"}}} {
		c, err := corpus.Open(in, corpus.Options{})
		fixture.Must(t, err)
		index, err := c.Index(t.Context())
		fixture.Must(t, err)
		site := server.New(index, server.Options{})
		for _, r := range table.Requests {
			r.check(t, "Go, on "+in.Paths[0], r.throughGo(t, c))
			r.check(t, "the command, on "+in.Paths[0], r.throughCommand(t, in.Paths[0]))
			r.check(t, "the server, on "+in.Paths[0], r.throughServer(t, site))
		}
		site.Close()
	}
}

func toBytes(texts []string) [][]byte {
	return lists.Map(texts, func(text string) []byte { return []byte(text) })
}
