package scenarios

import (
	"bytes"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/counter"
	"github.com/docfreq/docfreq/internal/testkit/brute"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

var writeFixtures = flag.Bool("write-fixtures", false, "add the fixtures that are missing, for a new format or counter")

// Each folder under testdata/format-N was written by a release, and must keep its answers.
// Never rewrite one.
func TestReleasedIndexesOpen(t *testing.T) {
	fixture.Long(t)
	lines := func(name string) [][]byte {
		text, err := os.ReadFile(filepath.Join("../../testdata", name+".txt"))
		fixture.Must(t, err)
		return bytes.Fields(text)
	}
	versions, dna := lines("versions"), lines("dna")
	genomes := corpus{documents: slices.Collect(slices.Chunk(dna, 3)), bothStrands: true}
	checkReleased(t, "dna-auto", plain(dna), docfreq.Options{})
	checkReleased(t, "dna-strands-shards", genomes, docfreq.Options{BothStrands: true, ShardBytes: 7000})
	checkReleased(t, "dna-strands-count-only", genomes, docfreq.Options{BothStrands: true, CountOnly: true})
	for _, name := range counter.Names() {
		checkReleased(t, "versions-"+name, plain(versions), docfreq.Options{
			Counter: name, CountOnly: name != "auto" && name != "lifted",
		})
	}
}

func checkReleased(t *testing.T, name string, c corpus, options docfreq.Options) {
	checkFormat(t, 1, name, c, options)
	if !strings.HasPrefix(name, "versions-") || options.Counter == "lifted" {
		checkFormat(t, 2, name, c, options)
	}
}

func checkFormat(t *testing.T, format int, name string, c corpus, options docfreq.Options) {
	name = fmt.Sprintf("format-%d/%s", format, name)
	t.Run(name, func(t *testing.T) {
		released, dir := filepath.Join("../../testdata", name), newDir(t)
		if _, err := os.Stat(released); err != nil && *writeFixtures {
			c.commit(t, 0)(docfreq.Create(released, options))
		}
		fixture.Must(t, os.CopyFS(dir, os.DirFS(released)))
		patterns, rng := brute.Patterns(1, slices.Concat(c.documents...), 100), rand.New(rand.NewPCG(1, 1))
		checkAll := func(format int) {
			index := open(t, dir)
			if got := index.Info().Format; got != format {
				t.Fatalf("the index has format %d, not %d", got, format)
			}
			fixture.Must(t, index.Verify(t.Context(), nil))
			for _, pattern := range patterns {
				hits, matches := c.answer(docfreq.Pattern(pattern))
				want := docfreq.Count{Documents: int64(len(hits)), Occurrences: int64(len(slices.Concat(matches...)))}
				if got, err := index.Count(pattern); got != want || err != nil {
					t.Fatalf("%q counts %v (%v), want %v", pattern, got, err, want)
				}
			}
			if !options.CountOnly {
				c.checkTexts(t, index)
				for range 15 {
					c.check(t, index, randomQuery(rng, func() []byte { return patterns[rng.IntN(len(patterns))] }))
				}
			}
		}
		if c.bothStrands {
			patterns = slices.DeleteFunc(patterns, func(p []byte) bool { return len(bytes.Trim(p, "ACGT")) > 0 })
		}
		checkAll(format)
		// What it holds must also pass, whole, into an index of today's format.
		more := corpus{documents: c.documents[:1]}
		more.commit(t, len(c.documents))(docfreq.Append(dir, docfreq.EditOptions{}))
		c.documents = slices.Concat(c.documents, more.documents)
		checkAll(format)
		fixture.Must(t, docfreq.Compact(t.Context(), dir, docfreq.EditOptions{}))
		checkAll(2)
	})
}

// A merge is as old as the oldest of its inputs, until it is compacted.
func TestMergeOfBothFormats(t *testing.T) {
	dir := newDir(t)
	sources := []string{"../../testdata/format-2/dna-auto", "../../testdata/format-1/dna-auto"}
	for i, source := range sources { // A merge links to its inputs' files.
		sources[i] = newDir(t)
		fixture.Must(t, os.CopyFS(sources[i], os.DirFS(source)))
	}
	fixture.Must(t, docfreq.Merge(t.Context(), dir, sources, docfreq.MergeOptions{}))
	before := open(t, dir).Info()
	fixture.Must(t, docfreq.Compact(t.Context(), dir, docfreq.EditOptions{}))
	after := open(t, dir).Info()
	if before.Format != 1 || after.Format != 2 || after.TextBytes != before.TextBytes || !after.Shards[0].StoresText {
		t.Errorf("compacting %+v gives %+v", before, after)
	}
}
