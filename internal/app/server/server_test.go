package server

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

var description = sync.OnceValues(func() (*openapi3.T, error) {
	text, err := files.ReadFile("openapi.json")
	if err != nil {
		return nil, err
	}
	return openapi3.NewLoader().LoadFromData(text)
})

// A site is a server under test. Every exchange with it is held to the OpenAPI description.
type site struct {
	*Server
	t *testing.T
}

var fruit = [][]byte{[]byte("banana"), []byte("ananas and a Banana"), []byte("mango"), {}}

// newSite serves documents that are named d0, d1 and so on.
func newSite(t *testing.T, documents [][]byte, building docfreq.Options, options Options) site {
	options.Dir = filepath.Join(t.TempDir(), "index")
	builder, err := docfreq.Create(options.Dir, building)
	fixture.Must(t, err)
	for i, text := range documents {
		fixture.Must(t, builder.Add(t.Context(), "d"+strconv.Itoa(i), text))
	}
	index, err := builder.Commit(t.Context())
	fixture.Must(t, err)
	s := New(index, options)
	t.Cleanup(s.Close)
	return site{s, t}
}

// request makes a GET, or with a body a POST.
func request(address, body string) *http.Request {
	if !strings.HasPrefix(address, "/") {
		address = "/api/v1/" + address
	}
	if body == "" {
		return httptest.NewRequest(http.MethodGet, "http://127.0.0.1"+address, nil)
	}
	r := httptest.NewRequest(http.MethodPost, "http://127.0.0.1"+address, strings.NewReader(body))
	r.Header.Set("Content-Type", "application/json")
	return r
}

func (s site) send(r *http.Request) *httptest.ResponseRecorder {
	s.t.Helper()
	w := httptest.NewRecorder()
	s.ServeHTTP(w, r)
	api, err := description()
	fixture.Must(s.t, err)
	path := api.Paths.Value(r.URL.Path)
	if path == nil || path.GetOperation(r.Method) == nil {
		return w
	}
	asked := &openapi3filter.RequestValidationInput{
		Request: r, Route: &routers.Route{Spec: api, PathItem: path, Operation: path.GetOperation(r.Method)},
		Options: &openapi3filter.Options{
			AuthenticationFunc: openapi3filter.NoopAuthenticationFunc, ExcludeRequestBody: true,
			SkipSettingDefaults: true,
		},
	}
	if w.Code == http.StatusOK {
		err = openapi3filter.ValidateRequest(s.t.Context(), asked)
	}
	if err == nil {
		err = openapi3filter.ValidateResponse(s.t.Context(), &openapi3filter.ResponseValidationInput{
			RequestValidationInput: asked, Status: w.Code, Header: w.Header(),
			Body: io.NopCloser(bytes.NewReader(w.Body.Bytes())),
		})
	}
	if err != nil {
		s.t.Errorf("%.200s departs from the description: %.1000v", r.URL, err)
	}
	return w
}

// expect checks an answer's status and a piece of its body.
func (s site) expect(r *http.Request, status int, piece string) *httptest.ResponseRecorder {
	s.t.Helper()
	w := s.send(r)
	if w.Code != status || !strings.Contains(w.Body.String(), piece) {
		s.t.Errorf("%.200s: got %d %.500s, want %d with %s", r.URL, w.Code, w.Body, status, piece)
	}
	return w
}

func ask[T any](s site, address, body string) (answer T) {
	s.t.Helper()
	fixture.Must(s.t, json.Unmarshal(s.expect(request(address, body), http.StatusOK, "").Body.Bytes(), &answer))
	return answer
}

func TestRoutesAreThoseDescribed(t *testing.T) {
	api, err := description()
	fixture.Must(t, err)
	fixture.Must(t, api.Validate(t.Context()))
	var described, served []string
	line := func(method, path string, open bool, parameters []string) string {
		return strings.Join(append([]string{method, path, strconv.FormatBool(open)},
			slices.Sorted(slices.Values(parameters))...), " ")
	}
	for path, item := range api.Paths.Map() {
		for method, operation := range item.Operations() {
			var names []string
			for _, p := range operation.Parameters {
				names = append(names, p.Value.Name)
			}
			described = append(described, line(method, path, operation.Security != nil, names))
		}
	}
	s := newSite(t, fruit, docfreq.Options{}, Options{})
	for _, r := range s.table() {
		served = append(served, line(r.method, r.path, r.open, r.parameters))
	}
	slices.Sort(described)
	slices.Sort(served)
	if !slices.Equal(described, served) {
		t.Errorf("described:\n%s\nserved:\n%s", strings.Join(described, "\n"), strings.Join(served, "\n"))
	}
	s.expect(request("openapi.json", ""), 200, `"openapi": "3.0.3"`)
	s.expect(request("/healthz", ""), 200, `{"status":"ok"}`)
}
