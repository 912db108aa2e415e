package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/store"
)

func shardCount(dir string) (int, error) {
	index, err := docfreq.Open(dir)
	if err != nil {
		return 0, err
	}
	return len(index.Info().Shards), index.Close()
}

// sameAnswers holds an index of a collection to the collection's uncapped one.
func (b *bench) sameAnswers(dir, name string) (err error) {
	if !store.IsIndex(b.path(name + ".idx")) {
		_, err = b.buildIndex(name)
	}
	want, wantErr := run(b.path("docfreq"), "count", b.path(name+".idx"), "-f", b.path(name+".patterns"))
	got, gotErr := run(b.path("docfreq"), "count", dir, "-f", b.path(name+".patterns"))
	if err = cmp.Or(err, wantErr, gotErr); err == nil && !bytes.Equal(got.stdout, want.stdout) {
		return errors.New("the answers differ from those of an uncapped build")
	}
	return err
}

const hardDocument = 4_000_000

// hardInputs take the most memory for their size, each in its own way.
var hardInputs = map[string]func(rng *rand.Rand, i int) byte{
	"random bytes": func(rng *rand.Rand, _ int) byte { return byte(1 + rng.IntN(255)) },
	"random DNA":   func(rng *rand.Rand, _ int) byte { return "ACGT"[rng.IntN(4)] },
	"one byte":     func(*rand.Rand, int) byte { return 'a' },
	"short period": func(_ *rand.Rand, i int) byte { return "abcdefg"[i%7] },
	"own repeats": func(_ *rand.Rand, i int) byte { // Each document is eight copies of its own random text.
		return byte(1 + rand.NewPCG(uint64(i/hardDocument), uint64(i%(hardDocument/8))).Uint64()%255)
	},
	"tiny documents": func(rng *rand.Rand, i int) byte { return "\x00abcdefgh"[(1+rng.IntN(8))*min(1, i%6)] },
}

func (b *bench) capped() error {
	const mebibyte, columns = 1 << 20, "input | cap, MiB | peak | shards | seconds"
	cells := func(dir, name string, mebibytes int) (string, float64, error) {
		built, err := b.buildFull(dir, name, "--memory", strconv.Itoa(mebibytes*mebibyte))
		shards, countErr := shardCount(b.path(dir))
		return fmt.Sprintf("%d | **%.0f** | %d | %.1f", mebibytes, built.peakBytes/mebibyte, shards, built.seconds),
			built.seconds, cmp.Or(err, countErr)
	}
	err := table("Under a cap: hard input", columns, slices.Sorted(maps.Keys(hardInputs)),
		func(name string) (string, error) {
			text := make([]byte, 40_000_000)
			rng := rand.New(rand.NewPCG(1, 1))
			for i := range text {
				if i%hardDocument > 0 {
					text[i] = hardInputs[name](rng, i)
				}
			}
			if err := os.WriteFile(b.path("hard.docs"), text, 0o666); err != nil {
				return "", err
			}
			row, _, err := cells("hard.capped", "hard", 256)
			return row, err
		})
	if err = cmp.Or(err, b.layOut("kernel")); err != nil {
		return err
	}
	return table("Under a cap: kernel", columns+" | adding 1 MB", []string{"kernel"},
		func(name string) (string, error) {
			dir := b.path("kernel.capped")
			row, seconds, err := cells("kernel.capped", name, 2048)
			if err = cmp.Or(err, b.sameAnswers(dir, name)); err != nil {
				return "", err
			}
			docs, err := os.Open(b.path("kernel.docs"))
			if err != nil {
				return "", err
			}
			defer docs.Close()
			add := exec.Command(b.path("docfreq"), "add", dir, "--format", "nul", "--encoding", "none", "-")
			add.Stdin = io.LimitReader(docs, 1_000_000)
			added, err := runCommand(add)
			return fmt.Sprintf("%s | %.2f s, **%.2f%%**", row, added.seconds, 100*added.seconds/seconds), err
		})
}

