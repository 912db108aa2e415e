package input

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/docfreq/docfreq/internal/input/walk"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// A result has each document as "name=part|part", and the notes.
type result struct {
	documents, texts []string
	notes            string
	err              error
}

func readPaths(t testing.TB, options Options, paths ...string) (got result) {
	t.Helper()
	r, err := Open(t.Context(), paths, options)
	if err != nil {
		return result{err: err}
	}
	got.err = r.Read(func(d Document) error {
		var parts []string
		for _, part := range d.Parts {
			parts = append(parts, string(part.Text))
		}
		got.texts = append(got.texts, strings.Join(parts, "|"))
		got.documents = append(got.documents, filepath.ToSlash(d.Name)+"="+strings.Join(parts, "|"))
		return nil
	})
	var lines []string
	for _, n := range r.Notes {
		lines = append(lines, n.Spelled(option.Command))
	}
	got.notes = filepath.ToSlash(fmt.Sprint(lines))
	return got
}

// writeFiles takes names and contents in turn, and makes their folder the working one.
func writeFiles(t *testing.T, files ...string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for pair := range slices.Chunk(files, 2) {
		fixture.Must(t, os.MkdirAll(filepath.Dir(pair[0]), 0o777))
		fixture.Must(t, os.WriteFile(pair[0], []byte(pair[1]), 0o666))
	}
}

func packed(t testing.TB, data string, open func(io.Writer) (io.WriteCloser, error)) string {
	t.Helper()
	var out bytes.Buffer
	w, err := open(&out)
	fixture.Must(t, err)
	_, err = io.WriteString(w, data)
	fixture.Must(t, err)
	fixture.Must(t, w.Close())
	return out.String()
}

func asGzip(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil }
func asZstd(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w) }
func asXZ(w io.Writer) (io.WriteCloser, error)   { return xz.NewWriter(w) }

// archives returns a tar and a zip of names and contents in turn.
func archives(t testing.TB, files ...string) (string, string) {
	t.Helper()
	var tarred, zipped bytes.Buffer
	tw, zw := tar.NewWriter(&tarred), zip.NewWriter(&zipped)
	for pair := range slices.Chunk(files, 2) {
		fixture.Must(t, tw.WriteHeader(&tar.Header{Name: pair[0], Size: int64(len(pair[1])), Mode: 0o644}))
		member, err := zw.Create(pair[0])
		fixture.Must(t, err)
		_, err = io.WriteString(io.MultiWriter(tw, member), pair[1])
		fixture.Must(t, err)
	}
	fixture.Must(t, tw.Close())
	fixture.Must(t, zw.Close())
	return tarred.String(), zipped.String()
}

type record struct {
	ID   int    `json:"id" parquet:"id"`
	Text string `json:"text" parquet:"text,zstd"`
}

var sampleTexts = []string{
	"café, \"quoted\"; tab\t", "two\r\nlines\nthree", `back\slash {[`, strings.Repeat("long € ", 50000),
}

// sampleFiles returns sampleTexts in each format of records.
func sampleFiles(t testing.TB) map[string]string {
	var records []record
	var lines, columns bytes.Buffer
	rows := [][]string{{"id", "text"}}
	for i, text := range sampleTexts {
		records, rows = append(records, record{i, text}), append(rows, []string{fmt.Sprint(i), text})
		fixture.Must(t, json.NewEncoder(&lines).Encode(records[i]))
	}
	array, err := json.MarshalIndent(records, "", " ")
	fixture.Must(t, err)
	fixture.Must(t, parquet.Write(&columns, records, parquet.MaxRowsPerRowGroup(3)))
	files := map[string]string{
		"a.jsonl": lines.String(), "lines.json": lines.String(), "no-ending": lines.String(),
		"array.json": string(array), "a.parquet": columns.String(),
	}
	for name, comma := range map[string]rune{"a.csv": ',', "semicolons.csv": ';', "a.tsv": '\t'} {
		var table strings.Builder
		w := csv.NewWriter(&table)
		w.Comma = comma
		fixture.Must(t, w.WriteAll(rows))
		files[name] = table.String()
	}
	return files
}

