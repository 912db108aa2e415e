package decode

import (
	"bufio"
	"bytes"
	"io"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func FuzzUTF16(f *testing.F) {
	f.Add([]byte("a\x00\x3d\xd8\x00\xde"))
	f.Fuzz(func(t *testing.T, data []byte) {
		d, err := New("utf-16le")
		fixture.Must(t, err)
		got, err := io.ReadAll(d.Stream(bufio.NewReader(iotest.OneByteReader(bytes.NewReader(append([]byte("x\x00"),
			data...))))))
		var again []byte
		for _, unit := range utf16.Encode([]rune(string(got)))[1:] {
			again = append(again, byte(unit), byte(unit>>8))
		}
		if !bytes.HasPrefix(data, again) || (err == nil) != (len(again) == len(data)) {
			t.Fatalf("%q is read as %q, %v", data, got, err)
		}
	})
}
