package input

import (
	"strings"
	"testing"

	"github.com/docfreq/docfreq/internal/platform/option"
)

func TestRecords(t *testing.T) {
	for _, c := range []struct {
		name, data string
		options    Options
		want, note string
	}{
		{
			"dolma.json", `{"id":"1","source":"a","text":"x","metadata":{"text":5}}` + "\n\n" +
				`{"id":"1","source":"b","text":"y"}`, Options{}, "1=x 1=y", "",
		},
		{"pile.jsonl", `{"text":"x","meta":{"pile_set_name":"P"}}`, Options{}, "pile.jsonl:1=x", ""},
		{"pajama.jsonl", `{"url":"u","raw_content":"x"}`, Options{Name: "URL"}, "u=x", ""},
		{"exact.jsonl", `{"Text":"no","body":"x"}`, Options{}, "exact.jsonl:1=x", ""},
		{"case.jsonl", `{"ID":7,"CONTENT":"x"}`, Options{}, "7=x", ""},
		{
			"nested.jsonl", `{"a":{"b":"x","n":"\u00e9"},"l":[{"b":"no"}]}`,
			Options{Text: []string{"a.b"}, Name: "a.n"}, "é=x", "",
		},
		{
			"python.jsonl", `{"s":NaN,"t":-Infinity,"text":"\ud83d\ude00 \ud83d"}` + "\r\n" + `{"text":NaN}`, Options{},
			"python.jsonl:1=😀 \xed\xa0\xbd",
			"not valid UTF-8 (python.jsonl:1, byte 5); name the encoding with --encoding",
		},
		{
			"null.jsonl", `{"text":null}` + "\n\ufeff" + `{"text":"a","text":""}`, Options{}, "null.jsonl:2=",
			"1 record whose text is null (null.jsonl:1)",
		},
		{"strings.json", `["a]", "b\\"]`, Options{}, `strings.json:1=a] strings.json:2=b\`, ""},
		{
			"pretty.json", "{\n \"text\": \"a\"\n}\n{\n \"text\": \"b\"\n}",
			Options{}, "pretty.json:1=a pretty.json:2=b", "",
		},
		{
			"skip.jsonl", "{\"text\":\"a\"\n{\"text\":1}\n{\"text\":\"c\"}",
			Options{SkipBad: true}, "skip.jsonl:3=c", "skipped 2 bad records (first: skip.jsonl:1: ",
		},

		{
			"excel.csv", "\ufeffsep=;\r\nReviews, 2024;;\r\n;;\r\nID; Text ;\r\n1;\"a;\nb\";\r\n;;\r\n2;c,d;;\r\n",
			Options{}, "1=a;\nb 2=c,d", "2 rows above a header",
		},
		{"one.csv", "text\ra, b\r\"c\"\"\"", Options{}, `one.csv:1=a, b one.csv:2=c"`, ""},
		{"bare.tsv", "body\tid\n5\" disk\tx\n\ty\n", Options{}, `x=5" disk y=`, ""},
		{"raw.tsv", "id\ttext\n1\t\"open\n", Options{NoQuotes: true}, `1="open`, ""},
		{"skip.csv", "id,text\n1,a,b\n2,\"c\"d\n3,e\n", Options{SkipBad: true}, "3=e", "skipped 2 bad records"},

		{
			"a.fa", ";note\r\n>s1 about ACGT\r\nac gt\r\n\r\nNN*\r\n>empty\n>\nA",
			Options{}, "s1=acgtNN* empty= a.fa:3=A", "",
		},
		{"sniffed", "\n>s\nMKV\n", Options{}, "s=MKV", ""},
		{"quote.txt", "> a quote\nand more\n", Options{}, "quote.txt=> a quote\nand more\n", ""},
		{
			"reads", "@r1 x\nACGT\n+r1\n@III\n@r2\nAC\nGT\n+\n+I\n@I\n@e\n\n+\n\n@r3\nA\n+\n@",
			Options{}, "r1=ACGT r2=ACGT e= r3=A", "",
		},
		{
			"skip.fa", ">a\nAC\n>b\nAC1\nGG\n>c\nT\n", Options{SkipBad: true, PerFile: true}, "skip.fa=AC|T",
			"skipped 1 bad record",
		},

		{"mac", "a\rb\r", Options{Format: "lines"}, "1=a 2=b", ""},
		{"latin", "caf\xe9", Options{}, "latin=caf\xe9", "(latin, byte 3)"},
		{"latin", "caf\xe9", Options{Encoding: "Latin-1"}, "latin=café", ""},
		{"dos", "caf\x82", Options{Encoding: "cp437"}, "dos=café", ""},
		{"japanese", "\x93\xfa\x96\x7b", Options{Encoding: "shift_jis"}, "japanese=日本", ""},
		{"binary", "\xff\xfe\x01", Options{}, "binary=\xff\xfe\x01", "starts like UTF-16"},
		{"packed", "\x1f\x8b\x08!", Options{NoUnpack: true, Encoding: "none"}, "packed=\x1f\x8b\x08!", ""},
	} {
		writeFiles(t, c.name, c.data)
		got := readPaths(t, c.options, c.name)
		if got.err != nil || strings.Join(got.documents, " ") != c.want || !strings.Contains(got.notes, c.note) ||
			c.note == "" && got.notes != "[]" {
			t.Errorf("%s: %v, %q, %s", c.name, got.err, got.documents, got.notes)
		}
	}
}

func TestBadInputNamesThePlaceAndTheMend(t *testing.T) {
	for _, c := range []struct {
		name, data string
		options    Options
		want       string
	}{
		{
			"a.jsonl", `{"id":1,"review":{"stars":2}}`, Options{},
			`a.jsonl:1: no field "text" (found: id, review, review.stars); choose one with --text`,
		},
		{"a.jsonl", `{"text":"a"}` + "\n" + `{"body":"b"}`, Options{}, `a.jsonl:2: no field "text" (found: body)`},
		{
			"a.jsonl", `{"text":"a"}`, Options{Name: "url"},
			`a.jsonl:1: no field "url" (found: text); choose one with --name`,
		},
		{"a.jsonl", `{"text":[1]}`, Options{}, `a.jsonl:1: the field "text" holds a number, not text`},
		{"a.jsonl", "\n{'text':'a'}", Options{}, "a.jsonl:2: bad JSON at byte 2"},
		{"a.jsonl", `{"text":"\q"}`, Options{}, "a.jsonl:1: bad JSON at byte 10"},
		{
			"a.jsonl", "{\x00\"\x00t\x00", Options{},
			"a.jsonl: it looks like UTF-16 without a byte-order mark; say so with --encoding utf-16le",
		},
		{"a.json", "[\n\"a\"\n\"b\"]", Options{}, "a.json:3: the JSON array lacks a comma"},
		{"a.csv", "Title\nid;review\n1;a\n", Options{}, `a.csv:2: no field "text" (found: id, review)`},
		{"a.csv", "id,text\n1,\"a\nb\"\n2,c,d\n", Options{}, "a.csv:4: the row has 3 fields and the header 2"},
		{"a.csv", "text,id\na,1\nb", Options{}, "a.csv:3: the row has 1 fields"},
		{
			"a.tsv", "id\ttext\n1\t\"a\n2\tb\n", Options{},
			"a.tsv:2: a quoted field is never closed; mend it, or take quotes as text with --no-quotes",
		},
		{"a.fa", "ACGT\n", Options{}, "a.fa:1: text comes before the first header"},
		{"a.fa", ">a\nAC>b\n", Options{}, `a.fa:2: ">" in column 3`},
		{"a.fa", ">a\rAC\r\n", Options{}, "a.fa:1: the line holds a carriage return"},
		{"a.fq", "@a\nAC\n+\nIII\n", Options{}, "a.fq:4: the quality of a is not as long"},
		{"a.txt", "words", Options{PerFile: true}, "a.txt: it does not look like FASTA"},
		{
			"a.txt", "words", Options{Format: "lines", Text: []string{"x"}},
			"a.txt: it is read as lines, which has no fields",
		},
		{"a.txt", "ok\n\x81 ", Options{Encoding: "shift_jis"}, "a.txt:2: the text is not valid shift_jis"},
		{"a.txt", "", Options{Encoding: "klingon"}, `unknown encoding "klingon"`},
		{"a.txt", "", Options{Include: []string{"[a"}}, `bad glob "[a"`},
	} {
		writeFiles(t, c.name, c.data)
		if got := readPaths(t, c.options, c.name); got.err == nil ||
			!strings.HasPrefix(option.Command.Message(got.err), c.want) {
			t.Errorf("%q: got %v, want %s", c.data, got.err, c.want)
		}
	}
}
