package main

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"strconv"
)

func isDNA(text []byte) bool { return len(bytes.Trim(text, "ACGT")) == 0 }

// asFASTA returns the first documents of a collection, named by their numbers.
func (b *bench) asFASTA(name string, count int) (fasta []byte, err error) {
	err = b.eachDocument(name, func(number int, document []byte) error {
		if number <= count {
			fasta = fmt.Appendf(fasta, ">%d\n%s\n", number, document)
		}
		return nil
	})
	return fasta, err
}

// probes draws sites of 20 bases, and changes up to two bases in each.
func (b *bench) probes() (fasta []byte, err error) {
	lines, err := b.draw("genomes", 1000, 20, isDNA)
	for i, probe := range bytes.Fields(lines) {
		for k := range i % 3 {
			probe[(i+7*k)%len(probe)] = 'A'
		}
		fasta = fmt.Appendf(fasta, ">p%d\n%s\n", i, probe)
	}
	return fasta, err
}

// samples writes 1,000 samples of 4 rRNA sequences each, and their list.
func (b *bench) samples(dir string) error {
	const count, each, stride = 1000, 4, 55
	files := make([][]byte, count)
	err := cmp.Or(os.Mkdir(dir, 0o777), b.eachDocument("rrna", func(number int, document []byte) error {
		if sample := number / stride / each; number%stride == 0 && sample < count {
			files[sample] = fmt.Appendf(files[sample], ">%d\n%s\n", number, document)
		}
		return nil
	}))
	for i, file := range files {
		err = cmp.Or(err, os.WriteFile(dir+"/"+strconv.Itoa(i)+".fasta", file, 0o666))
	}
	return err
}

func (b *bench) screen() error {
	err := cmp.Or(
		b.onceFrom("genomes.fasta", func() ([]byte, error) { return b.asFASTA("genomes", 5) }),
		b.onceFrom("probes.fasta", b.probes),
		b.onceFrom("rrna.31", func() ([]byte, error) { return b.draw("rrna", 100000, 31, isDNA) }),
		b.once("samples", b.samples),
		b.once("bowtie", func(dir string) error {
			return cmp.Or(os.Mkdir(dir, 0o777), b.all([]string{"bowtie-build", "genomes.fasta", dir + "/genomes"}))
		}),
		b.all(b.docfreq("build", "--force", "-o", "genomes.both", "--both-strands", "genomes.fasta"),
			b.docfreq("build", "--force", "-o", "samples.idx", "--both-strands", "--per-file", "samples")),
	)
	if err != nil {
		return fmt.Errorf("%w\nthis needs: apt-get install bowtie seqkit", err)
	}
	locate := func(corpus ...string) []string {
		return b.docfreq(append([]string{"locate", "--mismatches", "2", "--bed", "-f", "probes.fasta"}, corpus...)...)
	}
	const probes = "1,000 probes of 20 bases, 2 mismatches, both strands"
	return b.races("Screening genomes",
		race{probes + ", indexed, one thread", "`bowtie -v 2 -a`",
			[]string{"bowtie", "--quiet", "-v", "2", "-a", "-f", "-x", "bowtie/genomes", "probes.fasta"},
			locate("genomes.both", "--threads", "1"), 5,
			func(theirs, ours []byte) error {
				return sameSets(columns(theirs, 2, 3, 0, 1), columns(ours, 0, 1, 7, 5))
			}},
		race{"the same in the FASTA file", "`seqkit locate -m 2`",
			[]string{"seqkit", "locate", "-m", "2", "--bed", "-f", "probes.fasta", "genomes.fasta"},
			locate("genomes.fasta", "--both-strands"), 1,
			func(theirs, ours []byte) error {
				return sameSets(columns(theirs, 0, 1, 2, 3, 5), columns(ours, 0, 1, 2, 7, 5))
			}},
		race{"`matrix` of 100,000 31-mers by 1,000 samples", "our `list -f`",
			b.docfreq("list", "samples.idx", "-f", "rrna.31"), b.docfreq("matrix", "samples.idx", "-f", "rrna.31"), 1,
			func(listed, matrix []byte) error {
				_, cells, _ := bytes.Cut(matrix, []byte("\n"))
				return sameRows([]string{strconv.Itoa(bytes.Count(listed, []byte("\n")))},
					[]string{strconv.Itoa(bytes.Count(cells, []byte("\t1")))})
			}},
	)
}
