package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
)

// leaks plants copies of test items, and then times the search for those items.
func (b *bench) leaks() error {
	archive, err := filepath.Abs(b.testSets)
	if b.testSets == "" {
		return errors.New("name the archive of test sets with -test-sets")
	} else if err := cmp.Or(err, b.unpackPeers()); err != nil {
		return err
	}
	err = table("Planted leaks", "seed | leaks found | false alarms", []string{"1", "2", "3"},
		func(seed string) (string, error) {
			if err := os.RemoveAll(b.path("planted")); err != nil {
				return "", err
			}
			scored, err := b.timed([]string{"python3", "peers/leaks.py", b.path("docfreq"), archive, "planted", seed})
			return string(scored.stdout), err
		})
	if err != nil {
		return err
	}
	repeat := shell("for i in $(seq 16); do cat planted/corpus/web.jsonl; done > planted/large.jsonl")
	if err := b.all(repeat); err != nil {
		return err
	}
	leaks := b.docfreq("leaks", "planted/large.jsonl")
	var sets []string
	for _, set := range []string{"cmmlu", "gsm8k.jsonl", "humaneval.jsonl", "mmlu"} {
		sets, leaks = append(sets, "planted/tests/"+set), append(leaks, "-f", "planted/tests/"+set)
	}
	err = b.costs("10,332 items in 1 GB of JSON Lines", 3, []cost{
		{"`overlap`", b.docfreq("overlap", "planted/large.jsonl", "-f", "planted/questions.jsonl")}, {"`leaks`", leaks},
	})
	return cmp.Or(err, b.judge(sets))
}

// A cost is a command whose time and memory are wanted.
type cost struct {
	work    string
	command []string
}

// costs runs some commands in turns, and prints each with its time beside that of the first.
func (b *bench) costs(title string, runs int, costs []cost) error {
	var works []string
	var commands [][]string
	for _, c := range costs {
		works, commands = append(works, c.work), append(commands, c.command)
	}
	best, err := b.inTurns(runs, commands...)
	if err != nil {
		return err
	}
	return table(title, "work | seconds | ratio to the first | peak MiB | output's CRC", works,
		func(work string) (string, error) {
			own := best[slices.Index(works, work)]
			return fmt.Sprintf("%.3g | %.2f | %.0f | %08x", own.seconds, own.seconds/best[0].seconds,
				own.peakBytes/(1<<20),
				crc32.ChecksumIEEE(own.stdout)), nil
		})
}

func (b *bench) dedup() error {
	peers, err := b.rust()
	if err != nil {
		return err
	}
	var races []race
	for _, name := range []string{"prose", "revision"} {
		if err := cmp.Or(b.layOut(name),
			b.onceFrom(name+".jsonl", func() ([]byte, error) { return b.asJSONLines(name) })); err != nil {
			return err
		}
		ours := b.docfreq("dedup", name+".jsonl", "-o", "deduped")
		races = append(races, race{name, "libsais", []string{peers, "libsais", name + ".docs"}, ours, 2, nil})
	}
	if err := cmp.Or(b.races("Repeated text, written again, beside a sort and LCP alone", races...),
		b.layOut("kernel")); err != nil {
		return err
	}
	kernel := b.docfreq("dedup", "kernel.docs", "--format", "nul")
	err = b.costs("Dedup of kernel", 2,
		[]cost{{"no cap", kernel}, {"`--memory 256MiB`", append(slices.Clone(kernel), "--memory", "256MiB")}})
	return cmp.Or(err, b.dedupGrowth())
}

// dedupGrowth shows the time of ten times the input.
func (b *bench) dedupGrowth() error {
	kernel, err := os.ReadFile(b.path("kernel.docs"))
	if err != nil {
		return err
	}
	rng := rand.New(rand.NewPCG(21, 0))
	window := bytes.ReplaceAll(kernel[:200], []byte{0}, []byte(" "))
	kinds := map[string]func(times int) []byte{
		"kernel": func(times int) []byte { return kernel[:times*len(kernel)/10] },
		"one repeated byte": func(times int) []byte {
			return bytes.Repeat(append(bytes.Repeat([]byte("a"), times*5_000_000), 0), 4)
		},
		"one window in up to a million documents": func(times int) (text []byte) {
			for range times * 100_000 {
				text = fmt.Appendf(text, "%x%s%x\x00", rng.Uint64(), window, rng.Uint64())
			}
			return text
		},
	}
	return b.growths("Dedup", "dedup", kinds)
}

// growths shows the time of a job on a tenth of each kind of input, and on all of it.
func (b *bench) growths(title, job string, kinds map[string]func(times int) []byte) error {
	on := func(file string) []string { return b.docfreq(job, "--format", "nul", file) }
	return table(title+" of ten times the input (seconds)", "input | a tenth | all | ratio",
		slices.Sorted(maps.Keys(kinds)),
		func(kind string) (string, error) {
			err := cmp.Or(os.WriteFile(b.path("tenth"), kinds[kind](1), 0o666),
				os.WriteFile(b.path("whole"), kinds[kind](10), 0o666))
			if err != nil {
				return "", err
			}
			best, err := b.inTurns(2, on("tenth"), on("whole"))
			if err != nil {
				return "", err
			}
			return fmt.Sprintf("%.3g | %.3g | %.1f", best[0].seconds, best[1].seconds, best[1].seconds/best[0].seconds),
				nil
		})
}

// trace takes passages of which the corpus holds all, every other stretch, or only the words.
func (b *bench) trace() error {
	prose, err := os.ReadFile(b.path("prose.docs"))
	if err != nil {
		return err
	}
	if err := b.all(b.docfreq("build", "--force", "-o", "prose.traced", "--count-only", "--format", "nul",
		"prose.docs")); err != nil {
		return err
	}
	rng := rand.New(rand.NewPCG(21, 1))
	piece := func(size int) []byte {
		return bytes.ReplaceAll(prose[rng.IntN(len(prose)-size):][:size], []byte{0}, []byte(" "))
	}
	shuffled := func(size int) []byte {
		words := bytes.SplitAfter(piece(size), []byte(" "))
		rng.Shuffle(len(words), func(i, k int) { words[i], words[k] = words[k], words[i] })
		return bytes.Join(words, nil)
	}
	kinds := map[string]func() []byte{
		"copied whole":   func() []byte { return piece(2000) },
		"shuffled words": func() []byte { return shuffled(2000) },
		"half and half": func() []byte {
			return slices.Concat(piece(500), shuffled(500), piece(500), shuffled(500))
		},
	}
	return table("Trace of 1,000 passages of 2 kB in prose", "passages | ms each", slices.Sorted(maps.Keys(kinds)),
		func(kind string) (string, error) {
			var passages []byte
			for range 1000 {
				passages = append(append(passages, kinds[kind]()...), 0)
			}
			if err := os.WriteFile(b.path("passages"), passages, 0o666); err != nil {
				return "", err
			}
			best, err := b.inTurns(3, b.docfreq("trace", "prose.traced", "-f", "passages", "--pattern-format", "nul"))
			if err != nil {
				return "", err
			}
			return fmt.Sprintf("%.2f", best[0].seconds), nil
		})
}
