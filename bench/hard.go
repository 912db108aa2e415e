package main

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"slices"
)

// hard builds texts that make a sort by buckets go deep, beside as many bytes of prose. Each is three documents, or
// thousands of equal ones.
func (b *bench) hard() error {
	const third = 13_000_000
	if err := b.layOut("prose"); err != nil {
		return err
	}
	prose, err := os.ReadFile(b.path("prose.docs"))
	if err != nil {
		return err
	}
	fibonacci, shorter := []byte("ab"), []byte("a")
	for len(fibonacci) < third {
		fibonacci, shorter = slices.Concat(fibonacci, shorter), fibonacci
	}
	thrice := func(unit []byte) []byte {
		text := bytes.Repeat(unit, third/len(unit)+1)[:third]
		return slices.Concat(text, []byte("\x00"), text[1:], []byte("z\x00"), text[2:], []byte("!\x00"))
	}
	page := bytes.ReplaceAll(prose[:8000], []byte{0}, []byte(" "))
	names := []string{
		"prose", "one byte", "a period of 2", "of 7", "of 50", "a Fibonacci word", "4,875 equal documents",
	}
	texts := [][]byte{
		prose[:3*third], thrice([]byte("a")), thrice([]byte("ab")), thrice([]byte("abcdefg")), thrice(page[500:550]),
		thrice(fibonacci), bytes.Repeat(append(page, 0), 3*third/len(page)),
	}
	// They are all written first, as this process's own memory would count towards each build's peak.
	for i, text := range texts {
		if err := os.WriteFile(b.path(fmt.Sprintf("hard%d.docs", i)), text, 0o666); err != nil {
			return err
		}
	}
	var ordinary float64
	return table("Hard text of 39 MB", "text | seconds | times prose's | bytes a byte", names,
		func(title string) (string, error) {
			name := fmt.Sprint("hard", slices.Index(names, title))
			built, err := b.buildIndex(name)
			ordinary = cmp.Or(ordinary, built.seconds)
			return fmt.Sprintf("%.1f | **%.1f** | %.1f", built.seconds, built.seconds/ordinary,
				built.peakBytes/b.size(name)), err
		})
}