// shards cuts prose ever finer, and counts with few file descriptors.
func (b *bench) shards() error {
	const name, patterns = "prose", 20000
	if err := b.layOut(name); err != nil {
		return err
	}
	all, err := b.patterns(name)
	if err = cmp.Or(err, os.WriteFile(b.path("some.patterns"), bytes.Join(all[:min(len(all), patterns)], []byte("\n")),
		0o666)); err != nil {
		return err
	}
	var answers []byte
	return table("Shards of prose, under ulimit -n 256",
		"shard size | shards | open, ms | ns a pattern | for each shard",
		[]string{"1GB", "5MB", "500kB", "12kB"}, func(size string) (string, error) {
			dir := b.path("prose.cut")
			_, err := b.buildFull("prose.cut", name, "--shard-size", size)
			shards, countErr := shardCount(dir)
			var seconds [2]float64
			for i, asked := range [][]string{{"the"}, {"-f", b.path("some.patterns")}} {
				best, runErr := bestOf(2, b.path("output"), nil, "sh", append([]string{
					"-c", `ulimit -n 256 && exec "$@"`, "sh", b.path("docfreq"), "count", dir,
				}, asked...)...)
				seconds[i] = best
				err = cmp.Or(err, countErr, runErr)
			}
			printed, readErr := os.ReadFile(b.path("output"))
			if answers == nil {
				answers = printed
			} else if err == nil && !bytes.Equal(answers, printed) {
				err = errors.New("the answers differ from those of one shard")
			}
			each := 1e9 * (seconds[1] - seconds[0]) / patterns
			return fmt.Sprintf("%d | %.0f | %.0f | **%.0f**", shards, 1e3*seconds[0], each, each/float64(shards)),
				cmp.Or(err, readErr)
		})
}

// huge builds generated collections whose counts, known by arithmetic, pass 2^32.
func (b *bench) huge() error {
	const stretch, stretches, copies, tiny, merged = 63, 1 << 8, 270_000, 1 << 22, 1030
	dir := b.path("huge.idx")
	defer os.RemoveAll(dir)
	return table("Counts over 2^32", "collection | GB | seconds | documents | occurrences",
		[]string{"long documents", "many documents"}, func(name string) (string, error) {
			// Each long document is stretches of a's, each before a b. The tiny ones are built once, and merged
			// many times.
			piece := []byte(strings.Repeat(strings.Repeat("a", stretch)+"b", stretches) + "\x00")
			pieces := copies
			patterns := []string{"a", "aaa", "aba"}
			want := []int{
				copies, copies * stretches * stretch, copies, copies * stretches * (stretch - 2), copies,
				copies * (stretches - 1),
			}
			if name == "many documents" {
				piece = bytes.Repeat([]byte("aa\x00"), tiny)
				pieces = 1
				want = []int{merged * tiny, 2 * merged * tiny, 0, 0, 0, 0}
			}
			var readers []io.Reader
			for range pieces {
				readers = append(readers, bytes.NewReader(piece))
			}
			build := exec.Command(b.path("docfreq"), "build", "--force", "--count-only", "--memory", "4GiB", "-o", dir,
				"--format", "nul", "-")
			build.Stdin = io.MultiReader(readers...)
			built, err := runCommand(build)
			if err == nil && pieces == 1 {
				pieces = merged
				_, err = run(b.path("docfreq"),
					append([]string{"merge", "--force", "-o", dir}, slices.Repeat([]string{dir}, merged)...)...)
			}
			counted, countErr := run(b.path("docfreq"), append([]string{"count", dir}, patterns...)...)
			expected := ""
			for i, pattern := range patterns {
				expected += fmt.Sprintf("%d\t%d\t%s\n", want[2*i], want[2*i+1], pattern)
			}
			if err = cmp.Or(err, countErr); err == nil && string(counted.stdout) != expected {
				err = fmt.Errorf("docfreq answers %q, not %q", counted.stdout, expected)
			}
			return fmt.Sprintf("%.1f | %.0f | %d | %d", float64(pieces*len(piece))/1e9, built.seconds, want[0],
					want[1]),
				err
		})
}
