package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/internal/query/pcr"
)

const primer515F, primer806R = "GTGYCAGCMGCCGCGGTAA", "GGACTACNVGGGTWTCTAAT"

// assay times pcr, edits and shares.
func (b *bench) assay() error {
	return cmp.Or(b.onGenomes(), b.amplicons())
}

func (b *bench) amplicons() error {
	err := cmp.Or(b.layOut("rrna"),
		os.WriteFile(b.path("16s.txt"), []byte("v4 "+primer515F+" "+primer806R+"\n"), 0o666),
		b.all(shell(`tr 'U\0' 'T\n' < rrna.docs | awk '{print ">" NR; print}' > rrna-dna.fa`)))
	if err != nil {
		return err
	}
	ours := b.docfreq("pcr", "rrna-dna.fa", "--forward", primer515F, "--reverse", primer806R, "--mismatches", "2")
	seqkit := shell("seqkit amplicon --quiet -m 2 --bed -F " + primer515F + " -R " + primer806R + " rrna-dna.fa")
	// Primersearch allows a share of each primer, and 11% of 19 or 20 bases is 2.
	emboss := shell("primersearch -auto -stdout -seqall rrna-dna.fa -infile 16s.txt -mismatchpercent 11")
	return b.races("The 16S pair with 2 mismatches in rrna",
		race{"515F and 806R", "seqkit amplicon", seqkit, ours, 1, holdsSeqkitProducts},
		race{"the same", "primersearch", emboss, ours, 1, nil})
}

// holdsSeqkitProducts allows for more of our own, as seqkit gives only one for each strand.
func holdsSeqkitProducts(theirs, ours []byte) error {
	own := map[string]bool{}
	for line := range strings.Lines(string(ours)) {
		own[strings.Join(strings.Fields(line)[1:4], " ")] = true
	}
	for line := range strings.Lines(string(theirs)) {
		if product := strings.Join(strings.Fields(line)[:3], " "); !own[product] {
			return fmt.Errorf("seqkit has the product %s, and docfreq has not", product)
		}
	}
	return nil
}

// writeGenomes makes relatives of a random ancestor, each with one base in a hundred changed, and returns that.
func (b *bench) writeGenomes(name string, count, length int, rng *rand.Rand) ([]byte, error) {
	ancestor := make([]byte, length)
	for i := range ancestor {
		ancestor[i] = "ACGT"[rng.IntN(4)]
	}
	var fasta []byte
	for i := range count {
		genome := slices.Clone(ancestor)
		for range length / 100 {
			genome[rng.IntN(length)] = "ACGT"[rng.IntN(4)]
		}
		fasta = fmt.Appendf(fasta, ">g%d\n%s\n", i, genome)
	}
	return ancestor, os.WriteFile(b.path(name), fasta, 0o666)
}

func (b *bench) onGenomes() error {
	rng := rand.New(rand.NewPCG(23, 0))
	ancestor, err := b.writeGenomes("assay.fa", 20, 5_000_000, rng)
	if err != nil {
		return err
	}
	pairs, probes := []byte("name,forward,reverse\n"), []byte(nil)
	for i := range 100 {
		site := ancestor[rng.IntN(len(ancestor)-500):][:500]
		pairs = fmt.Appendf(pairs, "p%d,%s,%s\n", i, site[:20], pcr.ReverseComplement(site[480:]))
		probes = fmt.Appendf(probes, ">p%d\n%s\n", i, site[100:124])
	}
	err = cmp.Or(os.WriteFile(b.path("assay.csv"), pairs, 0o666),
		os.WriteFile(b.path("assay-probes.fa"), probes, 0o666),
		b.unpackPeers(), b.all(b.docfreq("build", "--force", "-o", "assay.idx", "--both-strands", "assay.fa"),
			shell(`test -x sassy/bin/sassy || `+
				`RUSTFLAGS="-C target-cpu=native" cargo install -q --locked --root sassy sassy`)))
	if err != nil {
		return err
	}
	amplify := func(corpus string) []string { return b.docfreq("pcr", corpus, "-f", "assay.csv", "--mismatches", "2") }
	scan := b.docfreq("locate", "assay.fa", "--both-strands", "-f", "assay-probes.fa", "--edits", "2")
	indexed := b.docfreq("locate", "assay.idx", "-f", "assay-probes.fa", "--edits", "2")
	sassy := func(flags string) []string {
		return shell("sassy/bin/sassy search -f assay-probes.fa -k 2 " + flags + " assay.fa 2>/dev/null | tail -n +2")
	}
	python, err := b.python()
	if err != nil {
		return err
	}
	edlib := []string{python, "peers/edits.py", "assay-probes.fa", "assay.fa"}
	err = b.races("Pairs and probes in 20 genomes of 5 Mb",
		race{"100 pairs, on an index", "our own scan", amplify("assay.fa"), amplify("assay.idx"), 3, sameBytes},
		race{"100 probes with 2 edits, in FASTA", "Sassy", sassy("-a dna"), scan, 1, sameLineCount},
		race{"the same", "Sassy --v2", sassy("--v2"), scan, 2, nil},
		race{"the same", "edlib", edlib, scan, 1, nil},
		race{"the same, on an index", "Sassy", sassy("-a dna"), indexed, 1, sameLineCount},
		race{"the same", "Sassy --v2", sassy("--v2"), indexed, 2, nil})
	return cmp.Or(err, b.shares(rng))
}

func (b *bench) shares(rng *rand.Rand) error {
	ancestor, err := b.writeGenomes("samples.fa", 1000, 100_000, rng)
	if err != nil {
		return err
	}
	var genes []byte
	for i := range 1000 {
		gene := slices.Clone(ancestor[rng.IntN(len(ancestor)-1000):][:1000])
		if i%10 > 0 { // As in a catalogue of genes, most are in no sample.
			rng.Shuffle(len(gene), func(i, k int) { gene[i], gene[k] = gene[k], gene[i] })
		}
		genes = fmt.Appendf(genes, ">gene%d\n%s\n", i, gene)
	}
	if err := os.WriteFile(b.path("genes.fa"), genes, 0o666); err != nil {
		return err
	}
	return b.costs("1,000 genes by 1,000 samples", 2, []cost{
		{"`overlap --pairs`", b.docfreq("overlap", "samples.fa", "--both-strands", "-f", "genes.fa", "--pairs")},
		{"`matrix --share`", b.docfreq("matrix", "samples.fa", "--both-strands", "-f", "genes.fa", "--share")},
	})
}

func sameBytes(theirs, ours []byte) error {
	if !bytes.Equal(theirs, ours) {
		return errors.New("the outputs differ")
	}
	return nil
}

func sameLineCount(theirs, ours []byte) error {
	if want, got := bytes.Count(theirs, []byte("\n")), bytes.Count(ours, []byte("\n")); got != want {
		return fmt.Errorf("the peer has %d rows, and docfreq %d", want, got)
	}
	return nil
}
