package main

import (
	"bytes"
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/docfreq/docfreq/internal/query/pcr"
	"github.com/docfreq/docfreq/internal/study/chart"
)

// strains makes some descendants of five real genomes of S. aureus, and also keeps them as FASTA.
func (b *bench) strains(count int, fasta string, emit func([]byte)) error {
	var founders [][]byte
	err := fromPackage("ragout-examples", func(root string, _ func([]byte)) error {
		paths, _ := filepath.Glob(filepath.Join(root, "usr/share/doc/ragout/examples/S.Aureus/references/*.fasta.gz"))
		for _, path := range paths {
			var chromosome []byte
			err := unpack(path, sequences(func(sequence []byte) {
				if len(chromosome) == 0 {
					chromosome = bytes.ToUpper(sequence)
				}
			}))
			if err != nil {
				return err
			}
			founders = append(founders, chromosome)
		}
		return nil
	})(b, nil)
	if err != nil {
		return err
	}
	var records []byte
	for i, genome := range descendants(founders, count) {
		emit(genome)
		records = fmt.Appendf(records, ">s%d\n%s\n", i, genome)
	}
	return os.WriteFile(fasta, records, 0o666)
}

// descendants adds to some genomes until there are so many. Each copies an earlier one, with point mutations, small
// indels, a loss and a gain.
func descendants(pool [][]byte, count int) [][]byte {
	rng := rand.New(rand.NewPCG(31, 0))
	bases := func(n int) (drawn []byte) {
		for range n {
			drawn = append(drawn, "ACGT"[rng.IntN(4)])
		}
		return drawn
	}
	for len(pool) < count {
		genome := slices.Clone(pool[rng.IntN(len(pool))])
		replace := func(lost, gained int) {
			at := rng.IntN(len(genome) - lost)
			genome = slices.Replace(genome, at, at+lost, bases(gained)...)
		}
		for range int(600 * rng.ExpFloat64()) {
			genome[rng.IntN(len(genome))] = bases(1)[0]
		}
		for range 30 {
			replace(rng.IntN(6), rng.IntN(6))
		}
		replace(rng.IntN(8000), 0)
		replace(0, rng.IntN(8000))
		pool = append(pool, genome)
	}
	rng.Shuffle(len(pool), func(i, k int) { pool[i], pool[k] = pool[k], pool[i] })
	return pool
}

// growth measures how an index grows with related genomes.
func (b *bench) growth() error {
	const heading = "strains | MB of text | index, MB | shards | build, s | `list`, µs a pattern | ns a row"
	size, time := chart.Line{Label: "the index, MB"}, chart.Line{Label: "list, µs a pattern"}
	texts := chart.Line{Label: "the text, MB", Dashed: true}
	err := table("Related genomes, on both strands", heading, []string{"50", "100", "200", "350"},
		func(count string) (string, error) {
			number, _ := strconv.Atoi(count)
			var genomes [][]byte
			if err := b.strains(number, b.path("growth.fasta"),
				func(g []byte) { genomes = append(genomes, g) }); err != nil {
				return "", err
			}
			const patterns = 20_000
			text := 0
			for _, genome := range genomes {
				text += len(genome)
			}
			if err := os.WriteFile(b.path("growth.patterns"), drawFrom(genomes, patterns, 31), 0o666); err != nil {
				return "", err
			}
			built, err := b.inTurns(1, b.docfreq("build", "--force", "-o", "growth.full", "--both-strands",
				"growth.fasta"))
			if err != nil {
				return "", err
			}
			listed, err := b.inTurns(3, b.docfreq("list", "growth.full", "--threads", "1", "-f", "growth.patterns"))
			if err != nil {
				return "", err
			}
			texts.Points = append(texts.Points, chart.Point{X: float64(number), Y: float64(text) / 1e6})
			size.Points = append(size.Points, chart.Point{X: float64(number), Y: b.megabytes("growth.full")})
			time.Points = append(time.Points, chart.Point{X: float64(number), Y: 1e6 * listed[0].seconds / patterns})
			shards, _ := filepath.Glob(b.path("growth.full/*.shard"))
			return fmt.Sprintf("%.0f | %.1f | %d | %.0f | %.1f | %.0f", float64(text)/1e6, b.megabytes("growth.full"),
				len(shards),
				built[0].seconds, 1e6*listed[0].seconds/patterns,
				1e9*listed[0].seconds/float64(bytes.Count(listed[0].stdout, []byte("\n")))), nil
		})
	if err != nil {
		return err
	}
	axes := chart.Axes{Title: "Related genomes, on both strands", X: "strains", Y: "MB, or µs a pattern"}
	return chart.Lines{Axes: axes, Lines: []chart.Line{texts, size, time}}.Save(b.path("growth.svg"))
}

// drawFrom returns lines with some stretches of some documents.
func drawFrom(documents [][]byte, count, length int) (lines []byte) {
	rng := rand.New(rand.NewPCG(31, 1))
	for drawn := 0; drawn < count; {
		document := documents[rng.IntN(len(documents))]
		if len(document) < length {
			continue
		}
		if pattern := document[rng.IntN(len(document)-length+1):][:length]; slices.Min(pattern) >= ' ' {
			lines = append(append(lines, pattern...), '\n')
			drawn++
		}
	}
	return lines
}

// megabytes returns the size of the files in a folder.
func (b *bench) megabytes(folder string) (total float64) {
	entries, _ := os.ReadDir(b.path(folder)) // A folder that is not there has no bytes.
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			total += float64(info.Size()) / 1e6
		}
	}
	return total
}

// scheme times 100 pairs on strains, alone and with probes and reasons.
func (b *bench) scheme() error {
	var first []byte
	err := b.strains(100, b.path("scheme.fasta"), func(genome []byte) {
		if first == nil {
			first = slices.Clone(genome)
		}
	})
	if err != nil {
		return err
	}
	rng := rand.New(rand.NewPCG(34, 0))
	pairs, assays := []byte("name,forward,reverse\n"), []byte("name,forward,reverse,probe\n")
	for i := range 100 {
		site := first[rng.IntN(len(first)-400):][:400]
		pair := fmt.Sprintf("p%d,%s,%s", i, site[:22], pcr.ReverseComplement(site[378:]))
		pairs, assays = fmt.Appendf(pairs, "%s\n", pair), fmt.Appendf(assays, "%s,%s\n", pair, site[150:175])
	}
	err = cmp.Or(os.WriteFile(b.path("pairs.csv"), pairs, 0o666), os.WriteFile(b.path("assays.csv"), assays, 0o666),
		b.all(b.docfreq("build", "--force", "-o", "scheme.idx", "--both-strands", "scheme.fasta")))
	for _, corpus := range []string{"scheme.fasta", "scheme.idx"} {
		if err != nil {
			break
		}
		err = b.costs("A scheme of 100 pairs with 2 mismatches, in "+corpus, 3, []cost{
			{"the pairs alone", b.docfreq("pcr", corpus, "--mismatches", "2", "-f", "pairs.csv")},
			{"with probes and `--why`", b.docfreq("pcr", corpus, "--mismatches", "2", "-f", "assays.csv", "--why")},
			{"as JSON", b.docfreq("pcr", corpus, "--mismatches", "2", "-f", "assays.csv", "--why", "--json")},
		})
	}
	return err
}
