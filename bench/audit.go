package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

const itemCount, itemWords = 10000, 50

// goSource returns the folder of the standard library that this program was built with.
func goSource() (string, error) {
	root, err := run("go", "env", "GOROOT")
	return filepath.Join(strings.TrimSpace(string(root.stdout)), "src"), err
}

// draw returns distinct substrings of a collection that are of one length and accepted.
func (b *bench) draw(name string, count, length int, accept func([]byte) bool) ([]byte, error) {
	text, err := os.ReadFile(b.path(name + ".docs"))
	if err != nil {
		return nil, err
	}
	rng, seen := rand.New(rand.NewPCG(2014, uint64(length))), map[string]bool{}
	var lines []byte
	for draws := 0; len(seen) < count; draws++ {
		if draws > 1000*count {
			return nil, fmt.Errorf("%s has too few substrings of %d bytes", name, length)
		}
		pattern := text[rng.IntN(len(text)-length):][:length]
		if accept(pattern) && !seen[string(pattern)] {
			seen[string(pattern)] = true
			lines = append(append(lines, pattern...), '\n')
		}
	}
	return lines, nil
}

func isLine(text []byte) bool { return slices.Min(text) >= ' ' && utf8.Valid(text) }

// sameFiles compares the files that rg -c names with the documents that count gives.
func sameFiles(theirs, ours []byte) error {
	return sameRows([]string{strconv.Itoa(bytes.Count(theirs, []byte("\n")))}, columns(ours, 0))
}

func sameFirstColumn(theirs, ours []byte) error {
	return sameRows(columns(theirs, 0), columns(ours, 0))
}

// files measures questions about files that have no index.
func (b *bench) files() error {
	source, err1 := goSource()
	prose, err2 := b.asFiles("prose")
	python, err3 := b.python()
	err4 := b.onceFrom("prose.50", func() ([]byte, error) { return b.draw("prose", patternCount, 50, isLine) })
	if err := cmp.Or(err1, err2, err3, err4); err != nil {
		return err
	}
	const many = "200,000 patterns of 50 bytes in prose"
	countMany := b.docfreq("count", prose, "--encoding", "none", "--pattern-format", "lines", "-f", "prose.50")
	return b.races("Files without an index",
		race{"one pattern in Go's source", "`rg -cF -uuu`", []string{"rg", "-cF", "-uuu", "TODO", source},
			b.docfreq("count", "--no-unpack", source, "TODO"), 10, sameFiles},
		race{"one pattern in prose", "`rg -cF -uuu`", []string{"rg", "-cF", "-uuu", "interrupt handler", prose},
			b.docfreq("count", prose, "interrupt handler"), 10, sameFiles},
		race{many, "`grep -rcF -f`", shell("LC_ALL=C grep -rcF -f prose.50 prose.files"), countMany, 0, nil},
		race{
			many, "ahocorasick-rs", []string{
				python, "peers/many.py", "ahocorasick", prose, "prose.50",
			}, countMany, 0, sameFirstColumn,
		},
		race{
			many, "hyperscan", []string{
				python, "peers/many.py", "hyperscan", prose, "prose.50",
			}, countMany, 1, sameFirstColumn,
		},
	)
}

// asJSONLines returns a collection with a record for each document.
func (b *bench) asJSONLines(name string) ([]byte, error) {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	err := b.eachDocument(name, func(number int, document []byte) error {
		return encoder.Encode(map[string]any{"id": number, "text": string(document)})
	})
	return out.Bytes(), err
}

// testItems are lines of English from the comments of Go's source. With leaks, every hundredth is from prose.
func (b *bench) testItems(leaks bool) ([]byte, error) {
	source, err1 := goSource()
	prose, err2 := os.ReadFile(b.path("prose.docs"))
	if err := cmp.Or(err1, err2); err != nil {
		return nil, err
	}
	var words [][]byte
	err := filepath.WalkDir(source, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || filepath.Ext(path) != ".go" || len(words) > itemCount*itemWords {
			return err
		}
		text, err := os.ReadFile(path)
		_, code, _ := bytes.Cut(text, []byte("\npackage ")) // The licence above it is in every file.
		for line := range bytes.Lines(code) {
			if comment, ok := bytes.CutPrefix(bytes.TrimSpace(line), []byte("// ")); ok {
				words = append(words, plainWords(comment)...)
			}
		}
		return err
	})
	if err != nil || len(words) < itemCount*itemWords {
		return nil, cmp.Or(err, fmt.Errorf("%s has too few comments", source))
	}
	var items []byte
	for i := range itemCount {
		item := words[i*itemWords:][:itemWords]
		if leaks && i%100 == 0 {
			item = bytes.Fields(bytes.ToValidUTF8(prose[len(prose)/itemCount*i:][:9000], nil))[:itemWords]
		}
		items = append(append(items, bytes.ReplaceAll(bytes.Join(item, []byte(" ")), []byte{0}, nil)...), '\n')
	}
	return items, nil
}

