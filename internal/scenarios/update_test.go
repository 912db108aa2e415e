package scenarios

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// A labeled document has one label.
type labeled struct {
	name, label string
	parts       [][]byte
}

func give(t *testing.T, documents []labeled) func(*docfreq.Builder, error) (*docfreq.Index, docfreq.Changes) {
	return func(builder *docfreq.Builder, err error) (*docfreq.Index, docfreq.Changes) {
		t.Helper()
		fixture.Must(t, err)
		defer builder.Close()
		for _, d := range documents {
			parts := corpus{documents: [][][]byte{d.parts}}.parts(0)
			fixture.Must(t, builder.AddLabeled(t.Context(), d.name, []string{d.label}, parts...))
		}
		index, err := builder.Commit(t.Context())
		fixture.Must(t, err)
		t.Cleanup(func() { fixture.Must(t, index.Close()) })
		return index, builder.Changes()
	}
}

// checkEqual holds an index to a new one of the documents.
func checkEqual(t *testing.T, rng *rand.Rand, index *docfreq.Index, documents []labeled) {
	t.Helper()
	fresh, _ := give(t, documents)(docfreq.Create("", docfreq.Options{Labels: []string{"kind"}}))
	fixture.Must(t, index.Verify(t.Context(), nil))
	answers := func(x *docfreq.Index, q docfreq.Query) []any {
		count, err1 := x.CountQuery(t.Context(), q)
		batch := make([]docfreq.Count, len(q.Any))
		err2 := x.CountBatch(t.Context(), q.Any, batch)
		top, err3 := x.Top(t.Context(), q)
		best, err4 := x.Search(t.Context(), q)
		values, of, err5 := x.Groups("kind")
		items := []docfreq.Item{{Parts: slices.Concat(q.Any, q.All)}}
		overlaps, err6 := x.Overlap(t.Context(), items, docfreq.OverlapOptions{Bytes: 3, Pairs: true, MaxDocuments: 9})
		last, err7 := x.Describe(int64(len(documents) - 1))
		text, err8 := x.Extract(t.Context(), last.Number, 0, 0, 1000)
		fixture.Must(t, errors.Join(err1, err2, err3, err4, err5, err6, err7, err8))
		return []any{
			count, batch, top, best, values, of, overlaps, last, text, x.Info().Documents, x.Info().TextBytes,
			collect(t, x.List(t.Context(), q)), collect(t, x.Locate(t.Context(), q)),
			collect(t, x.Documents(t.Context())),
		}
	}
	for range 8 {
		q := randomQuery(rng, func() []byte { return joinRandom(rng, updatePieces, 2+rng.IntN(3)) })
		q.Mismatches = rng.IntN(4) / 3
		got, want := answers(index, q), answers(fresh, q)
		for i := range want {
			if !reflect.DeepEqual(got[i], want[i]) {
				t.Fatalf("answer %d to %+v is %v, not %v", i, q, got[i], want[i])
			}
		}
	}
}

var updatePieces = []string{"a", "b", "c", "ab"}

