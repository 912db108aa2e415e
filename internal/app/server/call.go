package server

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A call is one request. Its getters remember the first bad parameter in err.
type call struct {
	server *Server
	w      http.ResponseWriter
	r      *http.Request
	route  *route
	values url.Values
	index  *snapshot
	err    error
	status int
	undo   []func()
	// needsFolder lets jobs name the index by its path, from which one of history finds its repository.
	needsFolder bool
	// notices go into an answer in JSON.
	notices []corpus.Notice
}

// A refusal is an error with its status.
type refusal struct {
	status  int
	message string
}

func (r refusal) Error() string { return r.message }

func badRequest(format string, args ...any) error {
	return refusal{http.StatusBadRequest, fmt.Sprintf(format, args...)}
}

func tooLarge(format string, args ...any) error {
	return refusal{http.StatusRequestEntityTooLarge, fmt.Sprintf(format, args...)}
}

func (c *call) run(r *route) (err error) {
	if r.open {
		return r.handle(c)
	}
	if c.values, err = url.ParseQuery(c.r.URL.RawQuery); err != nil {
		return badRequest("the address is malformed (%v); percent-encode each value", err)
	}
	c.route = r
	if err := c.checkParameters(); err != nil {
		return err
	}
	c.takeIndex()
	return r.handle(c)
}

func (c *call) checkParameters() error {
	for name := range c.values {
		if known := c.route.parameters; !slices.Contains(known, name) {
			return badRequest("unknown parameter %.40q; this route takes: %s", name, strings.Join(known, ", "))
		}
	}
	return nil
}

// takeIndex names the index's state in a header, by which a client can tell that its answers are out of date.
func (c *call) takeIndex() {
	c.index = c.server.live.acquire()
	c.w.Header()["Docfreq-State"] = c.index.opened
}

func (c *call) end() {
	c.leaveGates()
	if c.index != nil {
		c.index.release()
	}
}

func (c *call) leaveGates() {
	for _, undo := range c.undo {
		undo()
	}
	c.undo = nil
}

func (c *call) enter(g *gate) error {
	if c.err == nil {
		if c.err = g.enter(c.r.Context()); c.err == nil {
			c.undo = append(c.undo, g.leave)
		}
	}
	return c.err
}

// A turn is the only way to run a job, so that no route can forget the server's limits. Its context has the time limit,
// and one core.
type turn struct {
	*corpus.Corpus
	ctx context.Context
}

// awaitTurn waits until few enough heavy queries run, and starts the clock. It returns a bad parameter's error first.
func (c *call) awaitTurn() (turn, error) {
	if err := c.enter(c.server.heavy); err != nil {
		return turn{}, err
	}
	return c.quickTurn(), nil
}

// quickTurn starts the clock at once, for work that is sure to be short.
func (c *call) quickTurn() turn {
	ctx := option.WithSpelling(work.OnOneCore(c.r.Context()), option.HTTP)
	ctx, stop := context.WithTimeout(ctx, c.server.Timeout)
	c.undo = append(c.undo, stop)
	in := corpus.Input{Include: c.values["include"], Exclude: c.values["exclude"]}
	if c.needsFolder && c.server.Dir != "" {
		in.Paths = []string{c.server.Dir}
	}
	// Only options for files are refused.
	jobs, _ := corpus.OnIndex(c.index.Index, in, corpus.Options{Notify: c.notice})
	return turn{jobs, ctx}
}

// fill gives a request the parameters that it has options for, but for some that the route reads itself.
func (c *call) fill(request any, except ...string) {
	options := option.Of(request)
	for _, parameter := range c.route.parameters {
		name := strings.ReplaceAll(parameter, "_", "-")
		if c.values.Has(parameter) && options.Find(name) != nil && !slices.Contains(except, parameter) {
			c.refuse(options.Set(name, c.values[parameter]...))
		}
	}
}

// selects reports whether the call is about only some documents, or about groups of them.
func (c *call) selects() bool {
	return c.values.Has("by") || slices.ContainsFunc(selectParameters, c.values.Has)
}

func (c *call) refuse(err error) {
	if c.err == nil {
		c.err = err
	}
}

func (c *call) text(name string) string {
	if len(c.values[name]) > 1 {
		c.refuse(badRequest("give %s only once", name))
	}
	return c.values.Get(name)
}

