package store

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/docfreq/docfreq/internal/succinct/section"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func sample(text string) section.Set {
	s := section.NewSet()
	section.Put(s.Sub("a"), "text", []byte(text))
	s.PutParams(1, 2)
	return s
}

func write(dir, text string) error {
	w, err := Create(dir, true)
	if err != nil {
		return err
	}
	return errors.Join(w.Begin(), w.Add(sample(text)), w.Add(sample(text)), w.Commit(), w.Close())
}

func textOf(t *testing.T, dir string) string {
	t.Helper()
	folder, err := Open(dir)
	must(t, err)
	defer folder.Close()
	return string(section.Get[byte](folder.Shards[1].Sections.Sub("a"), "text"))
}

func entries(dir string) int {
	found, _ := os.ReadDir(dir)
	return len(found)
}

func TestNextWriterClearsWhatAKilledOneLeft(t *testing.T) {
	parent := t.TempDir()
	dir := filepath.Join(parent, "index")
	for _, text := range []string{"first", "second"} {
		killed, err := Create(dir, true)
		must(t, err)
		must(t, killed.Add(sample("lost")))
		if _, err := Create(dir, true); !errors.Is(err, ErrLocked) {
			t.Fatalf("a second writer gets %v", err)
		}
		must(t, killed.lock.Unlock()) // as its death would
		must(t, write(dir, text))
		if textOf(t, dir) != text || entries(dir) != 4 || entries(parent) != 1 {
			t.Fatalf("%d files in the index and %d beside it", entries(dir), entries(parent)-1)
		}
	}
}

func TestLongSectionNameIsRefused(t *testing.T) {
	s := section.NewSet()
	section.Put(s, strings.Repeat("x", 45), []byte{1})
	if s.Err() == nil {
		t.Error("the name would be cut off")
	}
}

func FuzzManifest(f *testing.F) {
	f.Add("docfreq index 1\nsettings case\nshard 0123456789abcdef.shard 64 00000001\n")
	f.Add("docfreq index 1\nsettings case\nshard ../../../etc/abc.shard 64 00000001\n")
	f.Fuzz(func(t *testing.T, body string) {
		text := appendChecksum([]byte(body))
		m, err := decodeManifest("m", text)
		if err == nil && (!slices.Equal(m.encode(), text) || slices.ContainsFunc(m.shards, func(s ShardFile) bool {
			return filepath.Base(s.Name) != s.Name
		})) {
			t.Fatalf("%q is read as %v", body, m)
		}
		if err != nil && !errors.Is(err, ErrDamaged) && !errors.Is(err, ErrTooNew) {
			t.Fatal(err)
		}
	})
}

func FuzzShard(f *testing.F) {
	f.Add(Encode(sample("text")))
	f.Fuzz(func(t *testing.T, data []byte) {
		// With a matching checksum, the fuzzer reaches the checks behind it.
		data = slices.Clone(data)
		if len(data) >= 2*alignment {
			table := min(len(data), (1+int(data[16]))*alignment)
			sum := checksum(0, data[checkedAt:table])
			copy(data[8:], []byte{byte(sum), byte(sum >> 8), byte(sum >> 16), byte(sum >> 24)})
		}
		shard, err := Decode("s", data)
		if err == nil {
			err = shard.Verify(t.Context(), func(float64) {})
		}
		if err != nil && !errors.Is(err, ErrDamaged) && !errors.Is(err, ErrTooNew) {
			t.Fatal(err)
		}
	})
}
