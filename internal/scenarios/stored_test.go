package scenarios

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func TestOriginalsOutlastEveryChange(t *testing.T) {
	ctx, dir := t.Context(), filepath.Join(t.TempDir(), "index")
	check := func(want corpus) {
		t.Helper()
		index, err := docfreq.Open(dir)
		fixture.Must(t, err)
		defer index.Close()
		for number, parts := range want.documents {
			for k, part := range parts {
				if got, err := index.Original(ctx, int64(number), k); err != nil || string(got) != string(part) {
					t.Fatalf("part %d of document %d is %q (%v), not %q", k, number, got, err, part)
				}
			}
		}
	}
	pieces := strings.Split("a|A|ß|É| |\r\n|, |\u200b|\xff", "|")
	for seed, folding := range []docfreq.Fold{0, docfreq.FoldCase, docfreq.FoldWords, docfreq.FoldSpace} {
		c := randomCorpus(rand.New(rand.NewPCG(uint64(seed), 22)), pieces, 12, 30)
		c.documents = slices.Concat([][][]byte{{[]byte("Title")}}, c.documents, [][][]byte{{nil}})
		c.commit(t, 0)(docfreq.Create(dir, docfreq.Options{Fold: folding, ShardBytes: 100, Replace: true}))
		check(c)

		c.documents[0] = [][]byte{[]byte("TITLE")} // Folding may hide this change.
		c.commit(t, 0)(docfreq.Update(ctx, dir, docfreq.EditOptions{}))
		check(c)
		fixture.Must(t, docfreq.Compact(ctx, dir, docfreq.EditOptions{}))
		check(c)
		_, err := docfreq.Remove(ctx, dir, []string{"1"}, docfreq.EditOptions{})
		fixture.Must(t, err)
		check(corpus{documents: slices.Delete(c.documents, 1, 2)})
	}
}

// Originals are stored as the text is, but under longer names, which must fit a shard's table.
func TestOriginalsThatRepeatOrAreBases(t *testing.T) {
	rng := rand.New(rand.NewPCG(31, 4))
	for name, c := range map[string]corpus{
		"copies": revisions(randomText(rng, strings.Split("Eta,oin SHRDLU", ""), 900)),
		"bases":  plain([][]byte{randomText(rng, strings.Split("ACGT", ""), 9000)}),
	} {
		dir := newDir(t)
		index := c.commit(t, 0)(docfreq.Create(dir, docfreq.Options{Fold: docfreq.FoldCase}))
		shard, err := os.ReadFile(shardFiles(t, dir)[0])
		fixture.Must(t, err)
		last := len(c.documents) - 1
		got, err := index.Original(t.Context(), int64(last), 0)
		isStoredSo := bytes.Contains(shard, []byte("original/blocks/"+name))
		if err != nil || !bytes.Equal(got, c.documents[last][0]) || !isStoredSo {
			t.Errorf("an original is not stored as %s, or differs (%v)", name, err)
		}
	}
}

// Thousands of short relatives make the index locate by phi, and many occurrences lie near a part's start.
func TestLocatingInManyRelatives(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(22, 1))
	ancestor := make([]byte, 150)
	for i := range ancestor {
		ancestor[i] = "ACGT"[rng.IntN(4)]
	}
	var relatives [][]byte
	for range 3000 {
		relative := slices.Clone(ancestor[rng.IntN(20):])
		if rng.IntN(8) == 0 {
			relative[rng.IntN(len(relative))] = "ACGTN"[rng.IntN(5)]
		}
		relatives = append(relatives, relative)
	}
	c := plain(relatives)
	for _, period := range []int{1, 7, 0, 200} {
		index := c.build(t, docfreq.Options{SamplePeriod: period})
		for _, pattern := range [][]byte{ancestor[12:20], ancestor[140:], ancestor[60:63]} {
			c.check(t, index, docfreq.Pattern(pattern))
		}
	}
}
