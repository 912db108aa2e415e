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
	"github.com/docfreq/docfreq/internal/facts"
	"github.com/docfreq/docfreq/internal/platform/words"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A call is one request. Its getters remember the first bad parameter in err.
type call struct {
	server *Server
	w      http.ResponseWriter
	r      *http.Request
	ctx    context.Context
	values url.Values
	index  *snapshot
	err    error
	status int
	undo   []func()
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
	for name := range c.values {
		if !slices.Contains(r.parameters, name) {
			return badRequest("unknown parameter %.40q; this route takes: %s", name, strings.Join(r.parameters, ", "))
		}
	}
	c.index = c.server.live.acquire()
	return r.handle(c)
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
		if c.err = g.enter(c.ctx); c.err == nil {
			c.undo = append(c.undo, g.leave)
		}
	}
	return c.err
}

// beginHeavy waits for a turn, and starts the clock. It returns a bad parameter's error first.
func (c *call) beginHeavy() error {
	if c.enter(c.server.heavy) == nil {
		c.startClock()
	}
	return c.err
}

func (c *call) startClock() {
	ctx, stop := context.WithTimeout(work.OnOneCore(c.ctx), c.server.Timeout)
	c.ctx, c.undo = ctx, append(c.undo, stop)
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

// queryOptions returns the query that the parameters ask for, without its patterns.
func (c *call) queryOptions() docfreq.Query {
	return docfreq.Query{
		IgnoreCase: c.flag("ignore_case"), IUPAC: c.flag("iupac"), Regexp: c.flag("regex"), WholeWords: c.flag("word"),
		Mismatches: int(c.number("mismatches", 0, 0, facts.MaxMismatches)),
		Edits:      int(c.number("edits", 0, 0, facts.MaxMismatches)), Circular: c.flag("circular"),
	}
}

func (c *call) selection() (s corpus.Selection) {
	var err error
	if s.Where, err = words.ParseWhere("where=", c.values["where"]); err != nil {
		c.refuse(badRequest("%v", err))
	}
	s.By = c.text("by")
	return s
}

func (c *call) request() corpus.Request {
	return corpus.Request{Query: c.query(), Selection: c.selection()}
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

func (c *call) query() docfreq.Query {
	patterns := func(name string) (all [][]byte) {
		for _, text := range c.values[name] {
			all = append(all, []byte(text))
			c.refuse(checkPattern(all[len(all)-1]))
		}
		return all
	}
	anyOf := patterns("q")
	allOf := patterns("and")
	noneOf := patterns("not")
	q := c.queryOptions()
	q.Any, q.All, q.Not = anyOf, allOf, noneOf
	if len(q.Any) == 0 {
		c.refuse(badRequest("give a pattern, as in ?q=PATTERN"))
	} else if terms := len(q.Any) + len(q.All) + len(q.Not); terms > maxTerms {
		c.refuse(tooLarge("the query has %d patterns, and the limit is %d", terms, maxTerms))
	}
	return q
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
	case errors.Is(err, docfreq.ErrCountOnly):
		r = refusal{
			http.StatusBadRequest, err.Error() + "; to get more than counts, build it again without --count-only",
		}
	case errors.Is(err, docfreq.ErrNoDocument):
		r = refusal{http.StatusNotFound, err.Error()}
	case errors.Is(err, docfreq.ErrDamaged), errors.Is(err, docfreq.ErrClosed):
		c.server.Log.Error("a query failed", "error", err)
		r = refusal{http.StatusInternalServerError, "the index is damaged; the server's log names the file"}
	default: // The library's other errors are about the pattern.
		r = refusal{http.StatusBadRequest, err.Error()}
	}
	c.status, c.notices = r.status, nil
	if r.status == http.StatusTooManyRequests {
		c.w.Header().Set("Retry-After", "1")
	}
	_ = c.send(object{}.text("error", r.message)) // Sending never fails: see sendAs.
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
