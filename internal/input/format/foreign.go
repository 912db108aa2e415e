package format

import (
	"bytes"

	"github.com/docfreq/docfreq/internal/platform/option"
)

// foreignFormats are those that users bring and that no reader takes, by their first bytes.
// Searching their bytes would find nothing and look like an answer.
var foreignFormats = []struct{ magic, name, mend string }{
	{"BAM\x01", "BAM", "convert it with samtools fasta FILE > reads.fa"},
	{"CRAM\x02", "CRAM", "convert it with samtools fasta FILE > reads.fa"},
	{"CRAM\x03", "CRAM", "convert it with samtools fasta FILE > reads.fa"},
	{"@HD\tVN:", "SAM", "convert it with samtools fasta FILE > reads.fa"},
	{"@SQ\tSN:", "SAM", "convert it with samtools fasta FILE > reads.fa"},
	{"BCF\x02", "BCF", "convert it with bcftools view FILE > calls.vcf"},
	{"NCBI.sra", "an SRA archive", "convert it with fasterq-dump FILE"},
	{"\x43\x27\x41\x1a\x00", "2bit", "convert it with twoBitToFa FILE genome.fa"},
	{"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", "unpack it with 7z x FILE"},
	{"Rar!\x1a\x07", "a RAR archive", "unpack it with unrar x FILE"},
	{"LZIP\x01", "packed by lzip", "unpack it with lzip -d FILE"},
	{"\x1f\x9d\x90", "packed by compress", "unpack it with gzip -d FILE"},
	{"\xff\x06\x00\x00sNaPpY", "packed by Snappy", "unpack it with snzip -d FILE"},
	{"%PDF-", "a PDF", "convert it with pdftotext FILE"},
	{"\xd0\xcf\x11\xe0\xa1\xb1", "an old office document", "save it as CSV or plain text"},
	{"SQLite format 3\x00", "an SQLite database", "export a table with sqlite3 -json FILE 'select * from TABLE'"},
	{"Obj\x01", "Avro", "convert it with avro-tools tojson FILE"},
	{"\x89HDF\r\n", "HDF5", "export its text as JSON Lines, with h5py or pandas"},
	{"version https://git-lfs", "a Git LFS pointer", "fetch the data with git lfs pull"},
}

// checkReadable refuses a foreign format, unless the options ask for bytes, or it is just one file of a folder.
func (r *Parser) checkReadable(s *Source, start []byte) error {
	asBytes := r.Format == Files || r.NoUnpack || r.Decoder.None
	looksLikeData := r.OwnFormats && (s.AmongRecords || ByEnding(s.Path) != nil)
	if asBytes || !s.Named && !r.ReadsRecords() && !looksLikeData {
		return nil
	}
	for _, foreign := range foreignFormats {
		isText := r.Format == Lines && bytes.IndexByte(start, 0) < 0
		if bytes.HasPrefix(start, []byte(foreign.magic)) && !isText {
			const message = "it is %s, which docfreq does not read; %s, or search its bytes with {format files}"
			return s.Failure(option.Errorf(message, foreign.name, foreign.mend))
		}
	}
	return nil
}
