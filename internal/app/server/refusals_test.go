package server

import (
	"bytes"
	"context"
	"log/slog"
	"net/http"
	"path"
	"strings"
	"testing"
	"time"

	"github.com/docfreq/docfreq"
)

func TestBadRequestsAreRefused(t *testing.T) {
	s := newSite(t, fruit, docfreq.Options{}, Options{})
	long := strings.Repeat("a", maxPattern+1)
	for _, c := range []struct {
		address, body string
		status        int
		piece         string
	}{
		{"count", "", 400, "give a pattern"},
		{"count?q=", "", 400, "empty"},
		{"count?q=%zz", "", 400, "percent-encode"},
		{"count?pattern=a", "", 400, "takes: q, and"},
		{"count?q=a&ignore_case=maybe", "", 400, "true or false"},
		{"count?q=%21&iupac=true", "", 400, "IUPAC"},
		{"count?q=" + long, "", 413, "65536"},
		{"count?q=a" + strings.Repeat("&and=a", maxTerms), "", 413, "100"},
		{"count", `["a"]`, 400, "patterns_base64"},
		{"count", `{"patterns":["a"`, 400, "patterns_base64"},
		{"count", `{"patterns":["a",1]}`, 400, "patterns_base64"},
		{"count", `{"words":["a"]}`, 400, "unknown field"},
		{"count", `{"patterns":["a",""]}`, 400, "pattern 1"},
		{"count", `{"patterns_base64":["?"]}`, 400, "base64"},
		{"count?word=true", `{"patterns":["` + long + `"]}`, 413, "pattern 0"},
		{"count", `{"patterns":["a"` + strings.Repeat(`,"a"`, maxBatch) + `]}`, 413, "split it"},
		{"count", strings.Repeat(" ", maxBody+1), 413, "split the batch"},
		{"list?q=a&limit=1001", "", 400, "1 to 1000"},
		{"list?q=a&limit=1&limit=2", "", 400, "only once"},
		{"list?q=a&offset=-1", "", 400, "offset"},
		{"list?q=a&format=xml", "", 400, "json or csv"},
		{"list?q=a&format=csv&limit=1", "", 400, "all results"},
		{"search?q=a", "{}", 405, "only GET"},
		{"list", "q=%zz", 400, "percent-encode"},
		{"list", "pattern=a", 400, "takes: q, and"},
		{"document", "", 400, "number or name"},
		{"document?number=4", "", 404, "no such document"},
		{"document?name=kiwi", "", 404, "kiwi"},
		{"document?number=0&name=d1", "", 404, "has changed"},
		{"document?number=0&part=1", "", 404, "part"},
		{"document?number=0&offset=7", "", 400, "past the end"},
		{"/page/tsconfig.json", "", 404, "no such route"},
	} {
		s.expect(request(c.address, c.body), c.status, c.piece)
	}
	unsized := request("count", strings.Repeat(" ", maxBody+1))
	unsized.ContentLength = -1
	s.expect(unsized, 413, "split the batch")
	if len(s.heavy.slots)+len(s.uploads.slots) > 0 {
		t.Error("a refused request kept its turn")
	}
}

func with(r *http.Request, header, value string) *http.Request {
	r.Header.Set(header, value)
	if header == "Host" {
		r.Host = value
	}
	return r
}

func TestHostsAndTokens(t *testing.T) {
	s := newSite(t, fruit, docfreq.Options{}, Options{CheckHost: true, Hosts: []string{"corpus.example"}})
	for host, status := range map[string]int{
		"localhost:80": 200, "[::1]:8080": 200, "127.0.0.2": 200, "Corpus.Example.:443": 200,
		"other.example": 403, "localhost.other.example": 403, "127.0.0.1.other.example": 403, "": 403,
	} {
		s.expect(with(request("count?q=a", ""), "Host", host), status, "")
	}
	s.expect(with(request("count?q=a", ""), "Sec-Fetch-Site", "cross-site"), 403, "other sites")
	link := s.expect(with(with(request("/?q=a", ""), "Sec-Fetch-Site", "cross-site"), "Sec-Fetch-Dest", "document"),
		200, "<title>")
	if policy := link.Header().Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'none'") ||
		strings.Contains(policy, "unsafe") {
		t.Errorf("the policy is %q", policy)
	}

	locked := newSite(t, fruit, docfreq.Options{}, Options{Token: "sesame"})
	for _, r := range locked.table() {
		status := map[bool]int{true: 200, false: 401}[r.open]
		for _, given := range []string{"", "Bearer", "Bearer sesam", "Basic sesame", "sesame"} {
			locked.expect(with(request(r.path, map[string]string{"POST": "{}"}[r.method]), "Authorization", given),
				status, "")
		}
	}
	locked.expect(with(request("count?q=a", ""), "Authorization", "Bearer sesame"), 200, `"documents":3`)
}