func TestSameDocumentsInEveryFormatPackingAndEncoding(t *testing.T) {
	fixture.Long(t)
	for name, plain := range sampleFiles(t) {
		for encodingName, e := range map[string]encoding.Encoding{
			"utf-8": unicode.UTF8BOM, "none": encoding.Nop, "auto": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
			"":         utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
			"utf-16le": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "cp1252": charmap.Windows1252,
		} {
			data, err := e.NewEncoder().String(plain)
			if name == "a.parquet" {
				data, err = plain, nil
			}
			fixture.Must(t, err)
			if name == "a.parquet" && encodingName != "none" {
				continue
			}
			head, tail := data[:len(data)/3], data[len(data)/3:]
			tarred, zipped := archives(t, "set/"+name, data)
			variants := map[string]string{
				name: data, name + ".gz": packed(t, head, asGzip) + packed(t, "", asGzip) + packed(t, tail, asGzip) +
					"\x00\x00",
			}
			if encodingName == "none" {
				variants[name+".zst"] = "\x50\x2a\x4d\x18\x01\x00\x00\x00!" + packed(t, head, asZstd) +
					packed(t, tail, asZstd)
				variants[name+".xz"] = packed(t, head, asXZ) + packed(t, tail, asXZ)
				variants["a.tgz"], variants["a.zip"], variants["a.zip.gz"] = packed(t, tarred, asGzip), zipped,
					packed(t, zipped, asGzip)
			}
			for file, content := range variants {
				options := Options{Encoding: encodingName}
				if walk.IsArchiveName(file) {
					options.Text = []string{"text"}
				}
				writeFiles(t, file, content)
				if got := readPaths(t, options, file); got.err != nil || !slices.Equal(got.texts, sampleTexts) ||
					got.documents[1][:2] != "1=" || got.notes != "[]" {
					t.Errorf("%s of %s in %q: %v, %.40q, %s", file, name, encodingName, got.err, got.documents,
						got.notes)
				}
			}
		}
	}
}

// Other programs wrote these; testdata/README.md says how.
func TestFilesFromOtherWriters(t *testing.T) {
	for _, name := range []string{"two-streams.jsonl.bz2", "long-31.jsonl.zst", "bgzf.jsonl.gz", "arrow-snappy.parquet",
		"arrow-zstd.parquet"} {
		var want []string
		for i := range 300 {
			if i%7 != 3 {
				want = append(want, fmt.Sprintf("doc-%d=text é %d", i, i%10))
			}
		}
		got := readPaths(t, Options{}, filepath.Join("testdata", name))
		if got.err != nil || !slices.Equal(got.documents, want) ||
			!strings.Contains(got.notes, "43 records whose text is null") {
			t.Errorf("%s: %v, %.60q, %s", name, got.err, got.documents, got.notes)
		}
	}
}

// A cut-off file must never pass for a whole one.
func TestEveryCutIsAnError(t *testing.T) {
	const lines = `{"text":"one"}` + "\n" + `{"text":"two"}` + "\n"
	tarred, zipped := archives(t, "a", "one", "b", "two")
	var columns bytes.Buffer
	fixture.Must(t, parquet.Write(&columns, []record{{1, "one"}}))
	for name, data := range map[string]string{
		"a.gz": packed(t, lines, asGzip), "a.zst": packed(t, lines, asZstd), "a.xz": packed(t, lines, asXZ),
		"a.tar": tarred[:len(tarred)-512],
		"a.tgz": packed(t, tarred, asGzip), "a.zip": zipped, "a.parquet": columns.String(),
		"a.json": `[{"text":"one"}, {"text":"two"}]`, "a.fq": "@r\nACGTAC\n+\nIIIIII",
	} {
		writeFiles(t)
		for size := 7; size < len(data); size += 1 + len(data)/300 {
			fixture.Must(t, os.WriteFile(name, []byte(data[:size]), 0o666))
			if got := readPaths(t, Options{}, name); got.err == nil || !strings.HasPrefix(got.err.Error(), name) {
				t.Fatalf("%s cut at %d of %d gives %q, %v", name, size, len(data), got.documents, got.err)
			}
		}
	}
}

