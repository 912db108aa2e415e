package report

import (
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/platform/safefile"
)

// Save writes a file, which is gzipped if its name says so. It appears only when it is whole, so that a failed run
// leaves nothing that looks like a result.
func Save(path string, write func(io.Writer) error) error {
	return safefile.WriteNamed(path, func(file io.Writer) error {
		if !strings.HasSuffix(path, ".gz") {
			return write(file)
		}
		packer := gzip.NewWriter(file)
		if err := write(packer); err != nil {
			return err
		}
		return packer.Close()
	})
}

// WriteOverlaps writes the page for the overlaps that a request has found in a corpus with some name.
func WriteOverlaps(w io.Writer, name string, r corpus.OverlapRequest, found *corpus.Overlaps) error {
	page := Page{
		Corpus: name, Documents: found.Documents, Rule: found.Window, MinShare: r.MinShare,
		MaxDocuments: r.MaxDocuments,
	}
	return page.Write(w, found.Items)
}
