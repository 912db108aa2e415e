package scenarios

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/docfreq/docfreq"
	building "github.com/docfreq/docfreq/internal/index/build"
	"github.com/docfreq/docfreq/internal/index/counter"
	"github.com/docfreq/docfreq/internal/testkit/brute"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func shardFiles(t testing.TB, dir string) []string {
	t.Helper()
	files, err := filepath.Glob(filepath.Join(dir, "*.shard"))
	fixture.Must(t, err)
	return files
}

func TestOpenTellsFailuresApart(t *testing.T) {
	manifest := func(dir string) string { return filepath.Join(dir, "manifest") }
	for name, c := range map[string]struct {
		harm func(dir, shard string) error
		want error
	}{
		"no folder": {func(dir, _ string) error { return os.RemoveAll(dir) }, fs.ErrNotExist},
		"other files": {func(dir, shard string) error {
			return errors.Join(os.Remove(shard), os.WriteFile(manifest(dir), []byte("cargo"), 0o666))
		}, docfreq.ErrNotIndex},
		"no manifest":   {func(dir, _ string) error { return os.Remove(manifest(dir)) }, docfreq.ErrDamaged},
		"no shard":      {func(_, shard string) error { return os.Remove(shard) }, docfreq.ErrDamaged},
		"cut-off shard": {func(_, shard string) error { return os.Truncate(shard, 700) }, docfreq.ErrDamaged},
		"empty shard":   {func(_, shard string) error { return os.Truncate(shard, 0) }, docfreq.ErrDamaged},
		"later format": {func(dir, _ string) error {
			const body = "docfreq index 999\nsomething new\n"
			return os.WriteFile(manifest(dir),
				fmt.Appendf(nil, "%scrc32 %08x\n", body, crc32.ChecksumIEEE([]byte(body))), 0o666)
		}, docfreq.ErrTooNew},
	} {
		dir := newDir(t)
		fixture.Must(t, build(t, dir, brute.Random(18, 100), docfreq.Options{}).Close())
		fixture.Must(t, c.harm(dir, shardFiles(t, dir)[0]))
		if _, err := docfreq.Open(dir); !errors.Is(err, c.want) || !strings.Contains(err.Error(), dir) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

// eachChange changes some bytes of a file, one at a time.
func eachChange(t *testing.T, path string, offsets func(size int) []int, try func()) {
	t.Helper()
	data, err := os.ReadFile(path)
	fixture.Must(t, err)
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	fixture.Must(t, err)
	defer file.Close()
	for _, at := range offsets(len(data)) {
		for _, b := range []byte{data[at] ^ byte(1+at*37%255), data[at]} {
			_, err := file.WriteAt([]byte{b}, int64(at))
			fixture.Must(t, err)
			if b != data[at] {
				try()
			}
		}
	}
}

func TestVerifyFindsEveryChangedByte(t *testing.T) {
	fixture.Long(t)
	dir := newDir(t)
	fixture.Must(t, build(t, dir, brute.Random(15, 40), docfreq.Options{CountOnly: true}).Close())
	for _, path := range append(shardFiles(t, dir), filepath.Join(dir, "manifest")) {
		eachChange(t, path, rand.Perm, func() {
			index, err := docfreq.Open(dir)
			if err == nil {
				err = errors.Join(index.Verify(t.Context(), nil), index.Close())
			}
			if !errors.Is(err, docfreq.ErrDamaged) || !strings.Contains(err.Error(), path) {
				t.Fatalf("a change in %s gives %v", path, err)
			}
		})
	}
}

func TestQueriesOnDamageEndWithoutPanic(t *testing.T) {
	fixture.Long(t)
	for i, name := range counter.Names() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir, documents := newDir(t), brute.Random(16+uint64(i%2), 6000)
			fixture.Must(t, build(t, dir, documents, docfreq.Options{Counter: name, CountOnly: true}).Close())
			patterns, counts := brute.Patterns(1, documents, 60), make([]docfreq.Count, 60)
			some := func(size int) []int { return rand.New(rand.NewPCG(1, 1)).Perm(size)[:300] }
			eachChange(t, shardFiles(t, dir)[0], some, func() {
				index, err := docfreq.Open(dir)
				if err == nil {
					err = errors.Join(index.CountBatch(t.Context(), patterns, counts), index.Close())
				}
				if err != nil && !errors.Is(err, docfreq.ErrDamaged) {
					t.Fatal(err)
				}
			})
		})
	}
}

