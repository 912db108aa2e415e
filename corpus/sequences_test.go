package corpus_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/testkit/brute"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func bases(rng *rand.Rand, length int) string {
	text := make([]byte, length)
	for i := range text {
		text[i] = "ACGT"[rng.IntN(4)]
	}
	return string(text)
}

func complement(text string) string {
	other := []byte(strings.NewReplacer("A", "T", "C", "G", "G", "C", "T", "A", "R", "Y", "Y", "R").Replace(text))
	slices.Reverse(other)
	return string(other)
}

func fits(code, base byte) bool {
	return code == base || code == 'N' || code == 'R' && (base == 'A' || base == 'G') ||
		code == 'Y' && (base == 'C' || base == 'T')
}

// genomes returns some relatives of one ancestor, each cut into contigs, and some of those turned round.
func genomes(rng *rand.Rand) (all [][]string, ancestor string) {
	ancestor = bases(rng, 60+rng.IntN(400))
	for range 2 + rng.IntN(4) {
		text := ancestor
		for range rng.IntN(12) {
			at := rng.IntN(len(text))
			text = text[:at] + bases(rng, rng.IntN(2)) + text[at+rng.IntN(2):]
		}
		var contigs []string
		for text != "" {
			size := min(len(text), 1+rng.IntN(300))
			origin := rng.IntN(size) * rng.IntN(2)
			contig := text[origin:size] + text[:origin]
			if rng.IntN(3) == 0 {
				contig = complement(contig)
			}
			contigs, text = append(contigs, contig), text[size:]
		}
		all = append(all, contigs)
	}
	return all, ancestor
}

