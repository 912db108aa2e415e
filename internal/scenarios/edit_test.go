package scenarios

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/testkit/brute"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func open(t testing.TB, dir string) *docfreq.Index {
	t.Helper()
	index, err := docfreq.Open(dir)
	fixture.Must(t, err)
	t.Cleanup(func() { fixture.Must(t, index.Close()) })
	return index
}

func TestEveryQueryIsExactAfterEachEdit(t *testing.T) {
	t.Parallel()
	for seed := range uint64(6) {
		rng := rand.New(rand.NewPCG(seed, 6))
		all := randomGenomes(rng, 12, 300, seed%2 == 0)
		if seed >= 4 {
			all = plain(brute.Random(15+seed, 3000)[:12])
		}
		options := docfreq.Options{BothStrands: all.bothStrands, ShardBytes: 1500}
		dir, other, some := newDir(t), newDir(t), func(lo, hi int) corpus {
			return corpus{all.documents[lo:hi], all.bothStrands}
		}
		holds := func(c corpus) {
			t.Helper()
			index := open(t, dir)
			c.checkTexts(t, index)
			patterns := brute.Patterns(seed, slices.Concat(c.documents...), 40)
			for range 6 {
				c.check(t, index, randomQuery(rng, func() []byte {
					pattern := bytes.ReplaceAll(patterns[rng.IntN(len(patterns))], []byte("x"), []byte("A"))
					return bytes.ToUpper(pattern[:min(len(pattern), 3)])
				}))
			}
		}
		some(0, 4).commit(t, 0)(docfreq.Create(dir, options))
		before := open(t, dir)
		some(4, 8).commit(t, 4)(docfreq.Append(dir, docfreq.EditOptions{}))
		holds(some(0, 8))
		some(8, 12).commit(t, 8)(docfreq.Create(other, options))
		fixture.Must(t, docfreq.Merge(t.Context(), dir, []string{dir, other}, docfreq.MergeOptions{Replace: true}))
		holds(all)
		if removed, err := docfreq.Remove(t.Context(), dir, []string{"11", "10", "11"},
			docfreq.EditOptions{}); removed != 2 || err != nil {
			t.Fatalf("%d are removed, %v", removed, err)
		}
		holds(some(0, 10))
		fixture.Must(t, docfreq.Compact(t.Context(), dir, docfreq.EditOptions{}))
		holds(some(0, 10))
		if len(shardFiles(t, dir)) != 1 {
			t.Errorf("compacting leaves %v", shardFiles(t, dir))
		}
		some(0, 4).checkTexts(t, before)
	}
}

func TestCompactWithoutSamples(t *testing.T) {
	for seed := range uint64(6) {
		c, dir := randomGenomes(rand.New(rand.NewPCG(seed, 7)), 8, 400, false), newDir(t)
		if seed%2 == 1 {
			c = plain(brute.Random(15+seed, 4000))
		}
		c.commit(t, 0)(docfreq.Create(dir, docfreq.Options{CountOnly: true, ShardBytes: 1200, Counter: "sada"}))
		patterns := brute.Patterns(seed, slices.Concat(c.documents...), 200)
		before, after := make([]docfreq.Count, len(patterns)), make([]docfreq.Count, len(patterns))
		fixture.Must(t, open(t, dir).CountBatch(t.Context(), patterns, before))
		fixture.Must(t, docfreq.Compact(t.Context(), dir, docfreq.EditOptions{}))
		index := open(t, dir)
		fixture.Must(t, index.CountBatch(t.Context(), patterns, after))
		if info := index.Info(); !slices.Equal(before, after) || len(info.Shards) != 1 || !info.CountOnly ||
			info.Shards[0].Counter != "sada" {
			t.Errorf("seed %d: the counts changed, or the index is %+v", seed, info)
		}
	}
}

func TestRemoveTakesAllOfANameOrNothing(t *testing.T) {
	dir := newDir(t)
	fixture.Must(t, create(dir, "abcade", false))
	if _, err := docfreq.Remove(t.Context(), dir, []string{"a", "q"}, docfreq.EditOptions{}); !errors.Is(err,
		docfreq.ErrNoDocument) || state(t, dir) != "abcade/3" {
		t.Errorf("got %v and %s", err, state(t, dir))
	}
	old := shardFiles(t, dir)
	removed, err := docfreq.Remove(t.Context(), dir, []string{"a"}, docfreq.EditOptions{})
	kept := slices.DeleteFunc(shardFiles(t, dir), func(file string) bool { return !slices.Contains(old, file) })
	if removed != 2 || err != nil || state(t, dir) != "bcde/2" || len(kept) != 1 {
		t.Errorf("%d are removed, %v, which leaves %s and of the old files %v", removed, err, state(t, dir), kept)
	}
	if _, err := docfreq.Remove(t.Context(), dir, strings.Split("bcde", ""), docfreq.EditOptions{}); err != nil ||
		state(t, dir) != "/0" {
		t.Errorf("got %v and %s", err, state(t, dir))
	}
}

func TestDamageDoesNotPassIntoNewShards(t *testing.T) {
	dir := newDir(t)
	fixture.Must(t, create(dir, "abcd", false))
	eachChange(t, shardFiles(t, dir)[0], func(size int) []int { return []int{size - 1} }, func() {
		if err := docfreq.Compact(t.Context(), dir, docfreq.EditOptions{}); !errors.Is(err, docfreq.ErrDamaged) {
			t.Errorf("got %v", err)
		}
	})
}

