package scenarios

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/testkit/faultdisk"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// fill adds a document for each letter, named by it, and commits.
func fill(builder *docfreq.Builder, err error) func(letters string) error {
	return func(letters string) error {
		if err != nil {
			return err
		}
		defer builder.Close()
		for _, letter := range letters {
			if err := builder.Add(context.Background(), string(letter),
				[]byte(strings.Repeat(string(letter), 3))); err != nil {
				return err
			}
		}
		index, err := builder.Commit(context.Background())
		if err != nil {
			return err
		}
		return index.Close()
	}
}

func create(dir, letters string, resume bool) error {
	return fill(docfreq.Create(dir, docfreq.Options{ShardBytes: 8, Replace: true, Resume: resume}))(letters)
}

// state returns the names in a sound index and its number of shards, or "none".
func state(t *testing.T, dir string) string {
	t.Helper()
	index, err := docfreq.Open(dir)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, docfreq.ErrNotIndex) {
		return "none"
	}
	fixture.Must(t, err)
	defer index.Close()
	fixture.Must(t, index.Verify(t.Context(), nil))
	names := ""
	for _, d := range collect(t, index.Documents(t.Context())) {
		names += d.Name
	}
	return fmt.Sprintf("%s/%d", names, len(index.Info().Shards))
}

// A writing is a command that takes the folder "index" from one state to another.
type writing struct {
	name, before, after string
	run                 func(dir, other string) error
}

var writings = []writing{
	{"build", "none", "xyz/2", func(dir, _ string) error { return create(dir, "xyz", false) }},
	{"build in an empty folder", "none", "xyz/2", func(dir, _ string) error { return create(dir, "xyz", false) }},
	{"build again", "abc/2", "xyz/2", func(dir, _ string) error { return create(dir, "xyz", false) }},
	{"resume", "none", "xyz/2", func(dir, _ string) error { return create(dir, "xyz", true) }},
	{"add", "abc/2", "abcd/3", func(dir, _ string) error {
		return fill(docfreq.Append(dir, docfreq.EditOptions{}))("d")
	}},
	{"update", "abc/2", "bdc/1", func(dir, _ string) error {
		return fill(docfreq.Update(context.Background(), dir, docfreq.EditOptions{}))("bdc")
	}},
	{"remove", "abc/2", "bc/2", func(dir, _ string) error {
		_, err := docfreq.Remove(context.Background(), dir, []string{"a"}, docfreq.EditOptions{})
		return err
	}},
	{"compact", "abc/2", "abc/1", func(dir, _ string) error {
		return docfreq.Compact(context.Background(), dir, docfreq.EditOptions{})
	}},
	{"merge", "none", "pp/2", func(dir, other string) error {
		return docfreq.Merge(context.Background(), dir, []string{other, other}, docfreq.MergeOptions{})
	}},
	{"merge in place", "abc/2", "1234/3", func(dir, other string) error {
		return docfreq.Merge(context.Background(), dir, []string{dir, other},
			docfreq.MergeOptions{Replace: true, Renumber: true})
	}},
}

func suspend(t *testing.T, dir, letters string) {
	builder, err := docfreq.Create(dir, docfreq.Options{ShardBytes: 8})
	fixture.Must(t, err)
	for _, letter := range letters {
		fixture.Must(t, builder.Add(t.Context(), string(letter), []byte(strings.Repeat(string(letter), 3))))
	}
	if shards, err := builder.Suspend(); err != nil || shards != (len(letters)-1)/2 {
		t.Fatalf("%d shards are kept, %v", shards, err)
	}
}

// onDisk runs code on a disk that follows a folder.
func onDisk(t *testing.T, root string, run func(*faultdisk.Disk)) {
	system := store.System
	defer func() { store.System = system }()
	disk, err := faultdisk.New(system, root)
	fixture.Must(t, err)
	disk.Before, store.System = func(string, string) error { return nil }, disk
	run(disk)
}