// bothWays opens genomes as files, and as an index of several shards.
func bothWays(t *testing.T, all [][]string, bothStrands bool) []*corpus.Corpus {
	in := corpus.Input{PerFile: true, BothStrands: bothStrands}
	dir := t.TempDir()
	for i, contigs := range all {
		in.Paths = append(in.Paths, filepath.Join(dir, fmt.Sprintf("%d.fa", i)))
		text := each(contigs, "", func(k int, contig string) string { return fmt.Sprintf(">c%d\n%s\n", k, contig) })
		if err := os.WriteFile(in.Paths[i], []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	files, err := corpus.Open(in, corpus.Options{})
	if err == nil {
		err = files.Build(t.Context(), filepath.Join(dir, "index"), docfreq.Options{ShardBytes: 1000, SamplePeriod: 2})
	}
	if err != nil {
		t.Fatal(err)
	}
	index := open(t, corpus.Options{}, filepath.Join(dir, "index"))
	t.Cleanup(func() { index.Close() })
	return []*corpus.Corpus{files, index}
}

func primerFrom(rng *rand.Rand, text string, length int) string {
	primer := []byte(text[rng.IntN(len(text)-length):][:length])
	primer[rng.IntN(length)] = "ACGTNRY"[rng.IntN(7)]
	return string(primer)
}

func mismatching(primer, site string) (places []int) {
	for i := range len(primer) {
		if !fits(primer[i], site[i]) {
			places = append(places, i)
		}
	}
	return places
}

// bruteMatches returns the start, the length and the differences of each occurrence in a line.
func bruteMatches(q docfreq.Query, text string) [][3]int {
	found := brute.Finder{IUPAC: true, Mismatches: q.Mismatches, Edits: q.Edits}.For(q.Any[0])([]byte(text))
	for i := range found {
		found[i][1] -= found[i][0]
	}
	return found
}

func TestEditsAndCirclesEqualBruteForce(t *testing.T) {
	matches := 0
	for seed := range fixture.Seeds(90) {
		rng := rand.New(rand.NewPCG(seed, 24))
		all, ancestor := genomes(rng)
		q := docfreq.Pattern([]byte(primerFrom(rng, ancestor, []int{9, 14, 24, 45}[rng.IntN(4)]+rng.IntN(5))))
		q.IUPAC, q.Circular = true, seed%3 > 0
		q.Edits = rng.IntN(4)
		if seed%3 == 2 {
			q.Edits, q.Mismatches = 0, q.Edits
		}
		strands := 1 + int(seed%2)
		var want []string
		for number, contigs := range all {
			for k, contig := range contigs {
				size, turns := len(contig), 0
				if q.Circular {
					turns = 1 + 100/size
				}
				for strand, own := range []string{contig, complement(contig)}[:strands] {
					for _, m := range bruteMatches(q, strings.Repeat(own, 2*turns+1)) {
						start := m[0] - turns*size
						at := []int{start, (2*size - start - m[1]) % size}[strand]
						if start >= 0 && start < size && m[1] <= size {
							want = append(want, fmt.Sprint(number, k, at, m[1], m[2], strand == 1))
						}
					}
				}
			}
		}
		slices.Sort(want)
		matches += len(want)
		for _, c := range bothWays(t, all, strands == 2) {
			var got []string
			for _, m := range collect(t, c.Locate(t.Context(), corpus.Request{Query: q, Snippets: true})) {
				got = append(got, fmt.Sprint(m.Number, m.Part, m.Offset, m.Length, m.Mismatches, m.Reverse))
			}
			slices.Sort(got)
			if !slices.Equal(got, want) {
				t.Fatalf("seed %d, %v, %+v:\n%q, not\n%q", seed, c, q, got, want)
			}
			count := collect(t, c.Count(t.Context(), corpus.Request{Query: q}))[0]
			if count.Occurrences != int64(len(want)) {
				t.Fatalf("seed %d, %v: the count is %d, not %d", seed, c, count.Occurrences, len(want))
			}
		}
	}
	if matches < 200 && !testing.Short() {
		t.Errorf("only %d matches were compared", matches)
	}
}

func holds(contigs []string, window string, mismatches int) bool {
	q := docfreq.Query{Any: [][]byte{[]byte(window)}, Mismatches: mismatches}
	return slices.ContainsFunc(contigs, func(contig string) bool {
		return bruteMatches(q, contig) != nil || bruteMatches(q, complement(contig)) != nil
	})
}

func TestSharesEqualBruteForce(t *testing.T) {
	for seed := range fixture.Seeds(10) {
		rng := rand.New(rand.NewPCG(seed, 25))
		all, ancestor := genomes(rng)
		gene := ancestor[:50] + ancestor[:20] // Some of its windows come twice.
		r := corpus.Request{Query: docfreq.Pattern([]byte(gene)), WindowBytes: 8 + rng.IntN(24)}
		want, windows := make([]float64, len(all)), len(gene)-r.WindowBytes+1
		for i, contigs := range all {
			for at := range windows {
				if holds(contigs, gene[at:][:r.WindowBytes], 0) {
					want[i]++
				}
			}
			want[i] /= float64(windows)
		}
		for _, c := range bothWays(t, all, true) {
			got := make([]float64, len(all))
			for _, cell := range collect(t, c.Matrix(t.Context(), r, corpus.Share))[0].Cells {
				got[cell.Column] = cell.Value
			}
			if !slices.Equal(got, want) {
				t.Fatalf("seed %d, %v: %v, not %v", seed, c, got, want)
			}
		}
	}
}

func TestMarkersKeepTheirMargin(t *testing.T) {
	markers := 0
	for seed := range fixture.Seeds(40) {
		rng := rand.New(rand.NewPCG(seed, 26))
		all, _ := genomes(rng)
		r := corpus.MarkerRequest{Length: 12 + rng.IntN(36), Margin: 1 + rng.IntN(3), MinLength: 25}
		r.MaxAgainst = int64(rng.IntN(3) / 2)
		var want []string
		for k, contig := range all[0] {
			for start, at := 0, 0; at+r.Length <= len(contig)+1; at++ {
				isFar := func(other []string) bool { return !holds(other, contig[at:at+r.Length], r.Margin) }
				if at+r.Length <= len(contig) &&
					len(slices.DeleteFunc(slices.Clone(all[1:]), isFar)) <= int(r.MaxAgainst) {
					continue
				}
				if end := at - 1 + r.Length; at > start && end-start >= r.MinLength {
					want = append(want, fmt.Sprint(k, start, end))
				}
				start = at + 1
			}
		}
		markers += len(want)
		index := bothWays(t, all, true)[1]
		listed := collect(t, index.List(t.Context(), corpus.Request{Query: docfreq.Pattern([]byte("A"))}))
		r.Group = []string{listed[0].Name}
		var got []string
		for _, m := range collect(t, index.Markers(t.Context(), r)) {
			got = append(got, fmt.Sprint(m.Part, m.Start, m.End))
		}
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d: %q, not %q", seed, got, want)
		}
	}
	if markers == 0 {
		t.Error("no marker was compared")
	}
}
