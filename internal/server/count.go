package server

import (
	"bytes"
	"encoding/base64"
	"errors"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/shard"
)

func (c *call) count() (err error) {
	q := c.query()
	var count docfreq.Count
	if c.err == nil && len(q.Any)+len(q.All)+len(q.Not) == 1 && !q.IgnoreCase && !q.IUPAC {
		count, err = c.index.Count(q.Any[0])
	} else if err = c.beginHeavy(); err == nil {
		count, err = c.index.CountQuery(c.ctx, q)
	}
	if err != nil {
		return err
	}
	return c.send(object{}.int("documents", count.Documents).int("occurrences", count.Occurrences).int("total_documents", c.index.info.Documents))
}

func (c *call) countBatch() error {
	q, asCSV := docfreq.Query{IgnoreCase: c.flag("ignore_case"), IUPAC: c.flag("iupac")}, c.wantsCSV()
	patterns, err := c.readBatch()
	if err != nil {
		return err
	}
	counts := make([]docfreq.Count, len(patterns))
	switch {
	case q.IgnoreCase || q.IUPAC:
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
			err = c.index.CountBatch(c.ctx, patterns, counts)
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
		array("documents", len(counts), func(out []byte, i int) []byte { return strconv.AppendInt(out, counts[i].Documents, 10) }).
		array("occurrences", len(counts), func(out []byte, i int) []byte { return strconv.AppendInt(out, counts[i].Occurrences, 10) }))
}

const batchForm = `send {"patterns": [...]} or {"patterns_base64": [...]}, with options in the address`

func (c *call) readBatch() (patterns [][]byte, err error) {
	body, err := c.readBody()
	if err != nil {
		return nil, err
	}
	patterns = make([][]byte, 0, min(maxBatch, bytes.Count(body, []byte(`"`))/2))
	field, err := input.JSONStrings(body, func(pattern []byte) error {
		if patterns = append(patterns, pattern); len(patterns) > maxBatch {
			return tooLarge("a batch is limited to %d patterns; split it", maxBatch)
		}
		return nil
	})
	switch {
	case errors.As(err, new(refusal)):
		return nil, err
	case err != nil:
		fault, _, _ := strings.Cut(err.Error(), "; mend it")
		return nil, badRequest("%s; %s", fault, batchForm)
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
	errBody, size := tooLarge("a body is limited to %d bytes; split the batch", maxBody), c.r.ContentLength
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
