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

const grownPatterns = 20_000

// A grown index is one of some strains.
type grown struct {
	name                                 string // of its folder, and the start of that of its patterns
	strains, textMegabytes, buildSeconds float64
}

func (b *bench) grow(strains int) (grown, error) {
	g := grown{name: fmt.Sprint("growth-", strains), strains: float64(strains)}
	var genomes [][]byte
	err := b.strains(strains, b.path("growth.fasta"), func(genome []byte) {
		genomes = append(genomes, genome)
		g.textMegabytes += float64(len(genome)) / 1e6
	})
	if err != nil {
		return g, err
	}
	if err := os.WriteFile(b.path(g.name+".patterns"), drawFrom(genomes, grownPatterns, 31), 0o666); err != nil {
		return g, err
	}
	built, err := b.timed(b.docfreq("build", "--force", "-o", g.name, "--both-strands", "growth.fasta"))
	g.buildSeconds = built.seconds
	return g, err
}

// growth measures how an index grows with related genomes.
func (b *bench) growth() error {
	var indexes []grown
	var counts []string
	var commands [][]string
	for _, strains := range []int{50, 100, 200, 350} {
		g, err := b.grow(strains)
		if err != nil {
			return err
		}
		indexes, counts = append(indexes, g), append(counts, strconv.Itoa(strains))
		commands = append(commands, b.docfreq("list", g.name, "--threads", "1", "-f", g.name+".patterns"))
	}
	listed, err := b.inTurns(10, commands...)
	if err != nil {
		return err
	}
	const heading = "strains | MB of text | index, MB | shards | build, s | `list`, µs a pattern | ns a row"
	size, time := chart.Line{Label: "the index, MB"}, chart.Line{Label: "list, µs a pattern"}
	texts := chart.Line{Label: "the text, MB", Dashed: true}
	err = table("Related genomes, on both strands", heading, counts, func(count string) (string, error) {
		i := slices.Index(counts, count)
		g, micros := indexes[i], 1e6*listed[i].seconds
		texts.Points = append(texts.Points, chart.Point{X: g.strains, Y: g.textMegabytes})
		size.Points = append(size.Points, chart.Point{X: g.strains, Y: b.megabytes(g.name)})
		time.Points = append(time.Points, chart.Point{X: g.strains, Y: micros / grownPatterns})
		shards, err := filepath.Glob(b.path(g.name + "/*.shard"))
		rows := float64(bytes.Count(listed[i].stdout, []byte("\n")))
		return fmt.Sprintf("%.0f | %.1f | %d | %.0f | %.1f | %.0f", g.textMegabytes, b.megabytes(g.name), len(shards),
			g.buildSeconds, micros/grownPatterns, 1e3*micros/rows), err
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
