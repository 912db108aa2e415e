// Package server is docfreq's HTTP API and web page. openapi.json describes the routes.
package server

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"net"
	"net/http"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/docfreq/docfreq"
)

//go:embed openapi.json page/index.html page/*.css page/*.js page/*.svg
var files embed.FS

// The limits of a request.
const (
	maxBody     = 32 << 20
	maxBatch    = 1_000_000
	maxPattern  = 64 << 10
	maxTerms    = 100       // in one query
	maxPage     = 1000      // results
	maxResults  = 1_000_000 // that pages or a CSV file reach
	maxContext  = 1000
	maxMarks    = 1 << 16
	maxExcerpt  = 1 << 20 // bytes of a document
	readTimeout = 30 * time.Second
)

// Options say how to serve. The zero value of each has a default.
type Options struct {
	// Dir is the folder that the index came from, whose changes are picked up. It may be empty.
	Dir   string
	Title string
	Token string
	// CheckHost refuses a Host header that is neither loopback nor among Hosts.
	CheckHost bool
	Hosts     []string
	Heavy     int // the queries that may list or scan at once
	Timeout   time.Duration
	Log       *slog.Logger
}

// A Server is an http.Handler. The caller must Close it.
type Server struct {
	Options
	live           *live
	heavy, uploads *gate
	routes         map[string]map[string]*route // by path and method
	meters         *meters
}

// A route is one method on one path.
type route struct {
	method, path string
	handle       func(*call) error
	parameters   []string
	open         bool // to clients without the token
}

// A route lists the parameters that it takes. Most are options of its request, which has their defaults and bounds.
// None may name a file.
var (
	selectParameters = []string{"where", "include", "exclude"}
	matchParameters  = adding(selectParameters, "ignore_case iupac mismatches edits circular regex word")
	queryParameters  = slices.Concat([]string{"q", "and", "not"}, matchParameters)
	listParameters   = adding(queryParameters, "offset limit context original format")
	pcrParameters    = adding(selectParameters, "forward reverse mismatches exact_end max_length circular by "+
		"probe probe_mismatches anneal why nearest")
	phraseParameters = adding(selectParameters, "words limit min_documents max_documents after before regex lines by")
	markerParameters = adding(selectParameters, "group against length margin min_length min_share max_against")
)

func adding(parameters []string, more string) []string {
	return slices.Concat(parameters, strings.Fields(more))
}

func (s *Server) table() []*route {
	return withForms([]*route{
		{"GET", "/api/v1/count", (*call).count, adding(queryParameters, "by"), false},
		{"POST", "/api/v1/count", (*call).countBatch, adding(matchParameters, "format by"), false},
		{"GET", "/api/v1/list", (*call).list, listParameters, false},
		{"GET", "/api/v1/top", (*call).top, listParameters, false},
		{"GET", "/api/v1/search", (*call).search, listParameters, false},
		{"GET", "/api/v1/locate", (*call).locate, adding(queryParameters, "number offset limit format"), false},
		{"POST", "/api/v1/overlap", (*call).overlap, adding(selectParameters, "words bytes max_documents"), false},
		{"GET", "/api/v1/history", (*call).history, adding(queryParameters, "each_match format"), false},
		{"GET", "/api/v1/phrases", (*call).phrases, phraseParameters, false},
		{"GET", "/api/v1/pcr", (*call).pcr, pcrParameters, false},
		{"GET", "/api/v1/markers", (*call).markers, markerParameters, false},
		{"POST", "/api/v1/share", (*call).share, adding(selectParameters, "bytes"), false},
		{"POST", "/api/v1/trace", (*call).trace, []string{"min_length", "names"}, false},
		{"GET", "/api/v1/document", (*call).document, documentParameters, false},
		{"POST", "/api/v1/sequences", (*call).sequences, nil, false},
		{"GET", "/api/v1/labels", (*call).labels, []string{"label"}, false},
		{"GET", "/api/v1/info", (*call).info, nil, false},
		{"GET", "/api/v1/openapi.json", serveFile("openapi.json"), nil, true},
		{"GET", "/healthz", (*call).health, nil, true},
		{"GET", "/metrics", s.meters.write, nil, false},
	}, "/api/v1/list", "/api/v1/top", "/api/v1/locate", "/api/v1/history", "/api/v1/document")
}

