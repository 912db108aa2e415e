// Command bench measures docfreq beside a C++ baseline and ripgrep, checks that their answers
// are equal, and prints Markdown tables. docs/benchmark.md describes the method.
//
//	go run ./bench -dir DIR -revisions FILE [COLLECTION...]
package main

import (
	"cmp"
	_ "embed"
	"errors"
	"flag"
	"fmt"
	"hash/crc32"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

//go:embed baseline/baseline.cpp
var baselineSource []byte

// A bench is one run of the benchmark.
type bench struct {
	dir, revisions, testSets, oldRelease string
	names                                []string // of the collections
}

type part struct {
	name string
	run  func(*bench) error
}

var parts = []part{
	{"build", (*bench).builds},
	{"query", (*bench).queries},
	{"scan", (*bench).scan},
	{"files", (*bench).files},
	{"overlap", (*bench).overlap},
	{"leaks", (*bench).leaks},
	{"dedup", (*bench).dedup},
	{"near", (*bench).nearCopies},
	{"phrases", (*bench).phrases},
	{"caps", (*bench).caps},
	{"trace", (*bench).trace},
	{"screen", (*bench).screen},
	{"assay", (*bench).assay},
	{"code", (*bench).code},
	{"history", (*bench).history},
	{"cold", (*bench).cold},
	{"cores", (*bench).cores},
	{"start", (*bench).startUp},
	{"reads", (*bench).reads},
	{"infini-gram", (*bench).infiniGram},
	{"python", (*bench).fromPython},
	{"limit", (*bench).limit},
	{"input", (*bench).input},
	{"counters", (*bench).counters},
	{"methods", (*bench).methods},
	{"scale", (*bench).scale},
	{"release", (*bench).release},
	{"versions", (*bench).versions},
	{"growth", (*bench).growth},
	{"scheme", (*bench).scheme},
	{"hard", (*bench).hard},
	{"list", (*bench).lists},
	{"planner", (*bench).planner},
	{"mine", (*bench).mine},
	{"cap", (*bench).capped},
	{"shards", (*bench).shards},
	{"huge", (*bench).huge},
	{"serve", (*bench).serve},
}

func main() {
	log.SetFlags(0)
	log.SetPrefix("bench: ")
	var b bench
	var names []string
	for _, p := range parts {
		names = append(names, p.name)
	}
	flag.StringVar(&b.dir, "dir", "", "the `folder` for the collections and indexes, about 15 GB; "+
		"what is there is kept")
	flag.StringVar(&b.revisions, "revisions", "",
		"a JSON Lines `file` (or .xz) of revisions with the fields page and text")
	flag.StringVar(&b.testSets, "test-sets", "", "a tar `file` of four public test sets, for the part leaks")
	flag.StringVar(&b.oldRelease, "release", "1f4fe8e",
		"the `commit` that the part release runs in turns with this code")
	chosen := flag.String("parts", "build,query,scan,limit", "what to measure, from "+strings.Join(names, ","))
	flag.Parse()
	wanted := strings.Split(*chosen, ",")
	for _, name := range wanted {
		if !slices.Contains(names, name) {
			log.Fatalf("unknown part %q; choose from %s", name, strings.Join(names, ", "))
		}
	}
	if err := b.prepare(flag.Args()); err != nil {
		log.Fatal(err)
	}
	for _, p := range parts {
		if slices.Contains(wanted, p.name) {
			if err := p.run(&b); err != nil {
				log.Fatal(err)
			}
		}
	}
}

func (b *bench) path(name string) string { return filepath.Join(b.dir, name) }

func (b *bench) prepare(names []string) (err error) {
	if b.dir == "" {
		return errors.New("name a folder for the collections with -dir")
	}
	b.names = names
	if len(names) == 0 {
		b.names = []string{"page", "revision", "prose", "rrna", "swissprot", "genomes"}
		if b.revisions == "" {
			log.Print("leaving out page and revision, which need -revisions")
			b.names = b.names[2:]
		}
	}
	if b.dir, err = filepath.Abs(b.dir); err != nil {
		return err
	}
	if err := os.MkdirAll(b.dir, 0o777); err != nil {
		return err
	}
	// A release is built without cgo too, which spares loading the C library.
	if _, err := run("env", "CGO_ENABLED=0", "go", "build", "-o", b.path("docfreq"),
		"github.com/docfreq/docfreq/cmd/docfreq"); err != nil {
		return err
	}
	err = b.once(fmt.Sprintf("baseline-%08x", crc32.ChecksumIEEE(baselineSource)), func(stamp string) error {
		return cmp.Or(os.WriteFile(b.path("baseline.cpp"), baselineSource, 0o666),
			b.all([]string{
				"g++", "-std=c++17", "-O3", "-march=native", "-DNDEBUG", "baseline.cpp", "-o", "baseline", "-lsdsl",
				"-ldivsufsort", "-ldivsufsort64",
			}),
			os.WriteFile(stamp, nil, 0o666))
	})
	if err != nil {
		return fmt.Errorf("%w\nthe baseline needs: apt-get install g++ libsdsl-dev libdivsufsort-dev", err)
	}
	for _, name := range b.names {
		if err := b.layOut(name); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

// among returns those of some collections that this run measures.
func (b *bench) among(names ...string) []string {
	return slices.DeleteFunc(names, func(name string) bool { return !slices.Contains(b.names, name) })
}

// table prints a heading and the head of a table, and then a row for each name.
func table(title, columns string, names []string, row func(name string) (string, error)) error {
	fmt.Printf("\n### %s\n\n| %s |\n|---%s|\n", title, columns, strings.Repeat("|--:", strings.Count(columns, "|")))
	for _, name := range names {
		cells, err := row(name)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		fmt.Printf("| %s | %s |\n", name, cells)
	}
	return nil
}
