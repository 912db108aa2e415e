package input

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/input/walk"
)

// isSideFile picks out the files that come with a data set, and hold none of its records. A name such as
// readme_pairs.jsonl or .part-1.jsonl is one of data.
func isSideFile(name string) bool {
	base := strings.ToLower(filepath.Base(name))
	if strings.HasPrefix(base, "dataset_") {
		return slices.Contains([]string{"dataset_info.json", "dataset_infos.json", "dataset_dict.json"}, base)
	}
	stem, _, _ := strings.Cut(base, ".")
	stems := []string{"", "readme", "license", "licence", "copying", "notice", "_success"}
	isNamedSo := slices.Contains(stems, stem) || IsChecksum(name) || strings.HasSuffix(base, ".lock")
	return isNamedSo && format.ByEnding(name) == nil && !walk.IsArchiveName(name)
}

// IsChecksum reports whether a file is named like checksums or offsets of others, which a change makes wrong.
func IsChecksum(name string) bool {
	base := strings.ToLower(filepath.Base(name))
	stem, _, _ := strings.Cut(base, ".")
	return slices.Contains([]string{"md5sum", "md5sums", "sha256sums", "md5checksums", "checksums"}, stem) ||
		slices.Contains([]string{".md5", ".sha256", ".crc", ".fai", ".gzi"}, filepath.Ext(base))
}

// hasNoFields reports whether a file is named like a page or a program, which holds no records.
func hasNoFields(name string) bool {
	return slices.Contains([]string{".md", ".py", ".pdf", ".html"}, walk.Ending(name))
}

// isCache knows the files in which the library datasets keeps what map and filter have made of the rows.
func isCache(name string) bool {
	const hashDigits = 16
	rest, found := strings.CutPrefix(filepath.Base(name), "cache-")
	hasHash := len(rest)-len(strings.TrimLeft(rest, "0123456789abcdef")) >= hashDigits
	return found && hasHash && strings.HasSuffix(rest, ".arrow")
}

// datasetFolders returns those that Dataset.save_to_disk has written.
func datasetFolders(files []walk.File) map[string]bool {
	folders := map[string]bool{}
	for _, f := range files {
		if filepath.Base(f.Path) == "dataset_info.json" {
			folders[filepath.Dir(f.Path)] = true
		}
	}
	return folders
}

// genomeOf returns the genome that a file belongs to, and whether it is that genome's own FASTA file.
// NCBI and the annotation tools put a genome's genes, proteins and features beside it. Where those
// have no name of their own, as in protein.faa, the genome is "".
func genomeOf(name string) (genome string, isOwn bool) {
	genome = walk.Stem(name)
	isOwn = slices.Contains([]string{".fna", ".fa", ".fasta", ".fas"}, walk.Ending(name))
	for _, product := range []string{"cds_from_genomic", "rna_from_genomic", "translated_cds", "protein", "rna",
		"genomic"} {
		if genome == product || strings.HasSuffix(genome, "_"+product) {
			return strings.TrimSuffix(strings.TrimSuffix(genome, product), "_"), isOwn && product == "genomic"
		}
	}
	return genome, isOwn
}

// markDerived marks the files that would count a genome of the same folder again.
func markDerived(files []walk.File) {
	own := map[[2]string]bool{}
	for _, f := range files {
		if genome, isOwn := genomeOf(f.Path); isOwn {
			own[[2]string{filepath.Dir(f.Path), genome}] = true
			own[[2]string{filepath.Dir(f.Path), ""}] = true
		}
	}
	for i, f := range files {
		genome, isOwn := genomeOf(f.Path)
		files[i].IsDerived = !isOwn && own[[2]string{filepath.Dir(f.Path), genome}] && !format.FASTQ.Claims(f.Path)
	}
}