func TestFolders(t *testing.T) {
	inner, _ := archives(t, "x.txt", "X", "._x.txt", walk.MacOSMagic, ".git/HEAD", "ref")
	writeFiles(t, "d/a.txt.gz", packed(t, "A", asGzip), "d/.git/HEAD", "ref", "d/sub/b.md", "B", "d/sub/in.tar", inner,
		"set/README.md", "about", "set/0.jsonl", `{"text":"the first shard"}`, "set/1.json.zst",
		packed(t, `{"text":"second"}`, asZstd),
		"g/one.fa", ">c1\nAC\n>c2\nGT\n", "g/two.fq", "@r\nTT\n+\nII\n", "g/list",
		"\ufeffstrain 1\tone.fa\r\n\ns2  g/two.fq\n")
	for _, c := range []struct {
		options         Options
		path, want, say string
	}{
		{
			Options{}, "d", "d/a.txt.gz=A d/sub/b.md=B d/sub/in.tar/x.txt=X",
			"2 version-control folders or files (first: d/.git); --vcs",
		},
		{
			Options{VCS: true, Include: []string{"HEAD"}}, "d", "d/.git/HEAD=ref d/sub/in.tar/.git/HEAD=ref",
			"no --include matches",
		},
		{Options{Exclude: []string{"sub/"}}, "d", "d/a.txt.gz=A", "--exclude matches (d/sub)"},
		{
			Options{
				Include: []string{"d/sub/*.md", "*.gz"}, Exclude: []string{"**/*.tar"},
			}, "d", "d/a.txt.gz=A d/sub/b.md=B", "",
		},
		{
			Options{Format: "jsonl"}, "set", "set/0.jsonl:1=the first shard set/1.json.zst:1=second",
			"such as a README (set/README.md)",
		},
		{Options{Include: []string{"*.jsonl"}}, "set", `set/0.jsonl={"text":"the first shard"}`, "--format jsonl"},
		{Options{PerFile: true, Exclude: []string{"list"}}, "g", "g/one.fa=AC|GT g/two.fq=TT", ""},
		{Options{FileList: "g/list"}, "", "strain 1=AC|GT s2=TT", ""},
	} {
		got := readPaths(t, c.options, strings.Fields(c.path)...)
		if got.err != nil || strings.Join(got.documents, " ") != c.want || !strings.Contains(got.notes, c.say) {
			t.Errorf("%+v: %v, %q, %s", c.options, got.err, got.documents, got.notes)
		}
	}
}

func TestLimitsAreRefused(t *testing.T) {
	huge, onion := strings.Repeat("A", 1<<20), "text"
	for range MaxLayers + 1 {
		onion = packed(t, onion, asGzip)
	}
	for name, data := range map[string]string{
		"a.txt": huge, "a.jsonl": `{"text":"` + huge, "a.json": `[{"text":"` + huge, "a.csv": "text\n\"" + huge,
		"a.fa":       ">r\n" + strings.Repeat("ACGT\n", 1<<18),
		"deep.jsonl": `{"a":` + strings.Repeat("[", 5000), "deep.json": strings.Repeat("[", 5000),
	} {
		writeFiles(t, name, packed(t, data, asZstd))
		if got := readPaths(t, Options{MaxDocument: 100000}, name); got.err == nil ||
			!strings.Contains(got.err.Error(), "the limit of") {
			t.Errorf("%s gives %v", name, got.err)
		}
	}
	if got := readPaths(t, Options{Stdin: strings.NewReader(onion)}, Stdin); got.err == nil ||
		!strings.Contains(got.err.Error(), "8 layers") {
		t.Errorf("nine layers give %v", got.err)
	}
}
