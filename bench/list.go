package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/query"
	"github.com/docfreq/docfreq/internal/query/match"
	"github.com/docfreq/docfreq/internal/study"
)

// buildFull writes a full index of NAME.docs to a folder.
func (b *bench) buildFull(dir, name string, flags ...string) (outcome, error) {
	return run(b.path("docfreq"), append([]string{
		"build", "--force", "-o", b.path(dir), "--format", "nul", "--encoding", "none", b.path(name + ".docs"),
	}, flags...)...)
}

// full returns the folder of a collection's full index, which it builds if it must.
func (b *bench) full(name string) (dir string, err error) {
	dir = b.path(name + ".full")
	if !store.IsIndex(dir) {
		_, err = b.buildFull(name+".full", name)
	}
	return dir, err
}

// words writes the paper's word patterns to NAME.words.
func (b *bench) words(name string) ([][]byte, error) {
	var err error
	words := study.Words(func(yield func([]byte) bool) {
		err = b.eachDocument(name, func(_ int, document []byte) error { yield(document); return nil })
	})
	return words, cmp.Or(err, os.WriteFile(b.path(name+".words"), bytes.Join(words, []byte("\n")), 0o666))
}

func (b *bench) lists() error {
	err := table("Listing words (milliseconds a pattern)",
		"collection | rg -lF | list -f | speed-up | a process for each | speed-up",
		b.among("page", "revision"), b.listWords)
	if err != nil {
		return err
	}
	return table("Listing many occurrences (microseconds)",
		"collection | occurrences, documents | time | occurrences, documents | time | ratio",
		b.among("page"), b.listMany)
}

// listWords gives docfreq all the words, and ripgrep an even sample, whose lists must be equal.
func (b *bench) listWords(name string) (string, error) {
	dir, dirErr := b.full(name)
	files, filesErr := b.asFiles(name)
	words, err := b.words(name)
	if err = cmp.Or(err, dirErr, filesErr); err != nil {
		return "", err
	}
	all, err := bestOf(2, b.path("output"), nil, b.path("docfreq"), "list", dir, "-f", b.path(name+".words"))
	const sample = 30
	var seconds [2]float64
	for k := 0; k < sample && err == nil; k++ {
		var listed [2][]string
		for i, command := range [][]string{{"rg", "-lF", files}, {b.path("docfreq"), "list", dir}} {
			best, runErr := bestOf(2, b.path("output"), nil, command[0],
				append(command[1:], "-e", string(words[k*len(words)/sample]))...)
			printed, readErr := os.ReadFile(b.path("output"))
			seconds[i] += best / sample
			err = cmp.Or(err, runErr, readErr)
			listed[i] = slices.Sorted(strings.Lines(strings.ReplaceAll(string(printed),
				files+string(filepath.Separator), "")))
		}
		if err == nil && !slices.Equal(listed[0], listed[1]) {
			err = fmt.Errorf("rg and docfreq list other documents for %q", words[k*len(words)/sample])
		}
	}
	each := all / float64(len(words))
	return fmt.Sprintf("%.1f | %.2f | **%.0fx** | %.1f | %.0fx", 1e3*seconds[0], 1e3*each, seconds[0]/each,
		1e3*seconds[1], seconds[0]/seconds[1]), err
}

type counted struct {
	pattern []byte
	docfreq.Count
}

// prefixes returns the distinct starts of the first patterns, from common to rare, with their counts.
func (b *bench) prefixes(index *docfreq.Index, name string, count int, lengths ...int) (all []counted, err error) {
	patterns, err := b.patterns(name)
	seen := map[string]bool{}
	for i := 0; i < count && err == nil; i++ {
		if pattern := patterns[i][:min(len(patterns[i]), lengths[i%len(lengths)])]; !seen[string(pattern)] {
			c := counted{pattern: pattern}
			c.Count, err = index.Count(pattern)
			all, seen[string(pattern)] = append(all, c), true
		}
	}
	return all, err
}

