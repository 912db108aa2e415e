package main

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/internal/platform/words"
)

// caps measures memory and growth on input that invites trouble, with the threads of a larger machine.
func (b *bench) caps() error {
	for name, text := range capInputs() {
		path := b.path(filepath.Join("caps", name))
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(path, text, 0o666); err != nil {
			return err
		}
	}
	commands := map[string]string{
		"`dedup --memory 64MiB`, files of 4.6 MB":          "dedup caps/large --memory 64MiB -o caps/out",
		"`dedup --memory 64MiB`, 5,000 files":              "dedup caps/small/0 --memory 64MiB",
		"`dedup --memory 64MiB`, 50,000 files":             "dedup caps/small --memory 64MiB",
		"`leaks`, 6 MB of zeros and an item with 30":       "leaks caps/zeros -f caps/zeros.txt",
		"`leaks`, an item of 20,000 digits":                "leaks caps/digits20000 -f caps/digits20000.txt",
		"`leaks`, an item of 200,000 digits":               "leaks caps/digits200000 -f caps/digits200000.txt",
		"`pcr`, primers of one letter":                     "pcr caps/genes.fa --forward A --reverse C",
		"`trace`, a sentence 800 times, half of it held":   "trace caps/loop400 -f caps/loop800",
		"`trace`, a sentence 8,000 times, half of it held": "trace caps/loop4000 -f caps/loop8000",
	}
	return table("Caps and growth, with 16 threads", "work | seconds | peak MiB", slices.Sorted(maps.Keys(commands)),
		func(work string) (string, error) {
			// The rows go nowhere, as a child's peak starts from the memory of the benchmark that would hold them.
			line := words.ShellWords(b.docfreq(strings.Fields(commands[work])...)...)
			best, err := b.inTurns(3, shell("GOMAXPROCS=16 "+line+" >/dev/null"))
			if err != nil {
				return "", err
			}
			return fmt.Sprintf("%.3g | %.0f", best[0].seconds, best[0].peakBytes/(1<<20)), nil
		})
}

func capInputs() map[string][]byte {
	rng := rand.New(rand.NewPCG(29, 0))
	drawn := func(size int, letters, between string) (text []byte) {
		for len(text) < size {
			text = append(append(text, letters[rng.IntN(len(letters))]), between...)
		}
		return text
	}
	const prose = "etaoin shrdlu"
	footer := drawn(300, prose, "")
	files := map[string][]byte{
		"zeros":     append(bytes.Repeat([]byte("0,"), 3_000_000), " is the vector"...),
		"zeros.txt": []byte(strings.Repeat("0, ", 30) + "is the vector"),
	}
	for i := range 20 {
		files[fmt.Sprint("large/", i)] = append(drawn(4_600_000, prose, ""), footer...)
	}
	for i := range 50_000 {
		files[fmt.Sprintf("small/%d/%d", i/5000, i)] = append(drawn(1700, prose, ""), footer...)
	}
	for _, count := range []int{20_000, 200_000} {
		digits := drawn(2*count, "0123456789", " ")
		files[fmt.Sprint("digits", count, ".txt")] = digits
		files[fmt.Sprint("digits", count)] = slices.Concat(digits[:count], []byte("edited "), digits[count:])
	}
	for _, count := range []int{400, 800, 4000, 8000} {
		files[fmt.Sprint("loop", count)] = bytes.Repeat([]byte("I am sorry. "), count)
	}
	for i := range 6 {
		files["genes.fa"] = fmt.Appendf(files["genes.fa"], ">g%d\n%s\n", i, drawn(3500, "ACGT", ""))
	}
	return files
}
