package server

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/fold"
)

func (c *call) info() error {
	info := c.index.info
	limits := object{}.Int("body_bytes", maxBody).Int("batch_patterns", maxBatch).Int("pattern_bytes", maxPattern).
		Int("query_patterns", maxTerms).
		Int("page_results", maxPage).Int("heavy_queries", int64(c.server.Heavy)).
		Float("query_seconds", c.server.Timeout.Seconds())
	head := object{}.Text("title", c.server.Title)
	if c.quickTurn().HasHistory() {
		head = head.Bool("history", true)
	}
	return c.send(head.Int("documents", info.Documents).
		Int("text_bytes", info.TextBytes).
		Int("index_bytes", info.IndexBytes).Int("counter_bytes", info.CounterBytes).
		Int("shards", int64(len(info.Shards))).
		Strings("fold", fold.Settings(info.Fold).Names()).Bool("sequences", info.Sequences).
		Bool("both_strands", info.BothStrands).
		Bool("count_only", info.CountOnly).Strings("labels", info.Labels).
		Strings("examples", c.index.examples()).Object("limits", limits))
}

// health also tells, as every answer of the API does, which state of the index is being served.
func (c *call) health() error {
	c.takeIndex()
	return c.send(object{}.Text("status", "ok"))
}

const exampleCount = 6

// drawExamples returns patterns that occur. They are only a suggestion, so what fails gives none.
func (s *snapshot) drawExamples() (examples []string) {
	if s.info.CountOnly {
		return s.growExamples()
	}
	phrase := regexp.MustCompile(`\pL{4,12}( \pL{3,12})?`)
	var rare []string
	const tries, window = 4 * exampleCount, 400
	for i := range int64(tries) {
		info, err := s.Describe(i * 7 % tries * s.info.Documents / tries)
		if err != nil {
			break
		}
		from := max(0, info.Parts[0].Length-window) * i / tries
		text, _ := s.Extract(context.Background(), info.Number, 0, from, from+window)
		found := phrase.FindAllString(string(text), -1)
		if len(found) == 0 {
			continue
		}
		example := found[len(found)/2] // The first may be cut.
		count, _ := s.Count([]byte(example))
		if slices.Contains(examples, example) || slices.Contains(rare, example) {
			continue
		}
		if count.Documents > 1 {
			examples = append(examples, example)
		} else {
			rare = append(rare, example)
		}
	}
	examples = append(examples, rare...)
	return examples[:min(len(examples), exampleCount)]
}

// growExamples needs no text: it extends letters by whichever letter keeps the most documents.
func (s *snapshot) growExamples() (examples []string) {
	const letters, longest = "scptamdrfgbeilnouhvwkyqxzjACGTLSEVKDRINPFQYMHWBJOUXZ", 8
	for _, first := range letters {
		word := string(first)
		for len(word) < longest {
			best, most := "", docfreq.Count{}
			for _, next := range letters {
				if count, _ := s.Count([]byte(word + string(next))); count.Documents > most.Documents {
					best, most = word+string(next), count
				}
			}
			if best == "" {
				break
			}
			word = best
		}
		if s.info.Sequences {
			word = strings.ToUpper(word)
		}
		if len(word) > 2 && !slices.Contains(examples, word) {
			examples = append(examples, word)
		}
		if len(examples) == exampleCount {
			break
		}
	}
	return examples
}