// listMany compares the ten patterns of over a million occurrences that have the fewest
// documents with the ten of about a thousand that have the most.
func (b *bench) listMany(name string) (string, error) {
	index, err := docfreq.Open(b.path(name + ".full"))
	if err != nil {
		return "", err
	}
	defer index.Close()
	all, err := b.prefixes(index, name, patternCount, 1, 2, 3, 4, 6, 8, 12)
	slices.SortStableFunc(all, func(a, b counted) int { return cmp.Compare(a.Documents, b.Documents) })
	many := slices.DeleteFunc(slices.Clone(all), func(c counted) bool { return c.Occurrences < 1e6 })
	few := slices.DeleteFunc(all, func(c counted) bool { return c.Occurrences < 900 || c.Occurrences > 1100 })
	if err != nil || min(len(many), len(few)) < 10 {
		return "", cmp.Or(err, errors.New("there are too few such patterns"))
	}
	var cells []string
	var seconds [2]float64
	for i, some := range [][]counted{few[len(few)-10:], many[:10]} {
		var sum docfreq.Count
		for _, c := range some {
			sum = docfreq.Count{Documents: sum.Documents + c.Documents, Occurrences: sum.Occurrences + c.Occurrences}
			seconds[i] += fastest(func() {
				for _, failed := range index.List(context.Background(), docfreq.Pattern(c.pattern)) {
					err = cmp.Or(err, failed)
				}
			}) / 10
		}
		cells = append(cells, fmt.Sprintf("%d, %d | %.0f", sum.Occurrences/10, sum.Documents/10, 1e6*seconds[i]))
	}
	return fmt.Sprintf("%s | **%.2f**", strings.Join(cells, " | "), seconds[1]/seconds[0]), err
}

// planner lists patterns from common to rare with each method.
func (b *bench) planner() error {
	return table("The planner (milliseconds a pattern)", "collection | locate | lists | planned | to the better",
		b.names, func(name string) (string, error) {
			dir, err := b.full(name)
			if err != nil {
				return "", err
			}
			index, err := docfreq.Open(dir)
			if err != nil {
				return "", err
			}
			defer index.Close()
			patterns, err := b.prefixes(index, name, 70, 3, 4, 6, 8, 12, 16, 32)
			if err != nil {
				return "", err
			}
			// Locating more would take minutes, and only favour the lists.
			patterns = slices.DeleteFunc(patterns, func(c counted) bool { return c.Occurrences > 300_000 })
			folder, err := store.Open(dir)
			if err != nil {
				return "", err
			}
			defer folder.Close()
			seconds := map[query.Method]float64{}
			for _, file := range folder.Shards {
				s, err := shard.Open(file.Sections, 1)
				for i := 0; err == nil && i < len(patterns); i++ {
					err = timeMethods(s, patterns[i].pattern, seconds)
				}
				if err != nil {
					return "", err
				}
			}
			each := 1e3 / float64(len(patterns))
			locate := each * seconds[query.ByLocate]
			lists := each * seconds[query.ByLists]
			planned := each * seconds[query.Planned]
			return fmt.Sprintf("%.2f | %.2f | %.2f | **%.2f**", locate, lists, planned,
					planned/math.Min(locate, lists)),
				nil
		})
}

func timeMethods(s *shard.Shard, pattern []byte, seconds map[query.Method]float64) error {
	term := query.Term{Text: pattern, Matcher: match.Literal(pattern)}
	var err error
	lengths := map[int]bool{}
	for _, method := range []query.Method{query.ByLocate, query.ByLists, query.Planned} {
		seconds[method] += fastest(func() {
			r, startErr := query.Start(context.Background(), s, &query.Query{Any: []query.Term{term}, Method: method})
			if err = cmp.Or(err, startErr); err == nil {
				entries, listErr := r.Documents(false, 0)
				lengths[len(entries)], err = true, listErr
			}
		})
	}
	if err == nil && len(lengths) != 1 {
		return fmt.Errorf("the methods disagree on %q", pattern)
	}
	return err
}