func (w writing) prepare(t *testing.T) (root string) {
	root, err := filepath.EvalSymlinks(t.TempDir())
	fixture.Must(t, err)
	onDisk(t, root, func(*faultdisk.Disk) {
		dir := filepath.Join(root, "index")
		fixture.Must(t, create(filepath.Join(root, "other"), "p", false))
		switch {
		case w.before != "none":
			fixture.Must(t, create(dir, "abc", false))
		case w.name == "resume":
			suspend(t, dir, "xyz")
		case strings.Contains(w.name, "empty"):
			fixture.Must(t, os.Mkdir(dir, 0o777))
		}
	})
	return root
}

func (w writing) in(root string) error {
	return w.run(filepath.Join(root, "index"), filepath.Join(root, "other"))
}

// recovers checks that a folder has one of the states, and that the next writer clears what is left over.
func (w writing) recovers(t *testing.T, root, when string, done bool) {
	t.Helper()
	dir := filepath.Join(root, "index")
	got := state(t, dir)
	if got != w.after && (done || got != w.before) {
		t.Fatalf("%s, the index is %s", when, got)
	}
	onDisk(t, root, func(*faultdisk.Disk) {
		if got == w.before {
			fixture.Must(t, w.in(root))
		} else {
			fixture.Must(t, fill(docfreq.Append(dir, docfreq.EditOptions{}))(""))
		}
	})
	inside, _ := os.ReadDir(dir)
	beside, _ := os.ReadDir(root)
	got = state(t, dir)
	if got != w.after || !strings.HasSuffix(got, fmt.Sprint("/", len(inside)-2)) || len(beside) != 2 {
		t.Fatalf("%s, the next writer leaves %s with %v, beside %v", when, got, inside, beside)
	}
}

func TestPowerCutAtEveryStep(t *testing.T) {
	fixture.Long(t)
	for _, w := range writings {
		t.Run(w.name, func(t *testing.T) {
			root, rng := w.prepare(t), rand.New(rand.NewPCG(1, 1))
			var images, steps []string
			onDisk(t, root, func(disk *faultdisk.Disk) {
				disk.Before = func(step, path string) error {
					for _, chance := range []float64{0, 0.5, 0.5, 1} {
						images, steps = append(images, t.TempDir()), append(steps, step+" "+path)
						fixture.Must(t, disk.Crash(images[len(images)-1], chance, rng))
					}
					return nil
				}
				fixture.Must(t, errors.Join(w.in(root), disk.Before("the", "end")))
			})
			for i, image := range images {
				w.recovers(t, image, "cut before "+steps[i], steps[i] == "the end")
			}
		})
	}
}

func TestFullDiskAtEveryStep(t *testing.T) {
	fixture.Long(t)
	for _, w := range writings {
		t.Run(w.name, func(t *testing.T) {
			for round, failed := 0, "first"; failed != ""; round++ {
				root, image, steps, err := w.prepare(t), t.TempDir(), 0, error(nil)
				failed = ""
				onDisk(t, root, func(disk *faultdisk.Disk) {
					// The disk fails once, or from then on.
					disk.Before = func(step, path string) error {
						steps++
						if steps-1 == round/2 || steps-1 > round/2 && round%2 == 1 {
							failed += " " + step + " " + filepath.Base(path)
							return syscall.ENOSPC
						}
						return nil
					}
					err = w.in(root)
					fixture.Must(t, disk.Crash(image, 0.5, rand.New(rand.NewPCG(1, uint64(round)))))
				})
				made := err == nil || strings.Contains(err.Error(), "the change is made")
				if got := state(t, filepath.Join(root, "index")); made != (got == w.after) ||
					err != nil && !errors.Is(err, syscall.ENOSPC) {
					t.Fatalf("with a failed%s, the index is %s and the error %v", failed, got, err)
				}
				w.recovers(t, root, "after a failed"+failed, made)
				w.recovers(t, image, "cut after a failed"+failed, err == nil)
			}
		})
	}
}