func (c *call) number(name string, usual, least, most int64) int64 {
	if !c.values.Has(name) {
		return usual
	}
	value, err := strconv.ParseInt(c.text(name), 10, 64)
	if err != nil || value < least || value > most {
		c.refuse(badRequest("%s must be a whole number from %d to %d", name, least, most))
		return usual
	}
	return value
}

func (c *call) flag(name string) bool {
	value, err := strconv.ParseBool(c.text(name))
	if err != nil && c.values.Has(name) {
		c.refuse(badRequest("%s must be true or false", name))
	}
	return value
}

func (c *call) wantsCSV() bool {
	format := c.text("format")
	if format != "" && format != "json" && format != "csv" {
		c.refuse(badRequest("format must be json or csv"))
	}
	return format == "csv"
}

func checkPattern(pattern []byte) error {
	if len(pattern) == 0 {
		return badRequest("a pattern is empty; give at least one byte")
	} else if len(pattern) > maxPattern {
		return tooLarge("a pattern has %d bytes, and the limit is %d", len(pattern), maxPattern)
	}
	return nil
}

// checkFor lets a literal pattern in a body be as long as that, since its search takes linear time.
func (c *call) checkFor(q docfreq.Query, pattern []byte) error {
	q.Any, q.All, q.Not = [][]byte{pattern}, nil, nil
	if len(pattern) > maxPattern && c.r.Method == http.MethodPost && q.IsPlain() {
		return nil
	}
	return checkPattern(pattern)
}

// request returns that of a route with one question.
func (c *call) request() (r corpus.Request) {
	c.fill(&r, "offset", "limit", "context")
	r.Any = lists.Map(c.values["q"], func(text string) []byte { return []byte(text) })
	terms := slices.Concat(r.Any, r.All, r.Not)
	for _, pattern := range terms {
		c.refuse(c.checkFor(r.Query, pattern))
	}
	if len(r.Any) == 0 {
		c.refuse(badRequest("give a pattern, as in ?q=PATTERN"))
	} else if len(terms) > maxTerms {
		c.refuse(tooLarge("the query has %d patterns, and the limit is %d", len(terms), maxTerms))
	}
	return r
}

// collect returns all rows of a job.
func collect[Row any](rows iter.Seq2[Row, error]) (all []Row, _ error) {
	for row, err := range rows {
		if err != nil {
			return nil, err
		}
		all = append(all, row)
	}
	return all, nil
}

// statusClientLeft is what nginx logs for a client that left.
const statusClientLeft = 499

func (c *call) fail(err error) {
	r, known := errors.AsType[refusal](err)
	switch {
	case known:
	case errors.Is(err, context.Canceled):
		r = refusal{statusClientLeft, "the client left"}
	case errors.Is(err, context.DeadlineExceeded):
		r = refusal{
			http.StatusServiceUnavailable,
			fmt.Sprintf("the query took over the limit of %v; make it more specific", c.server.Timeout),
		}
	case errors.Is(err, docfreq.ErrNoDocument):
		r = refusal{http.StatusNotFound, option.HTTP.Message(err)}
	case errors.Is(err, docfreq.ErrDamaged), errors.Is(err, docfreq.ErrClosed):
		c.server.Log.Error("a query failed", "error", err)
		r = refusal{http.StatusInternalServerError, "the index is damaged; the server's log names the file"}
	case errors.Is(err, docfreq.ErrCountOnly) && !errors.As(err, new(*option.Error)):
		r = refusal{http.StatusBadRequest, option.HTTP.Message(job.Advise("", err))}
	default: // The library's other errors are about the pattern.
		r = refusal{http.StatusBadRequest, option.HTTP.Message(err)}
	}
	c.status, c.notices = r.status, nil
	if r.status == http.StatusTooManyRequests {
		c.w.Header().Set("Retry-After", "1")
	}
	_ = c.send(object{}.Text("error", r.message)) // Sending never fails: see sendAs.
}

func (c *call) send(o object) error {
	return c.sendAs("application/json", append(c.withNotices(o), "}\n"...))
}

// sendAs gives up the call's turns first, so that a slow reader holds up nobody.
func (c *call) sendAs(contentType string, body []byte) error {
	c.leaveGates()
	c.w.Header().Set("Content-Type", contentType)
	c.w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	c.w.WriteHeader(c.status)
	_, _ = c.w.Write(body) // A client that has left cannot be told so.
	return nil
}

type object = output.Object
