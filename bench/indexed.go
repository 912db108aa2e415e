package main

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
)

// reads counts DNA beside genedex, which gives only occurrences and is timed without reading or printing.
func (b *bench) reads() error {
	peers, err := b.rust()
	if err != nil {
		return err
	}
	const columns = "bases | genedex's batch | docfreq's whole command | speed-up"
	return table("Reads in genomes (nanoseconds a pattern)",
		columns, []string{"31", "150"}, func(bases string) (string, error) {
			length, _ := strconv.Atoi(bases) // They are just above.
			file := "genomes." + bases
			if err := b.onceFrom(file, func() ([]byte, error) {
				return b.draw("genomes", patternCount, length, isDNA)
			}); err != nil {
				return "", err
			}
			ours := b.docfreq("count", "genomes.idx", "--threads", "1", "-f", file)
			best, err := b.inTurns(1, []string{peers, "genedex", "genomes.docs", file})
			if err != nil {
				return "", err
			}
			return b.besideLoop(best[0], ours)
		})
}

// besideLoop sets our command beside a peer that has timed its own loop, and compares their occurrences.
func (b *bench) besideLoop(peer outcome, command []string) (string, error) {
	best, err := b.inTurns(3, command)
	if err != nil {
		return "", err
	}
	theirs, ours := 1e9*figure(peer.stderr, "seconds")/patternCount, 1e9*best[0].seconds/patternCount
	return fmt.Sprintf("%.0f | %.0f | **%.1fx**", theirs, ours, theirs/ours),
		sameRows(columns(peer.stdout, 0), columns(best[0].stdout, 1))
}

func folderBytes(dir string) (total float64, err error) {
	err = filepath.WalkDir(dir, func(_ string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		info, err := entry.Info()
		if err == nil {
			total += float64(info.Size())
		}
		return err
	})
	return total, err
}

// buildInfiniGram writes infini-gram's index of bytes: each document after a separator, where each starts, and the
// suffix array. libsais sorts that, as infini-gram's own merge is very slow on repetitive text.
func (b *bench) buildInfiniGram(name string) error {
	return b.once(name+".infini", func(dir string) error {
		var text, offsets []byte
		peers, err := b.rust()
		err = cmp.Or(err, b.eachDocument(name, func(_ int, document []byte) error {
			offsets = binary.LittleEndian.AppendUint64(offsets, uint64(len(text)))
			text = append(append(text, 0xff), document...)
			return nil
		}))
		if err != nil {
			return err
		}
		return cmp.Or(os.Mkdir(dir, 0o777), os.WriteFile(dir+"/tokenized.0", text, 0o666),
			os.WriteFile(dir+"/offset.0", offsets, 0o666), b.all([]string{
				peers, "table", dir + "/tokenized.0", dir + "/table.0",
			}))
	})
}

func (b *bench) infiniGram() error {
	python, err := b.python()
	if err != nil {
		return err
	}
	const columns = "collection | infini-gram's loop | docfreq's whole command | speed-up | its bits a byte | docfreq's"
	return table("Beside infini-gram (nanoseconds a pattern)",
		columns, b.among("prose", "revision"), func(name string) (string, error) {
			file := name + ".16"
			err := cmp.Or(b.buildInfiniGram(name),
				b.onceFrom(file, func() ([]byte, error) { return b.draw(name, patternCount, 16, isLine) }))
			if err != nil {
				return "", err
			}
			best, err := b.inTurns(1, []string{python, "peers/indexed.py", "infini-gram", name + ".infini", file})
			theirBytes, err1 := folderBytes(b.path(name + ".infini"))
			ourBytes, err2 := folderBytes(b.path(name + ".idx"))
			if err := cmp.Or(err, err1, err2); err != nil {
				return "", err
			}
			cells, err := b.besideLoop(best[0],
				b.docfreq("count", name+".idx", "--threads", "1", "--pattern-format", "lines", "-f", file))
			return fmt.Sprintf("%s | %.1f | %.2f", cells, 8*theirBytes/b.size(name), 8*ourBytes/b.size(name)), err
		})
}

// fromPython installs our package beside infini-gram's, from the checkout that the benchmark runs in.
func (b *bench) fromPython() error {
	python, err1 := b.python()
	checkout, err2 := os.Getwd()
	err := cmp.Or(err1, err2, b.buildInfiniGram("prose"),
		b.all([]string{python, "-m", "pip", "install", "--quiet", "--force-reinstall", checkout}),
		b.onceFrom("prose.16", func() ([]byte, error) { return b.draw("prose", patternCount, 16, isLine) }))
	if err != nil {
		return err
	}
	call := func(name, index string) []string {
		return []string{python, "peers/indexed.py", name, index, "prose.16"}
	}
	commands := map[string][]string{
		"the command":           b.docfreq("count", "prose.idx", "--pattern-format", "lines", "-f", "prose.16"),
		"`count_many`":          call("count_many", "prose.idx"),
		"`count`":               call("count", "prose.idx"),
		"infini-gram's `count`": call("infini-gram", "prose.infini"),
	}
	var want []string
	return table("From Python, on prose", "way | µs a pattern", []string{
		"the command", "`count_many`", "`count`", "infini-gram's `count`",
	},
		func(way string) (string, error) {
			runs := 1
			if want == nil {
				runs = 3
			}
			best, err := b.inTurns(runs, commands[way])
			if err != nil {
				return "", err
			}
			seconds, got := figure(best[0].stderr, "seconds"), columns(best[0].stdout, 1)
			if want == nil {
				seconds, want = best[0].seconds, got
			}
			return fmt.Sprintf("%.2f", 1e6*seconds/patternCount), sameRows(want, got)
		})
}

func (b *bench) startUp() error {
	return b.races("Start-up", race{"one pattern on the index of prose", "`rg --version`", []string{"rg", "--version"},
		b.docfreq("count", "prose.idx", "interrupt handler"), 100, nil})
}
