package input

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func readText(t *testing.T, options Options, data string) result {
	options.Stdin, options.MaxDocument = strings.NewReader(data), 1<<20
	return readPaths(t, options, Stdin)
}

// Whatever the bytes and the format, reading ends, and an error names the file.
func FuzzAnyInput(f *testing.F) {
	tarred, zipped := archives(f, "a.csv", "text\nx")
	for i, seed := range []string{`{"text":"a"}`, `[{"text":"a"},"b"]`, "id;text\n1;\"a\"\n", ">a\nAC\n",
		"@a\nAC\n+\nII\n", "\xff\xfea\x00", genbankSample, emblSample,
		warcOf("response", "u", "HTTP/1.1 200 OK\r\n\r\nx"), `{"d":[{"text":["a"]}]}`,
		tarred, zipped, packed(f, "a\nb", asGzip)} {
		f.Add(seed, uint8(i), i%2 == 0)
	}
	f.Fuzz(func(t *testing.T, data string, choice uint8, skip bool) {
		names := append(format.Names(), "")
		got := readText(t, Options{Format: names[int(choice)%len(names)], SkipBad: skip}, data)
		if got.err != nil && !strings.HasPrefix(got.err.Error(), "stdin") {
			t.Fatal(got.err)
		}
	})
}

// Sequences come back from FASTA and FASTQ, however their lines are wrapped and ended.
func FuzzSequences(f *testing.F) {
	f.Add([]byte("first\x00\x00second one"), uint8(3), true)
	f.Fuzz(func(t *testing.T, data []byte, width uint8, crlf bool) {
		var want []string
		var fasta, fastq, end string
		end = "\n"
		if crlf {
			end = "\r\n"
		}
		wrap := func(letters []byte, alphabet string) (text string) {
			for line := range slices.Chunk(letters, 1+int(width)) {
				for _, b := range line {
					text += string(alphabet[int(b)%len(alphabet)])
				}
				text += end
			}
			return text
		}
		for i, letters := range bytes.Split(data[:min(len(data), 2000)], []byte{0}) {
			bases := wrap(letters, "ACGTn")
			want = append(want, fmt.Sprintf("s%d=%s", i, strings.ReplaceAll(bases, end, "")))
			fasta += fmt.Sprintf(">s%d about%s%s", i, end, bases)
			fastq += fmt.Sprintf("@s%d%s%s+%s%s", i, end, bases, end, wrap(letters, "@+>I"))
		}
		for format, text := range map[string]string{"fasta": fasta, "fastq": fastq} {
			if got := readText(t, Options{Format: format}, strings.TrimSuffix(text, end)); !slices.Equal(got.documents,
				want) {
				t.Fatalf("%q gives %q, %v", text, got.documents, got.err)
			}
		}
	})
}

// Any patterns come back from a file with escapes, in whatever pieces it arrives.
func FuzzPatterns(f *testing.F) {
	f.Add([]byte("one|t\\w\ro\n||\xff"))
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = Unescape(slices.Clone(data))
		want, file := bytes.FieldsFunc(data, func(r rune) bool { return r == '|' }), "\ufeff"
		for _, pattern := range want {
			for _, b := range pattern {
				file += fmt.Sprintf(`\x%02x`, b)
			}
			file += "\r\n\n"
		}
		options := Options{Stdin: iotest.HalfReader(strings.NewReader(strings.TrimSpace(file)))}
		reader, err := OpenPatterns(t.Context(), Stdin, options, true)
		fixture.Must(t, err)
		defer reader.Close()
		var got [][]byte
		for err == nil {
			var chunk Chunk
			if chunk, err = reader.Next(make([]byte, 7)); err == nil {
				got, _, err = chunk.Split(got, nil)
			}
		}
		if !errors.Is(err, io.EOF) || !slices.EqualFunc(got, want, bytes.Equal) {
			t.Fatalf("got %q, %v", got, err)
		}
	})
}

func FuzzFileList(f *testing.F) {
	f.Add("id fuzz_test.go\r\n")
	list := filepath.Join(f.TempDir(), "list")
	f.Fuzz(func(t *testing.T, data string) {
		fixture.Must(t, os.WriteFile(list, []byte(data), 0o666))
		if _, err := Open(t.Context(), nil, Options{FileList: list}); err != nil &&
			!strings.HasPrefix(err.Error(), list+":") {
			t.Fatal(err)
		}
	})
}

// The parser accepts what encoding/json does, and reads the same text.
func FuzzJSON(f *testing.F) {
	f.Add(`{"a":[1e5,{"b":null}],"te\u0078t":"x\n\ud83d\ude00\"\\"}`)
	f.Fuzz(func(t *testing.T, data string) {
		var object map[string]any
		if json.Unmarshal([]byte(data), &object) != nil || len(data) > format.MaxNesting/2 {
			return
		}
		got := readText(t, Options{Format: "json", Encoding: "none"}, `[{"text":"","a":`+data+"}]")
		fixture.Must(t, got.err)
		if want, ok := object["text"].(string); ok && !strings.ContainsRune(want, utf8.RuneError) {
			if got := readText(t, Options{Format: "json", Encoding: "none"},
				"["+data+",\n"+data+"]"); !slices.Equal(got.texts, []string{want, want}) {
				t.Fatalf("got %q, %v", got.texts, got.err)
			}
		}
	})
}
