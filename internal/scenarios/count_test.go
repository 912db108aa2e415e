package scenarios

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/counter"
	"github.com/docfreq/docfreq/internal/testkit/brute"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func build(t testing.TB, dir string, documents [][]byte, options docfreq.Options) *docfreq.Index {
	t.Helper()
	builder, err := docfreq.Create(dir, options)
	fixture.Must(t, err)
	defer builder.Close()
	for i, document := range documents {
		fixture.Must(t, builder.Add(t.Context(), strconv.Itoa(i), document))
	}
	index, err := builder.Commit(t.Context())
	fixture.Must(t, err)
	if dir != "" {
		t.Cleanup(func() { fixture.Must(t, index.Close()) })
	}
	return index
}

func newDir(t testing.TB) string { return filepath.Join(t.TempDir(), "index") }

// check holds Count and CountBatch to a scan.
func check(t testing.TB, index *docfreq.Index, documents, patterns [][]byte) {
	t.Helper()
	counts := make([]docfreq.Count, len(patterns))
	fixture.Must(t, index.CountBatch(t.Context(), patterns, counts))
	for i, pattern := range patterns {
		holders, occurrences := brute.Count(documents, pattern)
		want := docfreq.Count{Documents: int64(holders), Occurrences: int64(occurrences)}
		if single, err := index.Count(pattern); err != nil || single != want || counts[i] != want {
			t.Fatalf("%.40q in %.60q: Count gives %v, %v and CountBatch %v, not %v",
				pattern, documents, single, err, counts[i], want)
		}
	}
}

func TestEveryTinyCollection(t *testing.T) {
	fixture.Long(t)
	patterns := slices.Collect(brute.Strings("ab", 5))[1:]
	for _, options := range []docfreq.Options{{}, {Counter: "lifted"}, {Counter: "sada"}, {ShardBytes: 3}} {
		t.Run(options.Counter, func(t *testing.T) {
			t.Parallel()
			for documents := range brute.Tiny("ab", 6) {
				check(t, build(t, "", documents, options), documents, patterns)
			}
		})
	}
}

func TestEdgeCases(t *testing.T) {
	fixture.Long(t)
	var everyByte [][]byte
	for b := range 256 {
		everyByte = append(everyByte, []byte{byte(b), byte(b + 1), byte(b), byte(255 - b)})
	}
	words := func(text string) [][]byte { return bytes.Split([]byte(text), []byte("|")) }
	for name, documents := range map[string][][]byte{
		"no documents":        nil,
		"only empty ones":     words("||"),
		"some empty ones":     words("|ab||ba|"),
		"one document":        words("abracadabra"),
		"identical documents": slices.Repeat(words("mississippi"), 700),
		"all byte values":     everyByte,
	} {
		t.Run(name, func(t *testing.T) {
			// Joined, the documents give patterns that span two of them and exceed any.
			joined := append(bytes.Join(documents, nil), 'a')
			patterns := slices.Concat(brute.Patterns(1, documents, 300), brute.Substrings(documents),
				[][]byte{joined, bytes.Repeat(joined, 3), {0}, {0xff}})
			for _, options := range []docfreq.Options{{}, {Counter: "sada", CountOnly: true},
				{Counter: "lifted", ShardBytes: 600}} {
				index := build(t, newDir(t), documents, options)
				check(t, index, documents, patterns)
				if info := index.Info(); info.Documents != int64(len(documents)) ||
					info.TextBytes != int64(len(joined)-1) {
					t.Errorf("the index describes itself as %+v", info)
				}
			}
		})
	}
}

// A quadratic step would take hours here. BenchmarkBuildOneByte shows the rate.
func TestOneByteAMillionTimes(t *testing.T) {
	fixture.Long(t)
	const n = 1000000
	text := bytes.Repeat([]byte("a"), n)
	for _, counter := range []string{"auto", "lifted", "lookup", "sada"} {
		index := build(t, "", [][]byte{text, text[:n/2]}, docfreq.Options{Counter: counter})
		for length, want := range map[int][2]int64{
			1: {2, n + n/2}, 5000: {2, n + n/2 - 9998}, n / 2: {2, n/2 + 2}, n/2 + 1: {1, n / 2}, n: {1, 1},
		} {
			got, err := index.Count(text[:length])
			if got.Documents != want[0] || got.Occurrences != want[1] || err != nil {
				t.Errorf("%s: %d bytes count %v, %v, not %v", counter, length, got, err, want)
			}
		}
	}
}

func BenchmarkBuildOneByte(b *testing.B) {
	for _, n := range []int{1 << 20, 1 << 22, 1 << 24} {
		b.Run(strconv.Itoa(n), func(b *testing.B) {
			b.SetBytes(int64(n))
			for documents := [][]byte{bytes.Repeat([]byte("a"), n)}; b.Loop(); {
				build(b, "", documents, docfreq.Options{})
			}
		})
	}
}

func TestRandomCollectionsInShards(t *testing.T) {
	for seed := range uint64(28) {
		documents, shards := brute.Random(seed, 20000), 1+int64(seed%5)
		index := build(t, newDir(t), documents, docfreq.Options{ShardBytes: 60000 / (shards * shards)})
		check(t, index, documents, brute.Patterns(seed, documents, 200))
		if got := len(index.Info().Shards); len(documents) > 3 && shards > 2 && got < 2 {
			t.Errorf("seed %d makes %d shards", seed, got)
		}
	}
}

