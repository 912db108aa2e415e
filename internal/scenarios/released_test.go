package scenarios

import (
	"bytes"
	"crypto/sha256"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/counter"
	"github.com/docfreq/docfreq/internal/succinct/section"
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
	checkFormat(t, 3, "strains", strains(), docfreq.Options{BothStrands: true})
	checkFormat(t, 3, "revisions", revisions(bytes.Join(versions[:3], nil)), docfreq.Options{})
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
		checkFormat(t, 3, name, c, options)
	}
}

// revisions returns many copies of a text, of which every fourth has one more letter changed.
func revisions(text []byte) corpus {
	var documents [][]byte
	for i := range 80 {
		text = slices.Clone(text)
		if i%4 == 0 {
			text[i*131%len(text)] = text[i]
		}
		documents = append(documents, text)
	}
	return plain(documents)
}

func strains() corpus {
	var genome []byte
	for i := range byte(60) {
		for _, b := range sha256.Sum256([]byte{i}) {
			genome = append(genome, "ACGT"[b%4])
		}
	}
	c := revisions(genome)
	c.bothStrands = true
	return c
}

// The fixtures would prove little if they lacked what format 3 has added.
func TestFixturesHaveEachStructure(t *testing.T) {
	for name, sections := range map[string][]string{
		"strains":   {"text/borders/marks/records", "text/blocks/copies/sources"},
		"dna-auto":  {"text/blocks/bases/codes"},
		"revisions": {"text/borders/stretches/records", "text/blocks/copies/sources", "text/blocks/frames"},
	} {
		shard, err := os.ReadFile(shardFiles(t, "../../testdata/format-3/"+name)[0])
		fixture.Must(t, err)
		for _, section := range sections {
			if !bytes.Contains(shard, []byte(section)) {
				t.Errorf("%s has no section %s", name, section)
			}
		}
	}
}

// A dictionary is shared by all documents of a shard, so it must be made anew.
func TestRemoveLeavesNoTextInTheDictionary(t *testing.T) {
	const secret = "qzjx-WVKY-0192"
	c := revisions(randomText(rand.New(rand.NewPCG(3, 1)), strings.Split("etaoin shrdlu", ""), 900))
	dir := newDir(t)
	c.documents[0][0] = append(c.documents[0][0], secret...)
	c.commit(t, 0)(docfreq.Create(dir, docfreq.Options{}))
	holds := func(text string) (found bool) {
		for _, path := range shardFiles(t, dir) {
			shard, err := os.ReadFile(path)
			fixture.Must(t, err)
			found = found || bytes.Contains(shard, []byte(text))
		}
		return found
	}
	dictionary := func() []byte { return storedDictionary(t, dir) }
	if !holds("blocks/copies/sources") || !bytes.Contains(dictionary(), []byte(secret)) {
		t.Fatal("the text is not in a dictionary to begin with")
	}
	_, err := docfreq.Remove(t.Context(), dir, []string{"0"}, docfreq.EditOptions{})
	fixture.Must(t, err)
	if holds(secret) || bytes.Contains(dictionary(), []byte(secret)) {
		t.Error("the removed text is still there")
	}
}

// storedDictionary unpacks the frames of an index's one shard.
func storedDictionary(t *testing.T, dir string) []byte {
	decoder, err := zstd.NewReader(nil)
	fixture.Must(t, err)
	defer decoder.Close()
	frames := section.Get[byte](index.Behind(open(t, dir)).Shards[0].Sections, "text/blocks/frames")
	text, err := decoder.DecodeAll(frames, nil)
	fixture.Must(t, err)
	return text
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
		checkAll(3)
	})
}

func TestOlderFormatsTakeAnUpdate(t *testing.T) {
	text, err := os.ReadFile("../../testdata/dna.txt")
	fixture.Must(t, err)
	documents := bytes.Fields(text)
	documents[1] = []byte("GATTACAGATTACA")
	c := plain(documents[:len(documents)-1])
	for _, format := range []int{1, 2} {
		dir := newDir(t)
		fixture.Must(t, os.CopyFS(dir, os.DirFS(fmt.Sprintf("../../testdata/format-%d/dna-auto", format))))
		c.commit(t, 0)(docfreq.Update(t.Context(), dir, docfreq.EditOptions{}))
		index := open(t, dir)
		if info := index.Info(); info.Format != format || info.Documents != int64(len(c.documents)) {
			t.Fatalf("an update of format %d gives %+v", format, info)
		}
		c.checkTexts(t, index)
		for _, pattern := range []string{"GATTACAGATTACA", "ACG", "TTTT"} {
			c.check(t, index, docfreq.Pattern([]byte(pattern)))
		}
	}
}

// A merge of format 1 and 2 is of the first, until it is compacted.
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
	if before.Format != 1 || after.Format != 3 || after.TextBytes != before.TextBytes || !after.Shards[0].StoresText {
		t.Errorf("compacting %+v gives %+v", before, after)
	}
}

// An older release must not meet a shard of format 3, even in a merge with its own.
func TestMergeWithFormat3IsOfFormat3(t *testing.T) {
	dir, sources := newDir(t), []string{newDir(t), newDir(t)}
	for i, released := range []string{"format-1/versions-lifted", "format-3/revisions"} {
		fixture.Must(t, os.CopyFS(sources[i], os.DirFS("../../testdata/"+released)))
	}
	fixture.Must(t, docfreq.Merge(t.Context(), dir, sources, docfreq.MergeOptions{}))
	if format := open(t, dir).Info().Format; format != 3 {
		t.Errorf("the merge has format %d", format)
	}
}
