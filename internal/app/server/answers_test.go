package server

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/testkit/brute"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

type page struct {
	Documents, Occurrences int
	Next                   *int `json:"next_offset"`
	Results                []struct {
		Number, Occurrences int
		Name                string
		Snippet             struct {
			Offset int
			Match  string
			Bytes  []byte `json:"match_base64"`
		}
	}
}

func exact(text string, bytes []byte) string { return cmp.Or(string(bytes), text) }

func TestAnswersEqualAScan(t *testing.T) {
	for seed := range uint64(12) {
		documents := brute.Random(seed, 1500)
		patterns := brute.Patterns(seed, documents, 1500)
		s := newSite(t, documents, docfreq.Options{ShardBytes: int64(seed%2) * 500}, Options{})
		body, err := json.Marshal(map[string][][]byte{"patterns_base64": patterns})
		fixture.Must(t, err)
		batch := ask[struct{ Documents, Occurrences []int }](s, "count", string(body))
		for i, pattern := range patterns {
			holders, occurrences := brute.Count(documents, pattern)
			if batch.Documents[i] != holders || batch.Occurrences[i] != occurrences {
				t.Fatalf("seed %d: %q is in %d documents, not %d", seed, pattern, holders, batch.Documents[i])
			}
			if i%200 == 0 {
				s.expect(request("count?q="+url.QueryEscape(string(pattern)), ""), 200,
					fmt.Sprintf(`{"documents":%d,"occurrences":%d,"total_documents":%d}`,
						holders, occurrences, len(documents)))
				for _, order := range []string{"list", "top", "search"} {
					s.checkPages(order, documents, pattern)
				}
			}
		}
	}
}

func (s site) checkPages(order string, documents [][]byte, pattern []byte) {
	var got, want []int
	for i, document := range documents {
		if bytes.Contains(document, pattern) {
			want = append(want, i)
		}
	}
	for offset := new(int); offset != nil; {
		p := ask[page](s, fmt.Sprintf("%s?q=%s&limit=7&offset=%d", order, url.QueryEscape(string(pattern)), *offset),
			"")
		for _, r := range p.Results {
			offsets := brute.Offsets(documents[r.Number], pattern)
			if p.Documents != len(want) || r.Name != fmt.Sprint("d", r.Number) || r.Snippet.Offset != offsets[0] ||
				!strings.Contains(exact(r.Snippet.Match, r.Snippet.Bytes), string(pattern)) ||
				order != "list" && r.Occurrences != len(offsets) {
				s.t.Fatalf("%s of %q has %+v", order, pattern, r)
			}
			got = append(got, r.Number)
		}
		offset = p.Next
	}
	switch order {
	case "top":
		slices.SortStableFunc(want, func(a, b int) int {
			return len(brute.Offsets(documents[b], pattern)) - len(brute.Offsets(documents[a], pattern))
		})
	case "search":
		slices.Sort(got) // The library's tests check the scores.
	}
	if !slices.Equal(got, want) {
		s.t.Fatalf("%s of %q gives %v, want %v", order, pattern, got, want)
	}
}

func TestPiecesJoinToTheDocument(t *testing.T) {
	documents := [][]byte{[]byte("aé中😀😀 naïve 中文"), []byte("\xff\x80\x80\x80\x80\x80\x00é\xe4"), {}}
	s := newSite(t, documents, docfreq.Options{}, Options{})
	for i, document := range documents {
		for length := 4; length < 12; length++ {
			text := ""
			for offset := new(int); offset != nil; {
				piece := ask[struct {
					Text  string
					Bytes []byte `json:"text_base64"`
					Next  *int   `json:"next_offset"`
				}](s, fmt.Sprintf("document?name=d%d&offset=%d&length=%d", i, *offset, length), "")
				if i == 0 && piece.Bytes != nil || piece.Next != nil && *piece.Next <= *offset {
					t.Fatalf("the piece at %d of length %d is %+v", *offset, length, piece)
				}
				text, offset = text+exact(piece.Text, piece.Bytes), piece.Next
			}
			if text != string(document) {
				t.Errorf("pieces of %d give %q, want %q", length, text, document)
			}
		}
	}
}

