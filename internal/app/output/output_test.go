package output

import (
	"encoding/json"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
)

func FuzzTextStaysText(f *testing.F) {
	for _, seed := range []string{"plain", "a\tb\nc\rd\\e", "\x1b[2J\u009b\u202e\x7f", "\xff\xfe\"",
		strings.Repeat("long ", 9) + "\\", "0123456789\t"} {
		f.Add(seed)
	}
	piped := strings.NewReplacer("\t", `\t`, "\n", `\n`, "\r", `\r`, `\`, `\\`)
	f.Fuzz(func(t *testing.T, text string) {
		if got := string(AppendPiped(nil, []byte(text))); got != piped.Replace(text) {
			t.Errorf("%q is piped as %q", text, got)
		}
		for _, shown := range []string{string(AppendVisible(nil, []byte(text))), Line(text)} {
			if !utf8.ValidString(shown) || strings.ContainsFunc(shown, unicode.IsControl) {
				t.Errorf("%q reaches a terminal as %q", text, shown)
			}
		}
		var object struct {
			Text  string
			Bytes []byte `json:"text_base64"`
		}
		err := json.Unmarshal(append(AppendJSON([]byte("{"), "text", []byte(text)), '}'), &object)
		if !utf8.ValidString(text) {
			object.Text = string(object.Bytes)
		}
		if err != nil || object.Text != text {
			t.Errorf("%q comes back from JSON as %q, %v", text, object.Text, err)
		}
	})
}

func TestStyles(t *testing.T) {
	for style, want := range map[Style]string{
		Piped:    "7\t1234567\ta\\tb\n",
		Terminal: "some       many  text\n   7  1,234,567  a\\tb\n",
		JSON:     `{"some":7,"many":1234567,"text":"a\tb"}` + "\n",
	} {
		table := Table{Style: style, Columns: []Column{Numbers("some", 9), Numbers("many", 2000000), {Name: "text"}}}
		table.Header()
		table.IntsAndText(7, 1234567, []byte("a\tb"))
		if string(table.Buffer) != want {
			t.Errorf("got %q, want %q", table.Buffer, want)
		}
	}
}