func TestShardCutWhileOpen(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a mapped file cannot be cut")
	}
	dir, documents := newDir(t), brute.Random(18, 50000)
	index := build(t, dir, documents, docfreq.Options{})
	fixture.Must(t, os.Truncate(shardFiles(t, dir)[0], 0))
	_, err := index.Count(slices.Concat(documents...)[:5])
	if !errors.Is(err, docfreq.ErrDamaged) || !errors.Is(index.Verify(t.Context(), nil), docfreq.ErrDamaged) {
		t.Errorf("got %v", err)
	}
}

// A build is cancelled at each of its reports in turn, until one gets through.
func TestCancelledBuildLeavesThingsAsTheyWere(t *testing.T) {
	old, documents := brute.Random(15, 50), [][]byte{[]byte("abab"), []byte("baba")}
	for _, replace := range []bool{false, true} {
		parent := t.TempDir()
		dir := filepath.Join(parent, "index")
		if replace {
			build(t, dir, old, docfreq.Options{})
		}
		listing := func() (names []string) {
			fixture.Must(t, filepath.WalkDir(parent, func(path string, _ fs.DirEntry, err error) error {
				names = append(names, path)
				return err
			}))
			return names
		}
		before := listing()
		for reports := 1; ; reports++ {
			err := buildUntil(t.Context(), dir, documents, reports)
			if err == nil && reports > 10 {
				break
			}
			if !errors.Is(err, context.Canceled) || !slices.Equal(listing(), before) {
				t.Fatalf("cancelled at report %d: got %v and files %v", reports, err, listing())
			}
		}
		index, err := docfreq.Open(dir)
		fixture.Must(t, err)
		check(t, index, documents, brute.Substrings(documents))
		fixture.Must(t, index.Close())
		if len(shardFiles(t, dir)) != 2 && runtime.GOOS != "windows" {
			t.Errorf("the folder holds %v", shardFiles(t, dir))
		}
	}
}

func buildUntil(ctx context.Context, dir string, documents [][]byte, reports int) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	builder, err := docfreq.Create(dir, docfreq.Options{Replace: true, ShardBytes: 5, Progress: func(docfreq.Progress) {
		reports--
		if reports == 0 {
			cancel()
		}
	}})
	if err != nil {
		return err
	}
	defer builder.Close()
	for _, document := range documents {
		if err := builder.Add(ctx, "", document); err != nil {
			return err
		}
	}
	index, err := builder.Commit(ctx)
	if err != nil {
		return err
	}
	return index.Close()
}

func TestOpenIndexOutlivesItsReplacement(t *testing.T) {
	dir, old, fresh := newDir(t), brute.Random(16, 5000), brute.Random(17, 5000)
	first := build(t, dir, old, docfreq.Options{})
	if _, err := docfreq.Create(dir, docfreq.Options{}); !errors.Is(err, docfreq.ErrExists) {
		t.Fatalf("got %v", err)
	}
	check(t, build(t, dir, fresh, docfreq.Options{Replace: true}), fresh, brute.Patterns(1, fresh, 100))
	check(t, first, old, brute.Patterns(1, old, 100))
}

func TestProgressRisesToOneInEachShard(t *testing.T) {
	var last []float64
	index := build(t, "", brute.Random(18, 30000),
		docfreq.Options{ShardBytes: 12000, Progress: func(p docfreq.Progress) {
			if p.Shard == len(last) {
				last = append(last, 0)
			}
			if p.Fraction < last[p.Shard] || p.Stage == "" {
				t.Errorf("%+v follows %v", p, last[p.Shard])
			}
			last[p.Shard] = p.Fraction
		}})
	if len(last) != len(index.Info().Shards) || slices.Min(last) != 1 || slices.Max(last) != 1 {
		t.Errorf("the shards end at %v", last)
	}
}

func TestShardsBuiltSideBySideAreTheSame(t *testing.T) {
	documents := brute.Random(17, 30000)
	manifest := func(least int) string {
		defer func(usual int) { building.LeastSideBySide = usual }(building.LeastSideBySide)
		building.LeastSideBySide = least
		dir := newDir(t)
		check(t, build(t, dir, documents, docfreq.Options{ShardBytes: 7000}), documents,
			brute.Patterns(1, documents, 5000))
		text, err := os.ReadFile(filepath.Join(dir, "manifest"))
		fixture.Must(t, err)
		// A shard's name is random, and its size and checksum follow.
		return regexp.MustCompile(`\w+\.shard`).
			ReplaceAllString(string(text[:bytes.LastIndex(text, []byte("\n"))-8]), "")
	}
	if alone, together := manifest(1<<30), manifest(1); alone != together || strings.Count(alone, "\n") < 5 {
		t.Errorf("one by one gives\n%s\nand side by side\n%s", alone, together)
	}
}