func TestOptionsAndFormats(t *testing.T) {
	s := newSite(t, fruit, docfreq.Options{}, Options{Title: "fruit"})
	for _, c := range [][3]string{
		{"count?q=banana&q=mango", "", `"documents":2,"occurrences":2`},
		{"count?q=an&and=go", "", `"documents":1,"occurrences":2`},
		{"count?q=an&not=nas", "", `"documents":2,"occurrences":3`},
		{"count?q=BANANA&ignore_case=true", "", `"documents":2,"occurrences":2`},
		{"count?ignore_case=1", `{"patterns":["B","\u004d"]}`, `"documents":[2,1]`},
		{"count", `{"patterns":[]}`, `"documents":[]`},
		{"count?format=csv", `{"patterns":["=1","an"]}`, "\ufeffpattern,documents,occurrences\n'=1,0,0\nan,3,8\n"},
		{"list?q=and&context=3", "", `"before":"as ","match":"and","after":" a "`},
		{"list?q=an&offset=9", "", `"documents":3,"occurrences":8,"offset":9,"results":[]`},
		{"top?q=an&format=csv", "", "name,occurrences\nd1,5\nd0,2\nd2,1\n"},
		{"search?q=go&format=csv", "", "name,occurrences,score\nd2,1,1.3"},
		{"document?number=2", "", `"text":"mango"`},
		{"info", "", `"title":"fruit","documents":4,"text_bytes":30`},
		{"info", "", `"examples":["`},
		{"/metrics", "", `docfreq_requests_total{route="/api/v1/info",status="200"} 2`},
	} {
		s.expect(request(c[0], c[1]), 200, c[2])
	}
	dna := newSite(t, [][]byte{[]byte("AACCG"), []byte("TTTT")}, docfreq.Options{BothStrands: true}, Options{})
	dna.expect(request("list?q=CGN&iupac=true", ""), 200, `"offset":2,"length":3,"reverse":true`)
}

func TestCountOnlyAndEmptyIndexes(t *testing.T) {
	s := newSite(t, fruit, docfreq.Options{CountOnly: true}, Options{})
	s.expect(request("count?q=an", ""), 200, `"documents":3`)
	for _, address := range []string{"list?q=an", "top?q=zz", "search?q=an", "document?number=0", "count?q=a&and=b"} {
		s.expect(request(address, ""), 400, "without count_only")
	}
	examples := ask[struct{ Examples []string }](s, "info", "").Examples
	absent := func(example string) bool { holders, _ := brute.Count(fruit, []byte(example)); return holders == 0 }
	if len(examples) == 0 || slices.ContainsFunc(examples, absent) {
		t.Errorf("the examples are %q", examples)
	}
	empty := newSite(t, nil, docfreq.Options{}, Options{})
	empty.expect(request("info", ""), 200, `"examples":[]`)
	empty.expect(request("top?q=a", ""), 200, `"results":[]`)
}

func TestCellsAreNeverFormulas(t *testing.T) {
	for text, want := range map[string]string{
		"": "", "plain, a=b": "plain, a=b", "=1+1": "'=1+1", "+1": "'+1", "-1": "'-1", "@SUM(A1)": "'@SUM(A1)",
		"  =1": "'  =1",
		"\t=1": "'\t'=1", "a;=1": "a;'=1", "a\n\"=1": "a\n'\"=1", "＝1": "'＝1",
	} {
		if got := cell(text); got != want {
			t.Errorf("%q becomes %q, want %q", text, got, want)
		}
	}
}

func TestInexactPatternsLocateAndOverlap(t *testing.T) {
	s := newSite(t, fruit, docfreq.Options{}, Options{})
	s.expect(request("count?q=banana&mismatches=1", ""), 200, `"documents":2,"occurrences":2`)
	s.expect(request("count?q=an&word=true", ""), 200, `"documents":0`)
	s.expect(request("count?regex=true", `{"patterns":["[bB]an","o$"]}`), 200, `"documents":[2,1]`)
	s.expect(request("count?regex=true&q=a*", ""), 400, "empty")
	s.expect(request("count?mismatches=4&q=banana", ""), 400, "from 0 to 3")
	s.expect(request("locate?q=banana&mismatches=1&number=1", ""), 200,
		`"results":[{"number":1,"name":"d1","part":0,"part_name":"",`+
			`"offset":13,"length":6,"reverse":false,"mismatches":1}]`)
	s.expect(request("locate?q=an&offset=1&limit=1", ""), 200, `"occurrences":8,"offset":1,"next_offset":2`)
	s.expect(request("overlap?words=2", `{"items":["no ananas and a pear",""]}`), 200,
		`{"found":2,"windows":4,"share":0.6,"spans":[{"start":3,"end":15}],"documents":1,`+
			`"document":{"number":1,"name":"d1","found":2}},{"found":0,"windows":0,`)
	s.expect(request("overlap", `{"patterns":[]}`), 400, "unknown field")
	s.expect(request("overlap?words=2&bytes=2", `{"items":["a"]}`), 400, "only one")
}
