package main

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
)

// buildRelease builds the release that the flag -release names, from git's history.
func (b *bench) buildRelease() error {
	root, err := run("git", "rev-parse", "--show-toplevel")
	if err != nil {
		return err
	}
	const script = `set -e; export CGO_ENABLED=0; here=$PWD
		rm -rf old.tree; mkdir old.tree; git -C "$1" archive "$2" | tar -x -C old.tree
		go -C old.tree build -o "$here/old" ./cmd/docfreq`
	return b.all(append(shell(script), "sh", strings.TrimSpace(string(root.stdout)), b.oldRelease))
}

// inBoth runs a command of the release and of this code in turns, and returns their best outcomes. In the command,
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

// release sets this code's full indexes beside those of a release.
func (b *bench) release() error {
	if err := b.buildRelease(); err != nil {
		return err
	}
	if err := table("Beside "+b.oldRelease+": full indexes", buildColumns, b.names, b.buildBoth); err != nil {
		return err
	}
	const queries = "collection | occurrences | `list`, ns each | times as fast | with AVX2 alone " +
		"| `locate`, ns each | times as fast | with AVX2 alone | a batch of counts, times as fast"
	if err := table("Beside "+b.oldRelease+": queries on one thread", queries, b.names, b.askBoth); err != nil {
		return err
	}
	return b.readingText()
}

const buildColumns = "collection | its build, s | ours | speed-up | its bytes a byte | ours | its MB | ours"

func (b *bench) buildBoth(name string) (string, error) {
	input := []string{"--format", "nul", "--encoding", "none", name + ".docs"}
	if name == "strains" {
		input = []string{"--both-strands", name + ".fasta"}
	}
	old, ours, err := b.inBoth(2, name, append([]string{"PROGRAM", "build", "--force", "-o", "INDEX.full"},
		input...)...)
	return fmt.Sprintf("%.1f | %.1f | **%.2fx** | %.2f | **%.2f** | %.1f | **%.1f**", old.seconds, ours.seconds,
		old.seconds/ours.seconds, old.peakBytes/b.size(name), ours.peakBytes/b.size(name),
		b.megabytes(name+".old.full"), b.megabytes(name+".full")), err
}

// drawListed writes patterns that occur, but not too often, and returns all their occurrences.
func (b *bench) drawListed(name string) (occurrences float64, _ error) {
	const mostOccurrences = 50_000
	count, length := 3000, 16
	if slices.Contains([]string{"strains", "rrna", "swissprot", "genomes"}, name) {
		length = 31
	}
	if name == "strains" {
		count = 20_000
	}
	text, err := os.ReadFile(b.path(name + ".docs"))
	if err != nil {
		return 0, err
	}
	path := b.path("listed.patterns")
	if err := os.WriteFile(path, drawFrom([][]byte{text}, 4*count, length), 0o666); err != nil {
		return 0, err
	}
	drawn, _ := os.ReadFile(path) // It has just been written.
	counted, err := b.inTurns(1, b.docfreq("count", name+".full", "--pattern-format", "lines", "-f", path))
	if err != nil {
		return 0, err
	}
	var kept []byte
	rows := strings.Split(string(counted[0].stdout), "\n")
	for i, pattern := range slices.Collect(bytes.Lines(drawn)) {
		own, _ := strconv.Atoi(strings.Split(rows[i], "\t")[1])
		if own <= mostOccurrences && count > 0 {
			kept, occurrences, count = append(kept, pattern...), occurrences+float64(own), count-1
		}
	}
	return occurrences, os.WriteFile(path, kept, 0o666)
}

func (b *bench) askBoth(name string) (string, error) {
	occurrences, err := b.drawListed(name)
	if err != nil {
		return "", err
	}
	cells := []string{fmt.Sprintf("%.2f M", occurrences/1e6)}
	for _, job := range []string{"list", "locate", "count"} {
		patterns := map[bool]string{false: "listed.patterns", true: name + ".patterns"}[job == "count"]
		command := "PROGRAM " + job + " INDEX.full --threads 1 --pattern-format lines -f " + patterns
		// The rows go through a checksum, as there are too many to keep.
		old, ours, err := b.inBoth(1, name, shell(command+" | cksum")...)
		if err != nil || !bytes.Equal(old.stdout, ours.stdout) {
			return "", cmp.Or(err, fmt.Errorf("the answers to %q differ", command))
		}
		environments := []string{""}
		if job != "count" {
			environments = append(environments, "GODEBUG=cpu.avx512f=off ")
		}
		runs := max(3, min(15, int(15/old.seconds)))
		for _, environment := range environments {
			if old, ours, err = b.inBoth(runs, name, shell(environment+command+" >/dev/null")...); err != nil {
				return "", err
			}
			if environment == "" && job != "count" {
				cells = append(cells, fmt.Sprintf("%.0f", 1e9*ours.seconds/occurrences))
			}
			cells = append(cells, fmt.Sprintf("%.2f", old.seconds/ours.seconds))
		}
	}
	return strings.Join(cells, " | "), nil
}