func TestCountsPassWhileHeavyQueriesAreRefused(t *testing.T) {
	s := newSite(t, fruit, docfreq.Options{}, Options{Heavy: 1})
	s.heavy.slots <- struct{}{}
	s.expect(request("count?q=an", ""), 200, `"documents":3`)
	s.expect(request("count", `{"patterns":["an"]}`), 200, `"documents":[3]`)
	if s.expect(request("list?q=an", ""), 429, "busy").Header().Get("Retry-After") == "" {
		t.Error("there is no Retry-After")
	}
	s.heavy.waiting.Store(maxWaiting)
	s.heavy.leave()
	s.expect(request("list?q=an", ""), 429, "busy")
	s.heavy.waiting.Store(0)
	s.expect(request("list?q=an", ""), 200, "d2")
}

// examples has a request that does some work for each route that reads the index, as an address's query and a body.
var examples = map[string][2]string{
	"GET count": {"q=n&and=o"}, "POST count": {"word=true", `{"patterns":["not"]}`}, "GET list": {"q=not"},
	"GET top": {"q=not"}, "GET search": {"q=not"}, "GET locate": {"q=not"}, "GET history": {"q=not"},
	"POST overlap": {"words=1", `{"items":["not"]}`}, "GET pcr": {"forward=T&reverse=A"},
	"GET markers": {"where=path=a.txt&length=2"}, "POST share": {"bytes=2", `{"items":["not"]}`},
	"POST trace": {"min_length=2", `{"items":["not"]}`}, "GET document": {"number=0"},
	"GET phrases": {"words=1"}, "GET labels": {"label=path"}, "POST list": {"", "q=not"}, "POST top": {"", "q=not"},
	"POST locate": {"", "q=not"}, "POST history": {"", "q=not"}, "POST document": {"", "number=0"},
}

func TestEveryRouteKeepsToTheLimits(t *testing.T) {
	patient := newHistorySite(t, Options{})
	hasty := newHistorySite(t, Options{Timeout: -time.Second})
	busy := newHistorySite(t, Options{Heavy: 1})
	busy.heavy.slots <- struct{}{}
	busy.heavy.waiting.Store(maxWaiting)
	gone, leave := context.WithCancel(t.Context())
	leave()
	for _, r := range patient.table() {
		example, isKnown := examples[r.method+" "+path.Base(r.path)]
		if r.parameters == nil {
			continue
		} else if !isKnown {
			t.Fatalf("%s has no example", r.path)
		}
		address, body := r.path+"?"+example[0], example[1]
		patient.expect(request(address, body), 200, "")
		patient.expect(request(address, body).WithContext(gone), statusClientLeft, "left")
		hasty.expect(request(address, body), 503, "over the limit")
		busy.expect(request(address, body), 429, "busy")
	}
	hasty.expect(request("count", `{"patterns":["a"]}`), 503, "over the limit")
}

func TestLogsAndMetricsLeavePatternsOut(t *testing.T) {
	var log bytes.Buffer
	s := newSite(t, fruit, docfreq.Options{}, Options{Log: slog.New(slog.NewJSONHandler(&log, nil))})
	for _, address := range []string{"count?q=secret", "list?q=secret&iupac=1", "count?secret=1", "/secret",
		"document?name=secret"} {
		s.send(request(address, ""))
	}
	metrics := s.expect(request("/metrics", ""), 200, "docfreq_documents 4").Body.String()
	if strings.Count(log.String(), `"msg":"request"`) != 5 || strings.Contains(log.String()+metrics, "secret") {
		t.Errorf("the log is\n%s\nand the metrics are\n%s", &log, metrics)
	}
}
