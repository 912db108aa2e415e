package server

import (
	"bytes"
	"encoding/base64"
	"errors"
	"net/http"
	"slices"
	"strconv"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/work"
)

func (c *call) count() error {
	r := c.request()
	if c.err != nil || !r.IsPlain() || c.selects() {
		return c.countInTurn(r)
	}
	count, err := c.index.Count(r.Any[0])
	if err != nil {
		return err
	}
	if count.Documents == 0 {
		c.explainZero(r.Any[0])
	}
	return c.send(withCount(nil, count).Int("total_documents", c.index.info.Documents))
}

func (c *call) countInTurn(r corpus.Request) error {
	t, err := c.awaitTurn()
	if err != nil {
		return err
	}
	count, err := t.total(r)
	if err != nil {
		return err
	}
	answer := withCount(nil, count).Int("total_documents", c.index.info.Documents)
	if r.By == "" {
		return c.send(answer)
	}
	groups, err := collect(t.Groups(t.ctx, r))
	if err != nil {
		return err
	}
	return c.send(answer.Objects("groups", groupObjects(groups)))
}

// total counts a request of one question.
func (t turn) total(r corpus.Request) (docfreq.Count, error) {
	r.By = ""
	counts, err := collect(t.Count(t.ctx, r))
	if err != nil {
		return docfreq.Count{}, err
	}
	return counts[0].Count, nil
}

func withCount(o object, count docfreq.Count) object {
	return o.Int("documents", count.Documents).Int("occurrences", count.Occurrences)
}

func groupObjects(groups []corpus.Count) (objects []object) {
	for _, group := range groups {
		objects = append(objects, withCount(object{}.Text("value", group.Value).Int("size", group.Size), group.Count))
	}
	return objects
}

// countByGroup answers a batch with a row for each pattern and group.
func (c *call) countByGroup(t turn, r corpus.Request, asCSV bool) error {
	var rows []corpus.Count
	for row, err := range t.Groups(t.ctx, r) {
		if err != nil {
			return err
		}
		if len(rows) == maxResults {
			return tooLarge("the patterns and groups make over %d rows; split the batch", maxResults)
		}
		rows = append(rows, row)
	}
	if asCSV {
		header := []string{"pattern", "value", "size", "documents", "occurrences"}
		return c.sendCSV("counts", header, len(rows), func(i int) []string {
			row := rows[i]
			return []string{
				cell(string(row.Pattern)), cell(row.Value), decimal(row.Size), decimal(row.Documents),
				decimal(row.Occurrences),
			}
		})
	}
	objects := groupObjects(rows)
	for i := range objects {
		objects[i] = objects[i].Bytes("pattern", rows[i].Pattern)
	}
	return c.send(object{}.Int("total_documents", c.index.info.Documents).Objects("groups", objects))
}

func (c *call) countBatch() error {
	var r corpus.Request
	c.fill(&r)
	asCSV := c.wantsCSV()
	patterns, err := c.readBatch(r.Query)
	if err != nil {
		return err
	}
	one := r.Query
	one.Any = make([][]byte, 1)
	if one.IsPlain() && !c.selects() {
		counts, err := c.countLiterals(patterns)
		if err != nil {
			return err
		}
		if zero := slices.Index(counts, docfreq.Count{}); zero >= 0 && !asCSV {
			c.explainZero(patterns[zero])
		}
		return c.sendCounts(patterns, counts, asCSV)
	}
	t, err := c.awaitTurn()
	if err != nil {
		return err
	}
	r.List = lists.Map(patterns, func(pattern []byte) corpus.Pattern { return corpus.Pattern{Text: pattern} })
	if r.By != "" {
		return c.countByGroup(t, r, asCSV)
	}
	rows, err := collect(t.Count(t.ctx, r))
	if err != nil {
		return err
	}
	return c.sendCounts(patterns, lists.Map(rows, func(row corpus.Count) docfreq.Count { return row.Count }), asCSV)
}

func (c *call) countLiterals(patterns [][]byte) ([]docfreq.Count, error) {
	counts := make([]docfreq.Count, len(patterns))
	if len(patterns) <= 4*shard.Batch {
		return counts, c.index.CountBatch(c.quickTurn().ctx, patterns, counts)
	}
	t, err := c.awaitTurn()
	if err != nil {
		return nil, err
	}
	// Unlike a listing, a batch is of bounded length, so it may have the machine for that while.
	return counts, c.index.CountBatch(work.OnAllCores(t.ctx), patterns, counts)
}

func (c *call) sendCounts(patterns [][]byte, counts []docfreq.Count, asCSV bool) error {
	if asCSV {
		return c.sendCSV("counts", []string{"pattern", "documents", "occurrences"}, len(counts), func(i int) []string {
			return []string{cell(string(patterns[i])), decimal(counts[i].Documents), decimal(counts[i].Occurrences)}
		})
	}
	return c.send(slices.Grow(object{}.Int("total_documents", c.index.info.Documents), 8*len(counts)).
		Array("documents", len(counts), func(out []byte, i int) []byte {
			return strconv.AppendInt(out, counts[i].Documents, 10)
		}).
		Array("occurrences", len(counts), func(out []byte, i int) []byte {
			return strconv.AppendInt(out, counts[i].Occurrences, 10)
		}))
}

const batchForm = `send {"patterns": [...]} or {"patterns_base64": [...]}, with options in the address`

func (c *call) readBatch(q docfreq.Query) (patterns [][]byte, err error) {
	body, err := c.readBody()
	if err != nil {
		return nil, err
	}
	patterns = make([][]byte, 0, min(maxBatch, bytes.Count(body, []byte(`"`))/2))
	field, err := format.JSONStrings(body, func(pattern []byte) error {
		patterns = append(patterns, pattern)
		if len(patterns) > maxBatch {
			return tooLarge("a batch is limited to %d patterns; split it", maxBatch)
		}
		return nil
	})
	syntax, malformed := errors.AsType[*format.SyntaxError](err)
	switch {
	case malformed:
		return nil, badRequest("%s; %s", syntax.Fault, batchForm)
	case err != nil:
		return nil, err
	case field != "patterns" && field != "patterns_base64":
		return nil, badRequest("unknown field %.40q; %s", field, batchForm)
	}
	for i := range patterns {
		if field == "patterns_base64" {
			if patterns[i], err = base64.StdEncoding.AppendDecode(nil, patterns[i]); err != nil {
				return nil, badRequest("pattern %d is not standard base64 with padding", i)
			}
		}
		if r, bad := c.checkFor(q, patterns[i]).(refusal); bad { //nolint:errorlint // It does not wrap.
			return nil, refusal{r.status, "pattern " + strconv.Itoa(i) + ": " + r.message}
		}
	}
	return patterns, nil
}

// readBody lets only a few large bodies into memory at a time.
func (c *call) readBody() ([]byte, error) {
	const small = 64 << 10
	errBody := tooLarge("a body is limited to %d bytes; split the batch", maxBody)
	size := c.r.ContentLength
	if size > maxBody {
		return nil, errBody
	}
	if c.err != nil || (size < 0 || size > small) && c.enter(c.server.uploads) != nil {
		return nil, c.err
	}
	body := bytes.NewBuffer(make([]byte, 0, max(size, 0)+bytes.MinRead))
	if _, err := body.ReadFrom(http.MaxBytesReader(c.w, c.r.Body, maxBody)); errors.As(err, new(*http.MaxBytesError)) {
		return nil, errBody
	} else if err != nil {
		return nil, badRequest("the body was cut off, or took over %v to arrive", readTimeout)
	}
	return body.Bytes(), nil
}
