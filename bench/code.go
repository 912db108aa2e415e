package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
)

// expressions are of the kinds that programmers type. The first four have a rare literal.
var expressions = []string{
	`func \(\w+ \*Server\) \w+\(`, `sync\.(RW)?Mutex`, `errors\.New\("[^"\n]*timeout`, `(?i)deadlock`,
	`TODO|FIXME|XXX`, `^import \(`, `if err != nil \{`, `func Test\w+\(`, `\b0x[0-9a-fA-F]{8}\b`,
	`[0-9]+\.[0-9]+\.[0-9]+\.[0-9]+`,
}

// code works on a copy of Go's source, as it edits a file.
func (b *bench) code() error {
	source, err := goSource()
	if err = cmp.Or(err, b.once("source", func(dir string) error {
		return os.CopyFS(dir, os.DirFS(source))
	})); err != nil {
		return err
	}
	reading := []string{"--no-unpack", "source"}
	built, err := b.timed(b.docfreq(append([]string{"build", "--force", "-o", "source.idx"}, reading...)...))
	if err != nil {
		return err
	}
	var names []string
	for _, expression := range expressions {
		names = append(names, "`"+strings.ReplaceAll(expression, "|", `\|`)+"`")
	}
	rest := expressions
	err = table("Regular expressions in Go's source (milliseconds)",
		"expression | `rg -c -uuu` | files | speed-up | index | speed-up", names,
		func(string) (string, error) {
			count := b.docfreq("count", "--regex", "-e", rest[0])
			// Go's \w and \b know only ASCII.
			ripgrep := []string{"rg", "-c", "-uuu", "--no-unicode", "-e", rest[0], "source"}
			rest = rest[1:]
			commands := [][]string{ripgrep, slices.Concat(count, reading), slices.Concat(count, []string{"source.idx"})}
			best, err := b.inTurns(1, commands...)
			if err == nil && best[2].seconds < 2 {
				best, err = b.inTurns(5, commands...)
			}
			if err != nil {
				return "", err
			}
			if err := sameFiles(best[0].stdout, best[1].stdout); err != nil ||
				!bytes.Equal(best[1].stdout, best[2].stdout) {
				return "", fmt.Errorf("the answers differ: %w", err)
			}
			theirs, files, index := 1000*best[0].seconds, 1000*best[1].seconds, 1000*best[2].seconds
			return fmt.Sprintf("%.0f | %.0f | **%.2fx** | %.0f | **%.2fx**",
				theirs, files, theirs/files, index, theirs/index), nil
		})
	if err != nil {
		return err
	}
	if err := b.codeLines(names); err != nil {
		return err
	}
	best, err := b.inTurns(3, shell("echo // edited >>source/net/http/server.go"),
		b.docfreq(append([]string{"update", "source.idx"}, reading...)...))
	if err != nil {
		return err
	}
	fmt.Printf("\nAfter one edited file, `update` takes %.2f s: **%.1f%%** of the build's %.1f s.\n",
		best[1].seconds, 100*best[1].seconds/built.seconds, built.seconds)
	return nil
}

const zoektVersion = "v0.0.0-20260114143800-c747a3bccc2a"

// codeLines prints each match with its line. Zoekt prints each line once, and leaves out binary files.
func (b *bench) codeLines(names []string) error {
	const commands = "github.com/sourcegraph/zoekt/cmd/"
	err := b.once("zoekt", func(dir string) error {
		return b.all(
			[]string{
				"env", "GOBIN=" + dir, "go", "install", commands + "zoekt@" + zoektVersion,
				commands + "zoekt-index@" + zoektVersion,
			},
			[]string{
				dir + "/zoekt-index", "-index", dir, "-file_limit", "100000000", "-max_trigram_count", "10000000",
				"-disable_ctags", "source",
			})
	})
	if err != nil {
		return err
	}
	return table("The same with their lines (milliseconds)", "expression | `rg --vimgrep` | zoekt | index | beside rg "+
		"| beside zoekt", names, func(name string) (string, error) {
		expression := expressions[slices.Index(names, name)]
		best, err := b.inTurns(5,
			[]string{"rg", "--vimgrep", "-uuu", "--no-unicode", "-e", expression, "source"},
			[]string{b.path("zoekt/zoekt"), "-index_dir", "zoekt", "case:yes content:" + strconv.Quote(expression)},
			b.docfreq("locate", "source.idx", "--vimgrep", "--regex", "-e", expression))
		if err != nil {
			return "", err
		}
		if len(best[1].stdout) == 0 {
			return "", errors.New("zoekt finds nothing")
		}
		ripgrep, zoekt, ours := 1000*best[0].seconds, 1000*best[1].seconds, 1000*best[2].seconds
		return fmt.Sprintf("%.0f | %.0f | %.0f | **%.2fx** | **%.2fx**", ripgrep, zoekt, ours, ripgrep/ours,
			zoekt/ours), nil
	})
}
