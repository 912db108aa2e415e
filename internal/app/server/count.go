package server

import (
	"bytes"
	"encoding/base64"
	"errors"
	"net/http"
	"slices"
	"strconv"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/platform/work"
)

func (c *call) count() (err error) {
	q := c.query()
	var count docfreq.Count
	if c.err == nil && q.IsPlain() {
		count, err = c.index.Count(q.Any[0])
	} else if err = c.beginHeavy(); err == nil {
		count, err = c.index.CountQuery(c.ctx, q)
	}
	if err != nil {
		return err
	}
	return c.send(object{}.int("documents", count.Documents).int("occurrences", count.Occurrences).
		int("total_documents", c.index.info.Documents))
}

func (c *call) countBatch() error {
	q := c.queryOptions()
	asCSV := c.wantsCSV()
	q.Any = make([][]byte, 1)
	patterns, err := c.readBatch()
	if err != nil {
		return err
	}
	counts := make([]docfreq.Count, len(patterns))
	switch {
	case !q.IsPlain():
		err = c.beginHeavy()
		for i := 0; err == nil && i < len(patterns); i++ {
			q.Any = patterns[i : i+1]
			counts[i], err = c.index.CountQuery(c.ctx, q)
		}
	case len(patterns) <= 4*shard.Batch:
		c.startClock()
		err = c.index.CountBatch(c.ctx, patterns, counts)
	default:
		if err = c.beginHeavy(); err == nil {
			// Unlike a listing, a batch is of bounded length, so it may have the machine for that while.
			err = c.index.CountBatch(work.OnAllCores(c.ctx), patterns, counts)
		}
	}
	if err != nil {
		return err
	}
	if asCSV {
		return c.sendCSV("counts", []string{"pattern", "documents", "occurrences"}, len(counts), func(i int) []string {
			return []string{cell(string(patterns[i])), decimal(counts[i].Documents), decimal(counts[i].Occurrences)}
		})
	}
	return c.send(slices.Grow(object{}.int("total_documents", c.index.info.Documents), 8*len(counts)).
		array("documents", len(counts), func(out []byte, i int) []byte {
			return strconv.AppendInt(out, counts[i].Documents, 10)
		}).
		array("occurrences", len(counts), func(out []byte, i int) []byte {
			return strconv.AppendInt(out, counts[i].Occurrences, 10)
		}))
}

const batchForm = `send {"patterns": [...]} or {"patterns_base64": [...]}, with options in the address`

func (c *call) readBatch() (patterns [][]byte, err error) {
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
		if r, bad := checkPattern(patterns[i]).(refusal); bad { //nolint:errorlint // It does not wrap.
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