func plainWords(text []byte) [][]byte {
	return bytes.FieldsFunc(text, func(r rune) bool { return r|0x20 < 'a' || r|0x20 > 'z' })
}

func (b *bench) overlap() error {
	repeated := func(times int) func() ([]byte, error) {
		return func() ([]byte, error) {
			records, err := b.asJSONLines("prose")
			return bytes.Repeat(records, times), err
		}
	}
	err := cmp.Or(
		b.onceFrom("items.txt", func() ([]byte, error) { return b.testItems(true) }),
		b.onceFrom("clean.txt", func() ([]byte, error) { return b.testItems(false) }),
		b.onceFrom("small.jsonl", repeated(2)), b.onceFrom("tenfold.jsonl", repeated(20)),
		b.onceFrom("large.jsonl", repeated(23)),
		b.once("large.jsonl.zst", func(path string) error {
			return b.all([]string{"zstd", "-q", "large.jsonl", "-o", path})
		}),
		b.once("prose.words", func(path string) error {
			return b.all(b.docfreq("build", "-o", path, "--fold", "words", "--format", "nul", "--encoding", "none",
				"prose.docs"))
		}),
	)
	if err != nil {
		return err
	}
	overlap := func(corpus string) []string { return b.docfreq("overlap", corpus, "-f", "items.txt") }
	err = b.races("Overlap of 10,000 items of 50 words",
		race{
			"1 GB of JSON Lines", "`LC_ALL=C wc -w`", shell("LC_ALL=C wc -w large.jsonl"), overlap("large.jsonl"), 0,
			nil,
		},
		race{
			"the same under zstd", "`zstd -dc` into that", shell("zstd -dc large.jsonl.zst | LC_ALL=C wc -w"),
			overlap("large.jsonl.zst"), 0, nil,
		},
	)
	if err != nil {
		return err
	}
	best, err := b.inTurns(3, overlap("small.jsonl"), overlap("tenfold.jsonl"), overlap("prose.words"),
		b.docfreq("overlap", "prose.words", "-f", "clean.txt"))
	if err != nil {
		return err
	}
	fmt.Printf("\nA corpus of 88 MB takes %.2f s and %.0f MB, and ten times that %.2f s and %.0f MB.\n",
		best[0].seconds, best[0].peakBytes/1e6, best[1].seconds, best[1].peakBytes/1e6)
	fmt.Printf("On an index of prose, the whole command takes %.1f µs for each item that was not planted.\n",
		1e6*best[3].seconds/itemCount)
	if err := sameRows(columns(best[0].stdout, 1, 2, 3, 4), columns(best[2].stdout, 1, 2, 3, 4)); err != nil {
		return fmt.Errorf("a scan beside an index: %w", err)
	}
	return b.worstCases()
}

// worstCases doubles the inputs that would make a careless scan quadratic. Linear time gives a ratio near 2.
func (b *bench) worstCases() error {
	const oneByte, onePrefix = "one repeated byte, in a pattern of 1/1,000 of the text",
		"100,000 patterns with the prefix that the text repeats"
	return table("Worst cases (seconds)", "work | 20 MB | 40 MB, and twice the patterns' bytes | ratio",
		[]string{oneByte, onePrefix},
		func(work string) (string, error) {
			var seconds []float64
			for _, scale := range []int{1, 2} {
				patterns := append(bytes.Repeat([]byte("a"), 20000*scale), '\n')
				if work == onePrefix {
					patterns = []byte("aaa\n")
					for i := range 100000 * scale {
						patterns = fmt.Appendf(patterns, "%s%d\n", strings.Repeat("a", 40), i)
					}
				}
				err := cmp.Or(os.WriteFile(b.path("worst.txt"), bytes.Repeat([]byte("a"), 20e6*scale), 0o666),
					os.WriteFile(b.path("worst.patterns"), patterns, 0o666))
				best, runErr := b.inTurns(3, b.docfreq("count", "worst.txt", "-f", "worst.patterns"))
				if err := cmp.Or(err, runErr); err != nil {
					return "", err
				}
				seconds = append(seconds, best[0].seconds)
			}
			return fmt.Sprintf("%.2f | %.2f | **%.1f**", seconds[0], seconds[1], seconds[1]/seconds[0]), nil
		})
}
