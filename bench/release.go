package main

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
)

// oldRelease is the commit that the targets are set against.
const oldRelease = "346552f"

// buildReleases builds the old release from git's history, and for both it and today's code a program that counts one
// pattern at a time.
func (b *bench) buildReleases() error {
	root, err := run("git", "rev-parse", "--show-toplevel")
	if err = cmp.Or(err, b.unpackPeers()); err != nil {
		return err
	}
	const script = `set -e; export CGO_ENABLED=0; here=$PWD
		rm -rf old.tree; mkdir old.tree; git -C "$1" archive "$2" | tar -x -C old.tree
		go -C old.tree build -o "$here/old" ./cmd/docfreq
		cp peers/single.go.txt single.go
		go -C old.tree build -o "$here/old.single" "$here/single.go"
		go -C "$1" build -o "$here/docfreq.single" "$here/single.go"`
	return b.all(append(shell(script), "sh", strings.TrimSpace(string(root.stdout)), oldRelease))
}

// inBoth runs a command of the old release and of today's in turns, and returns their best outcomes. In the command,
// PROGRAM stands for the one at hand, and INDEX for the start of the names of a collection's indexes by it.
func (b *bench) inBoth(runs int, name string, command ...string) (old, ours outcome, err error) {
	var both [2][]string
	for i, replacer := range []*strings.Replacer{
		strings.NewReplacer("PROGRAM", b.path("old"), "INDEX", name+".old"),
		strings.NewReplacer("PROGRAM", b.path("docfreq"), "INDEX", name),
	} {
		for _, word := range command {
			both[i] = append(both[i], replacer.Replace(word))
		}
	}
	best, err := b.inTurns(runs, both[:]...)
	if err != nil {
		return old, ours, err
	}
	return best[0], best[1], nil
}

// release sets today's code beside the old release. It leaves both kinds of index of each collection.
func (b *bench) release() error {
	if err := b.buildReleases(); err != nil {
		return err
	}
	const builds = "collection | its build, s | ours | speed-up | its bytes a byte | ours | bits a byte | times its"
	const queries = "collection | a batch of counts | with AVX2 alone | one `Index.Count` | `locate` | with AVX2 " +
		"alone " +
		"| `list` | one pattern, cold | warm"
	return cmp.Or(
		table("Beside "+oldRelease+": count-only indexes", builds, b.names, b.buildBoth(".idx", "--count-only")),
		table("Beside "+oldRelease+": full indexes", builds, b.names, b.buildBoth(".full")),
		table("Beside "+oldRelease+": queries, times as fast", queries, b.names, b.askBoth))
}

func (b *bench) buildBoth(ending string, flags ...string) func(name string) (string, error) {
	return func(name string) (string, error) {
		old, ours, err := b.inBoth(1, name, append([]string{
			"PROGRAM", "build", "--force", "-o", "INDEX" + ending, "--format", "nul", "--encoding", "none", name +
				".docs",
		}, flags...)...)
		oldBits, oldErr := b.bitsPerByte(name+".old"+ending, name)
		bits, bitsErr := b.bitsPerByte(name+ending, name)
		return fmt.Sprintf("%.1f | %.1f | **%.2fx** | %.1f | **%.1f** | %.2f | **%.3f**", old.seconds, ours.seconds,
			old.seconds/ours.seconds, old.peakBytes/b.size(name), ours.peakBytes/b.size(name), bits,
			bits/oldBits), cmp.Or(err, oldErr, bitsErr)
	}
}

func (b *bench) askBoth(name string) (string, error) {
	const listed = 100
	patterns, err := b.patterns(name)
	if err != nil {
		return "", err
	}
	if err := os.WriteFile(b.path("few.patterns"), bytes.Join(patterns[:listed], []byte("\n")), 0o666); err != nil {
		return "", err
	}
	var cells []string
	compare := func(runs int, command ...string) error {
		old, ours, err := b.inBoth(1, name, command...)
		if err == nil && old.seconds < 2 { // A short time needs several runs.
			old, ours, err = b.inBoth(runs, name, command...)
		}
		if err == nil && !bytes.Equal(old.stdout, ours.stdout) {
			err = fmt.Errorf("the answers to %q differ", command)
		}
		cells = append(cells, fmt.Sprintf("%.2f", old.seconds/ours.seconds))
		return err
	}
	single := func() error {
		old, ours, err := b.inBoth(3, name, "PROGRAM.single", "INDEX.idx", name+".patterns")
		cells = append(cells, fmt.Sprintf("%.2f", figure(old.stdout, "ns")/figure(ours.stdout, "ns")))
		return err
	}
	one := []string{"PROGRAM", "count", "INDEX.idx", "-e", string(patterns[0])}
	cold := func() error {
		best := [2]float64{math.Inf(1), math.Inf(1)}
		for range 10 {
			if err := cmp.Or(evict(b.path(name+".old.idx")), evict(b.path(name+".idx"))); err != nil {
				return err
			}
			old, ours, err := b.inBoth(1, name, one...)
			if err != nil {
				return err
			}
			best = [2]float64{min(best[0], old.seconds), min(best[1], ours.seconds)}
		}
		cells = append(cells, fmt.Sprintf("%.2f", best[0]/best[1]))
		return nil
	}
	avx2 := []string{"env", "GODEBUG=cpu.avx512f=off"}
	batch := []string{"PROGRAM", "count", "INDEX.idx", "--threads", "1", "-f", name + ".patterns"}
	locate := []string{"PROGRAM", "locate", "INDEX.full", "--pattern-format", "lines", "-f", "few.patterns"}
	list := slices.Replace(slices.Clone(locate), 1, 2, "list")
	err = cmp.Or(compare(7, batch...), compare(7, slices.Concat(avx2, batch)...), single(), compare(3, locate...),
		compare(3, slices.Concat(avx2, locate)...), compare(3, list...), cold(), compare(20, one...))
	return strings.Join(cells, " | "), err
}