// Only a large shard has several chunks in its lookup counter, and a deep trie of shortcuts.
func TestLargeCollections(t *testing.T) {
	fixture.Long(t)
	for _, seed := range []uint64{16, 17} {
		documents := brute.Random(seed, 2500000)
		check(t, build(t, "", documents, docfreq.Options{Counter: "lookup"}), documents,
			brute.Patterns(seed, documents, 150))
	}
}

func TestConcurrentBatchesKeepTheirOrder(t *testing.T) {
	documents := brute.Random(18, 3000)
	index := build(t, newDir(t), documents, docfreq.Options{})
	var group sync.WaitGroup
	for seed := range uint64(4) {
		group.Go(func() { check(t, index, documents, brute.Patterns(seed, documents, 5000)) })
	}
	group.Wait()
}

func TestQueriesDoNotAllocate(t *testing.T) {
	if fixture.Race {
		t.Skip("the race detector makes pools drop what they hold")
	}
	documents := brute.Random(18, 20000)
	index, patterns, counts := build(t, newDir(t), documents, docfreq.Options{}), brute.Patterns(1, documents, 500),
		make([]docfreq.Count, 500)
	allocations := testing.AllocsPerRun(50, func() {
		_, err := index.Count(patterns[0])
		fixture.Must(t, errors.Join(err, index.CountBatch(context.Background(), patterns, counts)))
	})
	if allocations != 0 {
		t.Errorf("two queries allocate %v times", allocations)
	}
}

func TestMisuseIsAnError(t *testing.T) {
	index := build(t, newDir(t), [][]byte{[]byte("abc")}, docfreq.Options{})
	one, counts := [][]byte{[]byte("a")}, make([]docfreq.Count, 1)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	_, empty := index.Count(nil)
	expect := func(got, want error) {
		t.Helper()
		if !errors.Is(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
	expect(empty, docfreq.ErrEmptyPattern)
	expect(index.CountBatch(t.Context(), [][]byte{{}}, counts), docfreq.ErrEmptyPattern)
	expect(index.CountBatch(cancelled, one, counts), context.Canceled)
	expect(index.Verify(cancelled, nil), context.Canceled)
	if index.CountBatch(t.Context(), one, nil) == nil {
		t.Error("a batch without room for its counts succeeds")
	}
	fixture.Must(t, index.Close())
	expect(index.CountBatch(t.Context(), one, counts), docfreq.ErrClosed)
	expect(index.Verify(t.Context(), nil), docfreq.ErrClosed)
}

func TestPartsAndStrandsWithEveryCounter(t *testing.T) {
	complement := strings.NewReplacer("A", "T", "C", "G", "G", "C", "T", "A", "R", "Y")
	for seed, name := range counter.Names() {
		options := docfreq.Options{Counter: name, BothStrands: seed%2 == 0, Sequences: true, ShardBytes: 5000}
		builder, err := docfreq.Create(newDir(t), options)
		fixture.Must(t, err)
		rng := rand.New(rand.NewPCG(uint64(seed), 0))
		var documents, pieces [][]byte // as a scan sees them, with a line break after each part
		for range 25 {
			var scanned string
			parts := make([]docfreq.Part, rng.IntN(4))
			for i := range parts {
				for range rng.IntN(200) {
					parts[i].Text = append(parts[i].Text, "ACGTacgtAAR"[rng.IntN(11)])
				}
				upper := bytes.ToUpper(parts[i].Text)
				scanned += string(upper) + "\n"
				if options.BothStrands {
					slices.Reverse(upper)
					scanned += complement.Replace(string(upper)) + "\n"
				}
			}
			fixture.Must(t, builder.AddParts(t.Context(), "genome", parts...))
			documents, pieces = append(documents, []byte(scanned)), append(pieces, bytes.Fields([]byte(scanned))...)
		}
		index, err := builder.Commit(t.Context())
		fixture.Must(t, err)
		foreign := func(p []byte) bool { return len(bytes.Trim(p, "ACGTRY")) > 0 }
		check(t, index, documents, slices.DeleteFunc(brute.Patterns(1, pieces, 400), foreign))
		if index.Info().Documents != 25 || index.Close() != nil {
			t.Errorf("%s: got %+v", name, index.Info())
		}
	}
}

func TestFoldingIsStoredAndAppliedToPatterns(t *testing.T) {
	documents := [][]byte{[]byte("Die  STRASSE\r\nzum Cafe\u0301"), []byte("die straße zum café"), []byte("cafe")}
	index := build(t, newDir(t), documents,
		docfreq.Options{Fold: docfreq.FoldCase | docfreq.FoldUnicode | docfreq.FoldSpace})
	for pattern, want := range map[string]int64{"DIE\tStraße zum": 2, "CAFÉ": 2, "cafe\u0301": 2, "cafe": 1,
		"diestr": 0} {
		if got, err := index.Count([]byte(pattern)); got.Documents != want || err != nil {
			t.Errorf("%q counts %v, %v", pattern, got, err)
		}
	}
}

// On these, auto sweeps a second time and picks one of the paper's variants with F.
func TestDocumentsThatRepeatOnlyThemselves(t *testing.T) {
	documents := brute.Random(17, 400000)
	index := build(t, "", documents, docfreq.Options{})
	if name := index.Info().Shards[0].Counter; !strings.HasPrefix(name, "sada-") {
		t.Errorf("auto chose %s", name)
	}
	check(t, index, documents, brute.Patterns(1, documents, 100))
}
