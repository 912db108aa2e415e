package main

import (
	"bufio"
	"cmp"
	"fmt"
	"os"
	"strconv"
)

// small says whether the baseline's slow text indexes are measured too. Only the size target
// of genomes needs them.
func small(name string) bool { return name == "genomes" }

func (b *bench) runBaseline(verb, name string) (outcome, error) {
	if small(name) {
		verb += "-all"
	}
	return run(b.path("baseline"), verb, b.path(name))
}

func (b *bench) buildIndex(name string) (outcome, error) {
	return b.buildFrom(name+".idx", "--format", "nul", "--encoding", "none", b.path(name+".docs"))
}

func (b *bench) buildFrom(dir string, input ...string) (outcome, error) {
	return run(b.path("docfreq"), append([]string{
		"build", "--force", "--count-only", "--timings", "-o", b.path(dir),
	}, input...)...)
}

// input builds from the files that users would have, with no flag, and checks the answers.
func (b *bench) input() error {
	files := map[string]string{"revision": b.path("revision.jsonl"), "swissprot": b.path("swissprot.fasta")}
	return table("Reading JSON Lines and FASTA (seconds)", "collection | build | of that, reading | reading adds",
		b.among("revision", "swissprot"), func(name string) (string, error) {
			if _, err := os.Stat(files[name]); err != nil && name == "revision" {
				var text []byte
				if err := unpack(b.revisions, whole(func(data []byte) { text = data })); err != nil {
					return "", err
				}
				if err := os.WriteFile(files[name], text, 0o666); err != nil {
					return "", err
				}
			}
			built, err := b.buildFrom(name+".read", files[name])
			if err != nil {
				return "", err
			}
			if _, err := b.timeCount(name+".read", name, 2, nil); err != nil {
				return "", err
			}
			reading := figure(built.stderr, "docfreq: stage read")
			return fmt.Sprintf("%.1f | %.1f | **%.1f%%**", built.seconds, reading, 100*reading/(built.seconds-reading)),
				nil
		})
}

const stageColumns = "bytes a byte | read | sort | encode | counter"

func (b *bench) stageCells(name string, built outcome) string {
	cells := fmt.Sprintf("%.1f", built.peakBytes/b.size(name))
	for _, stage := range []string{"read", "sort", "encode", "counter"} {
		cells += fmt.Sprintf(" | %.1f", figure(built.stderr, "docfreq: stage "+stage))
	}
	return cells
}

func (b *bench) builds() error {
	return table("Builds (seconds)", "collection | baseline | docfreq | speed-up | "+stageColumns, b.names,
		func(name string) (string, error) {
			theirs, err := b.runBaseline("build", name)
			if err != nil {
				return "", err
			}
			ours, err := b.buildIndex(name)
			seconds := figure(theirs.stdout, "build seconds")
			return fmt.Sprintf("%.1f | %.1f | **%.1fx** | %s", seconds, ours.seconds, seconds/ours.seconds,
				b.stageCells(name, ours)), err
		})
}

// scale builds a tenth of kernel, and all of it.
func (b *bench) scale() error {
	if err := b.layOut("kernel"); err != nil {
		return err
	}
	file, err := os.Create(b.path("kernel-part.docs"))
	if err != nil {
		return err
	}
	writer, left := bufio.NewWriter(file), 130_000_000
	err = b.eachDocument("kernel", func(_ int, document []byte) (err error) {
		left -= len(document) + 1
		if left >= 0 {
			_, err = writer.Write(append(document, 0))
		}
		return err
	})
	if err := cmp.Or(err, writer.Flush(), file.Close()); err != nil {
		return err
	}
	return table("Scale (seconds)", "collection | MB | build | ns a byte | "+stageColumns,
		[]string{"kernel-part", "kernel"}, func(name string) (string, error) {
			built, err := b.buildIndex(name)
			return fmt.Sprintf("%.0f | %.1f | %.0f | %s", b.size(name)/1e6, built.seconds,
				1e9*built.seconds/b.size(name),
				b.stageCells(name, built)), err
		})
}

// cores builds on one core and on two, beside libsais.
func (b *bench) cores() error {
	peers, err := b.rust()
	if err != nil {
		return err
	}
	const columns = "collection | one core | two | speed-up | on one core | estimate for 16 | for 64 | libsais"
	return table("Builds on two cores (seconds)", columns, b.among("revision", "prose", "swissprot", "genomes"),
		func(name string) (string, error) {
			build := func(threads int) []string {
				return b.docfreq("build", "--force", "--count-only", "-o", "cores.idx", "--threads",
					strconv.Itoa(threads),
					"--format", "nul", "--encoding", "none", name+".docs")
			}
			commands := [][]string{build(1), build(2), {peers, "libsais", name + ".docs"}}
			best, err := b.inTurns(1, commands...)
			if err == nil && best[0].seconds < 15 { // A short time needs several runs.
				best, err = b.inTurns(3, commands...)
			}
			if err != nil {
				return "", err
			}
			one, two := best[0].seconds, best[1].seconds
			// While a core is idle, the other works alone. Amdahl's law does the rest.
			serial := 2*two/best[1].cpuSeconds - 1
			on := func(cores float64) float64 { return 1 / (serial + (1-serial)/cores) }
			return fmt.Sprintf("%.1f | %.1f | **%.2fx** | %.0f%% | %.0fx | %.0fx | %.1f", one, two, one/two, 100*serial,
				on(16), on(64), figure(best[2].stderr, "seconds")), nil
		})
}
