package input

import (
	"path/filepath"
	"slices"
	"strings"
)

// sift looks at a folder's files together. A data set's records lie among a README and the like.
func (r *Reader) sift(dir string, files []file) []file {
	if r.format == nil && !r.readsRecords() {
		censusOf(files).report(r, dir)
	}
	if len(r.options.Include) == 0 {
		files = r.keepClaimed(files)
		if r.options.PerFile {
			markDerived(files)
		}
	}
	if !r.options.Follow {
		files = r.dropSecondNames(files)
	}
	return files
}

// keepClaimed leaves out the files that are not named like the format, if some are.
func (r *Reader) keepClaimed(files []file) []file {
	wanted := func(f file) bool { return r.format.claims(f.path) }
	if r.format == nil && (r.namesFields() || r.foundRecords) {
		wanted = func(f file) bool { return !isCompanion(f.path) }
	} else if r.format == nil || len(r.format.endings) == 0 {
		return files
	}
	claimed := func(f file) bool { return wanted(f) || isArchiveName(f.path) }
	if !slices.ContainsFunc(files, claimed) {
		return files
	}
	return slices.DeleteFunc(files, func(f file) bool {
		if !claimed(f) {
			r.note(otherEnding, f.path)
		}
		return !claimed(f)
	})
}

// dropSecondNames leaves out a link to a file that the walk reads under its own name too.
func (r *Reader) dropSecondNames(files []file) []file {
	if !slices.ContainsFunc(files, func(f file) bool { return f.target != "" }) {
		return files
	}
	direct := map[string]bool{}
	for _, f := range files {
		if resolved, err := filepath.EvalSymlinks(f.path); f.target == "" && err == nil {
			direct[absolute(resolved)] = true
		}
	}
	return slices.DeleteFunc(files, func(f file) bool {
		twice := f.target != "" && direct[absolute(f.target)]
		if twice {
			r.note(secondName, f.path)
		}
		return twice
	})
}

func absolute(path string) string {
	whole, _ := filepath.Abs(path) // This fails only without a working folder, where no relative path opens.
	return whole
}

// isCompanion picks out the files that come with a data set, and hold none of its records.
func isCompanion(name string) bool {
	base := strings.ToUpper(filepath.Base(name))
	starts := []string{
		"README", "LICENSE", "MD5SUM", "_SUCCESS", ".", "DATASET_INFO.JSON", "DATASET_DICT.JSON", "STATE.JSON",
	}
	return slices.Contains([]string{".md", ".md5", ".crc", ".fai", ".py", ".pdf", ".html", ".lock"}, ending(name)) ||
		slices.ContainsFunc(starts, func(prefix string) bool { return strings.HasPrefix(base, prefix) })
}

// genomeOf returns the genome that a file belongs to, and whether it is that genome's own FASTA file.
// NCBI and the annotation tools put a genome's genes, proteins and features beside it. Where those
// have no name of their own, as in protein.faa, the genome is "".
func genomeOf(name string) (genome string, isOwn bool) {
	genome = stem(name)
	isOwn = slices.Contains([]string{".fna", ".fa", ".fasta", ".fas"}, ending(name))
	for _, product := range []string{"cds_from_genomic", "rna_from_genomic", "translated_cds", "protein", "rna",
		"genomic"} {
		if genome == product || strings.HasSuffix(genome, "_"+product) {
			return strings.TrimSuffix(strings.TrimSuffix(genome, product), "_"), isOwn && product == "genomic"
		}
	}
	return genome, isOwn
}

// markDerived marks the files that would count a genome of the same folder again.
func markDerived(files []file) {
	own := map[[2]string]bool{}
	for _, f := range files {
		if genome, isOwn := genomeOf(f.path); isOwn {
			own[[2]string{filepath.Dir(f.path), genome}] = true
			own[[2]string{filepath.Dir(f.path), ""}] = true
		}
	}
	for i, f := range files {
		genome, isOwn := genomeOf(f.path)
		files[i].isDerived = !isOwn && own[[2]string{filepath.Dir(f.path), genome}] && !fastqFormat.claims(f.path)
	}
}

// A census tells whether files are mostly of one format of records, by their bytes.
type census struct {
	bytes map[*format]int64
	total int64
}

func censusOf(files []file) *census {
	c := new(census)
	for _, f := range files {
		c.add(f)
	}
	return c
}

func (c *census) isMostlyRecords() bool { return c.total-c.bytes[nil] > c.total/2 }

func (c *census) add(f file) {
	if c.bytes == nil {
		c.bytes = map[*format]int64{}
	}
	c.bytes[formatByName(f.path)] += f.size
	c.total += f.size
}

func (c *census) report(r *Reader, place string) {
	for f, size := range c.bytes {
		if f != nil && size > c.total/2 {
			r.note(looksLikeRecords(f), place)
		}
	}
}