// New takes over an open index.
func New(index *docfreq.Index, options Options) *Server {
	s := &Server{Options: options, routes: map[string]map[string]*route{}}
	if s.Heavy == 0 {
		s.Heavy = max(1, runtime.GOMAXPROCS(0)-1) // The last core is for counts.
	}
	if s.Timeout == 0 {
		s.Timeout = 30 * time.Second
	}
	if s.Log == nil {
		s.Log = slog.New(slog.DiscardHandler)
	}
	s.live = newLive(index, s.Dir, s.Log)
	s.heavy = newGate(s.Heavy)
	s.uploads = newGate(2*s.Heavy + 2)
	s.meters = newMeters(s)
	for _, r := range append(s.table(), pageRoutes()...) {
		if s.routes[r.path] == nil {
			s.routes[r.path] = map[string]*route{}
		}
		s.routes[r.path][r.method] = r
	}
	return s
}

// Close releases the index, once no request uses it.
func (s *Server) Close() { s.live.close() }

// Serve answers until the context ends, and then lets the requests under way finish.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	web := &http.Server{
		Handler: s, ReadHeaderTimeout: 10 * time.Second, ReadTimeout: readTimeout, IdleTimeout: 2 * time.Minute,
		WriteTimeout: readTimeout + s.Timeout + time.Minute,
		ErrorLog:     slog.NewLogLogger(s.Log.Handler(), slog.LevelWarn),
	}
	failed := make(chan error, 1)
	go func() { failed <- web.Serve(listener) }()
	// An idle server must let go of a replaced index too, or removed text would stay on disk.
	tick := time.Tick(time.Second)
	for {
		select {
		case err := <-failed:
			return err
		case <-tick:
			s.live.acquire().release()
		case <-ctx.Done():
			s.Log.Info("stopping")
			ctx, stop := context.WithTimeout(context.WithoutCancel(ctx), s.Timeout+5*time.Second)
			defer stop()
			if err := web.Shutdown(ctx); !errors.Is(err, context.DeadlineExceeded) {
				return err
			}
			return web.Close()
		}
	}
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	start := time.Now()
	c := &call{server: s, w: w, r: r, status: http.StatusOK}
	defer c.end()
	found, err := s.find(w, r)
	if err == nil {
		err = c.run(found)
	}
	if err != nil {
		c.fail(err)
	}
	// The path of a request that has no route is the client's text, so it is not recorded.
	path, spent := "other", time.Since(start)
	if s.routes[r.URL.Path] != nil {
		path = r.URL.Path
	}
	s.meters.note(path, c.status, spent)
	if c.status != http.StatusOK || strings.HasPrefix(path, "/api/") {
		s.Log.LogAttrs(r.Context(), slog.LevelInfo, "request", slog.String("route", path), slog.Int("status", c.status),
			slog.Int64("microseconds", spent.Microseconds()), slog.String("client", r.RemoteAddr))
	}
}

func (s *Server) find(w http.ResponseWriter, r *http.Request) (*route, error) {
	setSafeHeaders(w.Header())
	if err := s.checkOrigin(r); err != nil {
		return nil, err
	}
	methods, method := s.routes[r.URL.Path], r.Method
	if method == http.MethodHead {
		method = http.MethodGet
	}
	switch found := methods[method]; {
	case methods == nil:
		return nil, refusal{http.StatusNotFound, "there is no such route; /api/v1/openapi.json lists them"}
	case found == nil:
		allowed := strings.Join(slices.Sorted(maps.Keys(methods)), ", ")
		w.Header().Set("Allow", allowed)
		return nil, refusal{http.StatusMethodNotAllowed, fmt.Sprintf("this route takes only %s", allowed)}
	case !found.open && !s.hasToken(r):
		w.Header().Set("WWW-Authenticate", "Bearer")
		return nil, refusal{
			http.StatusUnauthorized, "send the server's token in the header Authorization: Bearer TOKEN",
		}
	default:
		return found, nil
	}
}
