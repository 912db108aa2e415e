package input

import (
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/pierrec/lz4/v4"
	"github.com/ulikunitz/xz/lzma"

	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func warcOf(kind, uri, block string) string {
	const form = "WARC/1.0\r\nWARC-Type: %s\r\nWARC-Target-URI: %s\r\nContent-Length: %d\r\n\r\n%s\r\n\r\n"
	return fmt.Sprintf(form, kind, uri, len(block), block)
}

const (
	genbankSample = "LOCUS       p1    4 bp    DNA\nVERSION     X1.2\nORIGIN\n        1 ac gt\n//\n"
	emblSample    = "ID   X5; SV 1; linear; DNA; 4 BP.\nSQ   Sequence 4 BP;\n     aa cc        4\n//\n"
)

func texts(fields ...string) Options { return Options{Text: fields} }

// Each case is a file, what it must give, and a word of the note or the error that it must cause.
func TestFilesAsPeopleHaveThem(t *testing.T) {
	one, _ := archives(t, "a", "1")
	two, _ := archives(t, "b", "2")
	genomes, zipped := archives(t, "README.md", "about", "g/x.fna", ">a\nAC\nGT\n", "g/x.fna.fai", "a\t4")
	page := "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\not\r\n3\r\nter\r\n0\r\n\r\n"
	asLZMA := func(w io.Writer) (io.WriteCloser, error) { return lzma.NewWriter(w) }
	asLZ4 := func(w io.Writer) (io.WriteCloser, error) { return lz4.NewWriter(w), nil }
	for _, c := range []struct {
		name, data string
		options    Options
		want, says string
	}{
		{"a.jsonl", `{"id":1,"q":"x","a":null}` + "\n" + `{"id":2,"q":"y","a":"z"}`, texts("q", "a"), "1=x 2=y|z", ""},
		{"a.jsonl", `{"id":1,"text":["x",["y"]]}`, Options{}, "1=x|y", ""},
		{"a.jsonl", `{"id":1,"messages":[{"role":"u","content":[{"type":"t","text":"x"}]}]}`, Options{}, "1=x", ""},
		{"a.jsonl", `{"id":1,"conversations":[{"from":"u","value":"x"},{"value":"y"}]}`, Options{}, "1=x|y", ""},
		{"a.jsonl", `{"id":1,"l":[]}` + "\n" + `{"id":2,"l":[{"b":{"c":"x"}}]}`, texts("l.b.c"), "1= 2=x", ""},
		{"a.jsonl", `{"l":[{"b":"x"}]}`, texts("l.typo"), "", "holds no string"},
		{"a.json", `{"v":1,"data":[{"id":1,"text":"x"},{"id":2,"text":"y"}]}`, Options{}, "1=x 2=y", ""},
		{"a.json", "{\n\"rows\": [{\"id\":1,\"q\":\"x\"}]\n}\n", texts("q"), "1=x", ""},
		{"a.wet", warcOf("warcinfo", "", "no") + warcOf("conversion", "u", "x"), Options{}, "u=x", ""},
		{"crawl", warcOf("request", "u", "GET") + warcOf("response", "<u>", page), Options{}, "u=otter", ""},
		{"a.warc", "WARC/1.0\r\nContent-Length: 99999999999\r\n\r\n", Options{}, "", "the limit of"},
		{"a.warc", warcOf("resource", "u", "cut off")[:75], Options{}, "", "cut off"},

		{"a.csv", "path,type,message\na,text,x\n", Options{}, "", "found: path, type, message"},
		{"a.csv", "id, text\n1, \"a, b\"\n", Options{}, "1=a, b", ""},
		{"a.tsv", "id\ttext\n1\t\"a\n2\tb\"\n", Options{}, "1=a\n2\tb", "--no-quotes"},
		{"a.csv", "id,text,n\n1,half\nway,5\n", Options{}, "", "a.csv:2: the row has 2 fields"},
		{"a.csv", "id,text,n\n1,x\n2,y,5\n", Options{}, "1=x 2=y", "shorter than the header"},
		{"a.csv", "id,text\n1,x\n2,\"open\n3,y\n4,z\n", Options{SkipBad: true}, "1=x", "skipped 3 bad records"},
		{"a.csv", "id,text\n1,x\n\ufeffid,text\n2,y\n", Options{}, "1=x 2=y", "repeats the header"},

		{"a", "\x81\x93", Options{Encoding: "latin_1"}, "a=\u0081“", ""},
		{"a", "\x81", Options{Encoding: "cp1252"}, "", "not valid cp1252"},
		{"a", "\xe9", Options{Encoding: "ascii"}, "", "not valid ascii"},
		{"a", "\x84\x31\xa4\x37", Options{Encoding: "gb18030"}, "a=\ufffd", ""},
		{"a", "\x84\x31\xa4\x37\xff", Options{Encoding: "gb18030"}, "", "not valid gb18030"},
		{"a", "\x83\x4a", Options{Encoding: "cp932"}, "a=カ", ""},
		{"a", "\xa4", Options{Encoding: "iso8859_15"}, "a=€", ""},
		{"a", "\x00\x00\xfe\xff\x00\x00\x00x", Options{}, "a=x", ""},

		{"a.gbk", genbankSample, Options{}, "X1.2=acgt", ""},
		{"a.dat", emblSample, Options{}, "X5.1=aacc", ""},
		{"a.gbk", strings.TrimSuffix(genbankSample, "//\n"), Options{}, "", "cut off"},
		{"a.gbk", "LOCUS       p1    4 bp    DNA\nCONTIG join(x)\n//\n", Options{}, "", "has no sequence"},
		{"a.gff", "##gff-version 3\nc\t.\tgene\n##FASTA\n>c\nAC\n", Options{}, "c=AC", ""},
		{"a.gff", "##gff-version 3\nc\t.\tgene\n", Options{}, "", "no ##FASTA"},
		{"probes", "# made today\n>p\nAC\n# end\n", Options{}, "p=AC", ""},
		{"a.fa", ">a\rAC\rGT\r", Options{}, "a=ACGT", ""},
		{"a.csv", "text, id\nx, 1\n", Options{}, "1=x", ""},
		{"mail", "> seen it?\nYes\n", Options{}, "mail=> seen it?\nYes\n", ""},
		{"g.zip", zipped, Options{}, "a=ACGT", "2 side files"},
		{"g.tar", genomes, Options{PerFile: true}, "g.tar/g/x.fna=ACGT", "2 side files"},

		{"j.tar", one + two, Options{}, "j.tar/a=1 j.tar/b=2", ""},
		{"j.tar", one + one, Options{}, "j.tar/a=1 j.tar/a=1", "holds twice"},
		{"a.lzma", packed(t, "x", asLZMA), Options{}, "a.lzma=x", ""},
		{"a.lz4", packed(t, "x", asLZ4), Options{}, "a.lz4=x", ""},
		{"r.bam", packed(t, "BAM\x01....", asGzip), Options{}, "", "samtools fasta"},
		{"a.parquet", "version https://git-lfs.example/spec/v1\n", Options{}, "", "git lfs pull"},
	} {
		writeFiles(t, c.name, c.data)
		got := readPaths(t, c.options, c.name)
		said := got.notes
		if got.err != nil {
			said, got.documents = option.Command.Message(got.err), nil
		}
		if strings.Join(got.documents, " ") != c.want || !strings.Contains(said, c.says) ||
			c.says == "" && said != "[]" {
			t.Errorf("%s %.40q: %q, %s", c.name, c.data, got.documents, said)
		}
	}
}

func TestSampleListsAsPeopleWriteThem(t *testing.T) {
	writeFiles(t, "a 1.fa", ">a\nAA\n", "b.fa", ">b\nCC\n", "c.fa", ">c\nGG\n")
	for list, want := range map[string]string{
		"b.fa\na 1.fa\n":                          "b.fa=CC a 1.fa=AA",
		"s a 1.fa\n":                              "s=AA",
		"\"s 1\" \"a 1.fa\"\n":                    "s 1=AA",
		"# samples\ns b.fa\nt c.fa\ns a 1.fa\n":   "s=CC|AA t=GG",
		"s\tb.fa\tc.fa\n":                         "s=CC|GG",
		"b.fa\ts\t0.5\rc.fa\tt\t1\r":              "s=CC t=GG",
		"s b.fa,c.fa\n":                           "s=CC|GG",
		"sample,fastq_1,fastq_2\r\ns,b.fa,\r\n,,": "s=CC",
	} {
		fixture.Must(t, os.WriteFile("list", []byte(list), 0o666))
		if got := readPaths(t, Options{FileList: "list"}); got.err != nil || strings.Join(got.documents, " ") != want {
			t.Errorf("%q: %v, %q", list, got.err, got.documents)
		}
	}
}

func TestDownloadsAndLinks(t *testing.T) {
	writeFiles(t, "g/README.md", "about", "g/x/GCF_1_genomic.fna", ">a\nAC\n", "g/x/protein.faa", ">p\nMK\n",
		"g/x/cds_from_genomic.fna", ">c\nA\n", "g/x/genomic.gbff", genbankSample, "g/y/y.gbk", genbankSample,
		"blobs/1", `{"id":1,"text":"x"}`, "set/._a.jsonl", "\x00\x05\x16\x07", "links/.keep/.git", "")
	for link, target := range map[string]string{"set/a.jsonl": "../blobs/1", "links/a": "../blobs/1", "links/up": "."} {
		if err := os.Symlink(target, link); err != nil {
			t.Skip(err)
		}
	}
	for _, c := range []struct {
		options          Options
		path, want, says string
	}{
		{Options{PerFile: true}, "g", "g/x/GCF_1_genomic.fna=AC g/y/y.gbk=acgt", "4 side files"},
		{Options{Format: "jsonl"}, "set", "1=x", "macOS"},
		{Options{}, "links", "", "--follow"},
		{Options{Follow: true}, "links", `links/a={"id":1,"text":"x"}`, "a folder above it"},
	} {
		got := readPaths(t, c.options, c.path)
		if strings.Join(got.documents, " ") != c.want || !strings.Contains(got.notes, c.says) ||
			(got.err == nil) != (c.want != "") {
			t.Errorf("%+v: %v, %q, %s", c.options, got.err, got.documents, got.notes)
		}
	}
}

// Whatever the block, it comes back from WARC, and whatever the letters, from GenBank.
func FuzzWARCAndGenBank(f *testing.F) {
	f.Add("WARC/1.0\r\n\r\n//\n")
	f.Fuzz(func(t *testing.T, block string) {
		got := readText(t, Options{Encoding: "none"}, warcOf("resource", "u", block)+warcOf("resource", "v", ""))
		if len(got.texts) != 2 || got.texts[0] != block {
			t.Fatalf("got %q, %v", got.texts, got.err)
		}
		letters := strings.Map(func(r rune) rune { return rune("acgt \n"[r%6]) }, block)
		got = readText(t, Options{}, "LOCUS x 1 bp\nORIGIN\n 1 "+letters+"\n//")
		if len(got.texts) != 1 || got.texts[0] != strings.Join(strings.Fields(letters), "") {
			t.Fatalf("got %q, %v", got.texts, got.err)
		}
	})
}