func TestMergeNamesTheDifference(t *testing.T) {
	usual := newDir(t)
	fixture.Must(t, create(usual, "A", false))
	for word, options := range map[string]docfreq.Options{
		"fold case": {Fold: docfreq.FoldCase}, "sequences": {Sequences: true}, "count-only": {CountOnly: true},
	} {
		odd := newDir(t)
		fixture.Must(t, fill(docfreq.Create(odd, options))("A"))
		for _, sources := range [][]string{{usual, odd}, {odd, usual}} {
			err := docfreq.Merge(t.Context(), newDir(t), sources, docfreq.MergeOptions{})
			if err == nil || !strings.HasPrefix(err.Error(), odd+" has the setting "+strconv.Quote(word)) {
				t.Errorf("got %v", err)
			}
		}
	}
}

func TestResume(t *testing.T) {
	dir := newDir(t)
	suspend(t, dir, "abcde")
	finished, _ := filepath.Glob(filepath.Join(filepath.Dir(dir), "*", "*.shard"))
	for _, letters := range []string{"abxdef", "abc", "bacdef"} {
		if err := create(dir, letters, true); !errors.Is(err, docfreq.ErrChanged) || state(t, dir) != "none" {
			t.Fatalf("%s gives %v", letters, err)
		}
	}
	if err := fill(docfreq.Create(dir, docfreq.Options{Resume: true,
		Fold: docfreq.FoldCase}))("abcdef"); !errors.Is(err, docfreq.ErrChanged) {
		t.Fatalf("other options give %v", err)
	}
	fixture.Must(t, create(dir, "abcdef", true))
	for _, file := range finished {
		if _, err := os.Stat(filepath.Join(dir, filepath.Base(file))); err != nil || len(finished) != 2 ||
			state(t, dir) != "abcdef/3" {
			t.Errorf("of %v, %v; the index is %s", finished, err, state(t, dir))
		}
	}
}

func TestMemoryCutsShardsAndRefusesWhatCannotFit(t *testing.T) {
	builder, err := docfreq.Create("", docfreq.Options{Memory: 1 << 20})
	fixture.Must(t, err)
	defer builder.Close()
	if err := builder.Add(t.Context(), "large", make([]byte, 1<<17)); err == nil ||
		!strings.HasPrefix(err.Error(), "large: the document takes") {
		t.Errorf("got %v", err)
	}
	documents := brute.Random(18, 60000)
	index := plain(documents).commit(t, 0)(builder, nil)
	check(t, index, documents, brute.Patterns(1, documents, 50))
	if len(index.Info().Shards) < 3 {
		t.Errorf("the index is %+v", index.Info())
	}
}

func TestOneWriterAndReadersBetweenCommits(t *testing.T) {
	dir := newDir(t)
	fixture.Must(t, create(dir, "ab", false))
	builder, err := docfreq.Append(dir, docfreq.EditOptions{})
	if second := docfreq.Compact(t.Context(), dir, docfreq.EditOptions{}); !errors.Is(second, docfreq.ErrLocked) {
		t.Errorf("a second writer gets %v", second)
	}
	fixture.Must(t, fill(builder, err)(""))
	var done atomic.Bool
	var reader sync.WaitGroup
	defer reader.Wait()
	defer done.Store(true)
	reader.Go(func() {
		for !done.Load() {
			index, err := docfreq.Open(dir)
			if err != nil {
				t.Error(err)
				return
			}
			if count, err := index.Count([]byte("c")); errors.Join(err, index.Close()) != nil ||
				count.Documents%2 != 0 {
				t.Errorf("a reader counts %v, %v", count, err)
			}
		}
	})
	for range 10 {
		fixture.Must(t, fill(docfreq.Append(dir, docfreq.EditOptions{ShardBytes: 4}))("cc"))
		_, err := docfreq.Remove(t.Context(), dir, []string{"c"}, docfreq.EditOptions{})
		fixture.Must(t, err)
	}
}

func TestPartsOfAnIndexSumToIt(t *testing.T) {
	dir := newDir(t)
	fixture.Must(t, create(dir, "aaaaaaaaa", false))
	for parts := 1; parts < 8; parts++ {
		sum := int64(0)
		for part := 1; part <= parts; part++ {
			index, err := docfreq.OpenPart(dir, part, parts)
			fixture.Must(t, err)
			count, err := index.Count([]byte("a"))
			fixture.Must(t, errors.Join(err, index.Close()))
			sum += count.Documents
		}
		if sum != 9 {
			t.Errorf("%d parts sum to %d", parts, sum)
		}
	}
}

func TestPeriodicTextIsGivenMoreMemory(t *testing.T) {
	const size, memory = 1 << 18, 20 << 20
	random := randomText(rand.New(rand.NewPCG(1, 1)), []string{"a", "b"}, size)
	for text, fits := range map[string]bool{string(random): true, strings.Repeat("a", size): false,
		strings.Repeat("ab", size/2): false} {
		builder, err := docfreq.Create("", docfreq.Options{Memory: memory})
		fixture.Must(t, err)
		if err := builder.Add(t.Context(), "text", []byte(text)); (err == nil) != fits {
			t.Errorf("%.10s gets %v", text, err)
		}
		builder.Close()
	}
}

func TestAutoDoesWithoutASweepThatDoesNotFit(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	var documents [][]byte
	for _, alphabet := range []string{"abcd", "efgh", "ijkl", "mnop", "qrst", "uvwx"} {
		documents = append(documents, bytes.Repeat(randomText(rng, strings.Split(alphabet, ""), 5000), 8))
	}
	for memory, lifted := range map[int64]bool{0: false, 7400 << 10: true} {
		index := build(t, "", documents, docfreq.Options{Memory: memory, CountOnly: true})
		if shards := index.Info().Shards; len(shards) != 1 || strings.HasPrefix(shards[0].Counter, "sada") == lifted {
			t.Errorf("a cap of %d gives %+v", memory, shards)
		}
		check(t, index, documents, brute.Patterns(1, documents, 50))
	}
}