func TestUpdateEqualsANewBuild(t *testing.T) {
	fixture.Long(t)
	t.Parallel()
	for seed := range uint64(3) {
		rng, dir, made := rand.New(rand.NewPCG(seed, 8)), newDir(t), 0
		random := func() labeled {
			made++
			parts := randomCorpus(rng, updatePieces, 1, 40).documents[0]
			return labeled{strconv.Itoa(made % (200 >> seed)), strconv.Itoa(rng.IntN(3)), parts} // Some names repeat.
		}
		var documents []labeled
		for range 60 {
			documents = append(documents, random())
		}
		edit := docfreq.EditOptions{ShardBytes: 2000}
		give(t, documents)(docfreq.Create(dir, docfreq.Options{ShardBytes: 2000, Labels: []string{"kind"}}))
		for round := range 30 {
			for range rng.IntN(4) {
				at := rng.IntN(len(documents))
				switch rng.IntN(5) {
				case 0:
					documents = slices.Delete(documents, at, at+1)
				case 1:
					documents = slices.Insert(documents, at, random())
				case 2:
					documents[at].parts = random().parts
				case 3:
					documents[at].label = "other"
				default:
					documents[0], documents[at] = documents[at], documents[0]
				}
			}
			index, _ := give(t, documents)(docfreq.Update(t.Context(), dir, edit))
			checkEqual(t, rng, index, documents)
			if shards := len(index.Info().Shards); shards > 16 {
				t.Fatalf("after %d updates there are %d shards", round, shards)
			}
			switch round % 10 {
			case 3:
				documents = append(documents, random())
				give(t, documents[len(documents)-1:])(docfreq.Append(dir, edit))
			case 5:
				name := documents[rng.IntN(len(documents))].name
				documents = slices.DeleteFunc(documents, func(d labeled) bool { return d.name == name })
				_, err := docfreq.Remove(t.Context(), dir, []string{name}, edit)
				fixture.Must(t, err)
			case 7:
				merged := newDir(t)
				fixture.Must(t, docfreq.Merge(t.Context(), merged, []string{dir, dir}, docfreq.MergeOptions{}))
				checkEqual(t, rng, open(t, merged), slices.Concat(documents, documents))
			case 9:
				fixture.Must(t, docfreq.Compact(t.Context(), dir, edit))
			}
			checkEqual(t, rng, open(t, dir), documents)
		}
	}
}

func TestRemoveTakesHiddenTextOffTheDisk(t *testing.T) {
	dir := newDir(t)
	long := [][]byte{bytes.Repeat([]byte("filler "), 10000)}
	documents := []labeled{{"a", "", long}, {"b", "", [][]byte{[]byte("a secret")}}}
	give(t, documents)(docfreq.Create(dir, docfreq.Options{Labels: []string{"kind"}}))
	documents[1].parts = [][]byte{[]byte("mended")}
	_, changes := give(t, documents)(docfreq.Update(t.Context(), dir, docfreq.EditOptions{}))
	if changes != (docfreq.Changes{Replaced: 1, Kept: 1}) {
		t.Errorf("the update found %+v", changes)
	}
	// stored counts the pattern in every shard's file, hidden text too.
	stored := func() (total int) {
		inner, err := index.Open(dir)
		fixture.Must(t, err)
		defer inner.Close()
		for _, shard := range inner.Shards {
			found := shard.Text.Find(new(csa.Searcher), [][]byte{[]byte("secret")})[0]
			total += int(found.Hi - found.Lo)
		}
		return total
	}
	if stored() == 0 {
		t.Error("one small change rebuilt the whole shard")
	}
	_, err := docfreq.Remove(t.Context(), dir, []string{"b"}, docfreq.EditOptions{})
	fixture.Must(t, err)
	if stored() != 0 {
		t.Error("the shards still hold the old text")
	}
}

// The fixture has labels, a shadow and an order of its own. Never rewrite it.
func TestReleasedUpdatedIndexOpens(t *testing.T) {
	released, dir := filepath.Join("../../testdata", "format-1", "labels-updated"), newDir(t)
	documents := []labeled{
		{"first", "x", [][]byte{[]byte("abcab"), []byte("cc")}},
		{"edited", "y", [][]byte{[]byte("bbcb")}},
		{"long", "x", [][]byte{bytes.Repeat([]byte("abcb"), 20000)}},
	}
	_, missing := os.Stat(released)
	if missing != nil && *writeFixtures {
		give(t, documents)(docfreq.Create(released, docfreq.Options{Labels: []string{"kind"}}))
	}
	documents[1].parts = [][]byte{[]byte("acca")}
	if missing != nil && *writeFixtures {
		give(t, documents)(docfreq.Update(t.Context(), released, docfreq.EditOptions{}))
	}
	fixture.Must(t, os.CopyFS(dir, os.DirFS(released)))
	checkEqual(t, rand.New(rand.NewPCG(1, 1)), open(t, dir), documents)
}
