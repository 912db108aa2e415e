package scenarios

import (
	"bytes"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func evict(t *testing.T, dir string) {
	for _, path := range shardFiles(t, dir) {
		file, err := os.Open(path)
		fixture.Must(t, err)
		fixture.Must(t, unix.Fadvise(int(file.Fd()), 0, 0, unix.FADV_DONTNEED))
		fixture.Must(t, file.Close())
	}
}

// An index on disk is searched on another path, which must give the same answers and end once it is in memory.
func TestIndexThatIsNotInMemory(t *testing.T) {
	fixture.Long(t)
	// Unrelated documents are stored as quads, and copies as runs.
	for _, copies := range []int{1, 8} {
		rng, text := rand.New(rand.NewPCG(1, 0)), make([]byte, 2<<20/copies)
		for i := range text {
			text[i] = 'a' + byte(rng.IntN(26))
		}
		dir, documents := newDir(t), slices.Collect(slices.Chunk(bytes.Repeat(text, copies), 1<<16))
		patterns := slices.Collect(slices.Chunk(text[:400], 4))
		fixture.Must(t, build(t, dir, documents, docfreq.Options{}).Close())
		evict(t, dir)
		index, err := docfreq.Open(dir)
		fixture.Must(t, err)
		cold, warm := make([]docfreq.Count, 2*raw.FewReads), make([]docfreq.Count, len(patterns))
		fixture.Must(t, index.CountBatch(t.Context(), patterns[:len(cold)], cold))
		t.Logf("the index was on disk: %v", raw.Paging()) // It is not, where temporary files are kept in memory.
		fixture.Must(t, index.CountBatch(t.Context(), patterns, warm))
		check(t, index, documents, patterns)
		if !slices.Equal(cold, warm[:len(cold)]) {
			t.Errorf("from disk, the counts are %v, not %v", cold, warm[:len(cold)])
		}
		for try := 0; raw.Paging(); try++ {
			if try == 500 {
				t.Fatal("searches still take the path for a disk, after the index was read whole")
			}
			time.Sleep(10 * time.Millisecond)
			check(t, index, documents, patterns[:1])
		}
		fixture.Must(t, index.Close())
	}
}
