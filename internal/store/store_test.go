package store

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func sample(text string) Sections {
	s := NewSections()
	Put(s.Sub("a"), "text", []byte(text))
	s.PutParams(1, 2)
	return s
}

// A disk has room for some bytes.
type disk struct {
	io.Writer
	room *int
}

func (d disk) Write(p []byte) (int, error) {
	n, err := d.Writer.Write(p[:min(len(p), *d.room)])
	if *d.room -= n; n < len(p) {
		err = &os.PathError{Op: "write", Path: "file", Err: syscall.ENOSPC}
	}
	return n, err
}

func write(dir, text string, room int) error {
	w, err := Create(dir, true)
	if err != nil {
		return err
	}
	w.wrap = func(file io.Writer) io.Writer { return disk{file, &room} }
	for _, step := range []func() error{func() error { return w.Add(sample(text)) }, func() error { return w.Add(sample(text)) }, func() error { return w.Commit() }} {
		if err == nil {
			err = step()
		}
	}
	return errors.Join(err, w.Close())
}

func textOf(t *testing.T, dir string) string {
	t.Helper()
	folder, err := Open(dir)
	must(t, err)
	defer folder.Close()
	return string(Get[byte](folder.Shards[1].Sub("a"), "text"))
}

func entries(dir string) int {
	found, _ := os.ReadDir(dir)
	return len(found)
}

func TestFullDiskLosesNothing(t *testing.T) {
	parent := t.TempDir()
	old, fresh := filepath.Join(parent, "old"), filepath.Join(parent, "fresh")
	must(t, write(old, "old", 1<<20))
	for room := 0; room < 720; room += 45 {
		for _, dir := range []string{old, fresh} {
			if err := write(dir, "new", room); !errors.Is(err, syscall.ENOSPC) || !strings.HasPrefix(err.Error(), dir) {
				t.Fatalf("with room for %d bytes: %v", room, err)
			}
		}
		if textOf(t, old) != "old" || entries(old) != 4 || entries(parent) != 1 {
			t.Fatalf("with room for %d bytes, files changed", room)
		}
	}
}

func TestNextWriterClearsWhatAKilledOneLeft(t *testing.T) {
	parent := t.TempDir()
	dir := filepath.Join(parent, "index")
	for _, text := range []string{"first", "second"} {
		killed, err := Create(dir, true)
		must(t, err)
		must(t, killed.Add(sample("lost")))
		if _, err := Create(dir, true); err == nil || !strings.Contains(err.Error(), "another process") {
			t.Fatalf("a second writer gets %v", err)
		}
		must(t, killed.lock.Unlock()) // as its death would
		must(t, write(dir, text, 1<<20))
		if textOf(t, dir) != text || entries(dir) != 4 || entries(parent) != 1 {
			t.Fatalf("%d files in the index and %d beside it", entries(dir), entries(parent)-1)
		}
	}
}

func TestLongSectionNameIsRefused(t *testing.T) {
	s := NewSections()
	if Put(s, strings.Repeat("x", 45), []byte{1}); s.Err() == nil {
		t.Error("the name would be cut off")
	}
}

func FuzzManifest(f *testing.F) {
	f.Add("docfreq index 1\nsettings case\nshard 0123456789abcdef.shard 64 00000001\n")
	f.Add("docfreq index 1\nsettings case\nshard ../../../etc/abc.shard 64 00000001\n")
	f.Fuzz(func(t *testing.T, body string) {
		text := appendChecksum([]byte(body))
		m, err := decodeManifest("m", text)
		if err == nil && (!slices.Equal(m.encode(), text) || slices.ContainsFunc(m.shards, func(s ShardFile) bool { return filepath.Base(s.Name) != s.Name })) {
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
		if data = slices.Clone(data); len(data) >= 2*alignment {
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
