package scenarios

import (
	"bytes"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/testkit/brute"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func withT(text []byte) []byte { return bytes.ReplaceAll(text, []byte("U"), []byte("T")) }

func TestTAndUAreOneBaseAndKeepTheirLetters(t *testing.T) {
	fixture.Long(t)
	for seed := range uint64(24) {
		rng := rand.New(rand.NewPCG(seed, 0))
		random := func(length int) (text []byte) {
			letters := []string{"ACGT", "ACGU", "ACGTU", "ACG"}[rng.IntN(4)]
			for range length {
				text = append(text, letters[rng.IntN(len(letters))])
			}
			return text
		}
		read, meant := corpus{bothStrands: seed%2 == 0}, corpus{bothStrands: seed%2 == 0}
		for range 12 {
			text := random(1 + rng.IntN(300))
			read.documents = append(read.documents, [][]byte{text})
			meant.documents = append(meant.documents, [][]byte{withT(text)})
		}
		index := read.build(t, docfreq.Options{Sequences: true, ShardBytes: []int64{0, 700, 1}[seed%3]})
		read.checkTexts(t, index)
		for range 20 {
			pattern := random(1 + rng.IntN(5))
			meant.check(t, index, docfreq.Pattern(withT(pattern)))
			hits, matches := meant.answer(docfreq.Pattern(withT(pattern)))
			want := docfreq.Count{Documents: int64(len(hits)), Occurrences: int64(len(slices.Concat(matches...)))}
			if got, err := index.Count(pattern); got != want || err != nil {
				t.Fatalf("%s counts %v (%v), want %v", pattern, got, err, want)
			}
		}
	}
}

// The release gave an RNA without U a complement with T, so these indexes hold both letters.
func TestReleasedRNAAnswersRightlyOrAsItDidWithACaveat(t *testing.T) {
	pattern, want := []byte("GGUUCCUUCC"), docfreq.Count{Documents: 3, Occurrences: 3}
	for _, name := range []string{"rna-strands", "rna-strands-count-only"} {
		dir := newDir(t)
		fixture.Must(t, os.CopyFS(dir, os.DirFS(filepath.Join("../../testdata", "format-1", name))))
		index := open(t, dir)
		wantNow, isCountOnly := want, index.Info().CountOnly
		if isCountOnly {
			wantNow = docfreq.Count{Documents: 1, Occurrences: 1} // as 8cd7a39 counts
		}
		if got, err := index.Count(pattern); err != nil || got != wantNow || (index.Caveats() != nil) != isCountOnly {
			t.Errorf("%s counts %v, %v", name, got, err)
		}
		if got, err := index.CountQuery(t.Context(), docfreq.Pattern(pattern)); err != nil || got != wantNow {
			t.Errorf("%s counts %v, %v as a query", name, got, err)
		}
		fixture.Must(t, docfreq.Compact(t.Context(), dir, docfreq.EditOptions{}))
		if got, err := open(t, dir).Count(pattern); got != want || err != nil {
			t.Errorf("%s counts %v, %v after compacting", name, got, err)
		}
	}
}

func TestIgnoreCaseReachesPastASCIIInSequences(t *testing.T) {
	index := plain([][]byte{[]byte("acÉ"), []byte("ACé")}).build(t, docfreq.Options{Sequences: true})
	got, err := index.CountQuery(t.Context(), docfreq.Query{Any: [][]byte{[]byte("cé")}, IgnoreCase: true})
	if got.Documents != 2 || err != nil {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestACallersPanicIsNotDamage(t *testing.T) {
	index := plain([][]byte{[]byte("banana")}).build(t, docfreq.Options{})
	defer func() {
		if _, own := recover().(runtime.Error); !own {
			t.Error("the panic did not come back")
		}
	}()
	var none map[string]bool
	q := docfreq.Pattern([]byte("an"))
	q.Explain = func(step string) { none[step] = true }
	_, err := index.CountQuery(t.Context(), q)
	t.Errorf("got %v", err)
}

func TestAQueryUnderWayOutlivesClose(t *testing.T) {
	documents := slices.Repeat([][]byte{[]byte("banana")}, 5)
	build := func() *docfreq.Index {
		return plain(documents).commit(t, 0)(docfreq.Create(newDir(t), docfreq.Options{ShardBytes: 1}))
	}
	index, closed, q := build(), make(chan error, len(documents)), docfreq.Pattern([]byte("an"))
	q.Explain = func(string) {
		go func() { closed <- index.Close() }()
		for _, err := index.Count(q.Any[0]); !errors.Is(err, docfreq.ErrClosed); _, err = index.Count(q.Any[0]) {
			runtime.Gosched()
		}
	}
	holders, _ := brute.Count(documents, q.Any[0])
	if got, err := index.CountQuery(t.Context(), q); got.Documents != int64(holders) || err != nil || <-closed != nil {
		t.Errorf("got %v, %v", got, err)
	}
	index, listed := build(), 0
	for _, err := range index.List(t.Context(), docfreq.Pattern([]byte("an"))) {
		fixture.Must(t, errors.Join(err, index.Close()))
		listed++
	}
	if _, err := index.Extract(t.Context(), 0, 0, 0, math.MaxInt64); listed != holders ||
		!errors.Is(err, docfreq.ErrClosed) {
		t.Errorf("listed %d, and then got %v", listed, err)
	}
}

// Scanning for thousands of terms takes a pass for each, so it must lose to listing them.
func TestThePlannerCountsTheTermsOfAScan(t *testing.T) {
	documents := brute.Random(9, 90000)[:1]
	index := plain(append(documents, []byte("other"))).build(t, docfreq.Options{})
	q := docfreq.Query{All: [][]byte{documents[0][:30]}}
	for at := 0; at+8 < len(documents[0]); at += 2 {
		q.Any = append(q.Any, documents[0][at:at+8])
	}
	q.Explain = func(step string) {
		if bytes.Contains([]byte(step), []byte("scan the")) {
			t.Error(step)
		}
	}
	if got, err := index.CountQuery(t.Context(), q); got.Documents != 1 || err != nil {
		t.Errorf("got %v, %v", got, err)
	}
}
