package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
)

// asFiles writes each document to a file of its own, once, and returns the folder.
func (b *bench) asFiles(name string) (string, error) {
	dir := b.path(name + ".files")
	partial := b.path(name + ".files.partial")
	if _, err := os.Stat(dir); err == nil {
		return dir, nil
	}
	if err := os.MkdirAll(partial, 0o777); err != nil {
		return "", err
	}
	err := b.eachDocument(name, func(number int, document []byte) error {
		return os.WriteFile(filepath.Join(partial, strconv.Itoa(number)), document, 0o666)
	})
	if err != nil {
		return "", err
	}
	return dir, os.Rename(partial, dir)
}

// scan times whole processes for one pattern: the first in the file that has 12 bytes or more.
func (b *bench) scan() error {
	return table("One pattern, whole process (milliseconds)", "collection | rg -lF | docfreq count | speed-up",
		b.among("page", "revision", "prose"), func(name string) (string, error) {
			dir, err := b.asFiles(name)
			if err != nil {
				return "", err
			}
			patterns, err := b.patterns(name)
			if err != nil {
				return "", err
			}
			for len(patterns[0]) < 12 {
				patterns = patterns[1:]
			}
			var seconds [2]float64
			var printed [2][]byte
			for i, command := range [][]string{{"rg", "-lF", dir},
				{b.path("docfreq"), "count", b.path(name + ".idx")}} {
				if seconds[i], err = bestOf(10, b.path("output"), nil, command[0],
					append(command[1:], "-e", string(patterns[0]))...); err != nil {
					return "", err
				}
				if printed[i], err = os.ReadFile(b.path("output")); err != nil {
					return "", err
				}
			}
			if files := bytes.Count(printed[0], []byte("\n")); !bytes.HasPrefix(printed[1],
				fmt.Appendf(nil, "%d\t", files)) {
				return "", fmt.Errorf("rg lists %d files and docfreq answers %q", files, printed[1])
			}
			return fmt.Sprintf("%.1f | %.1f | **%.0fx**", 1000*seconds[0], 1000*seconds[1], seconds[0]/seconds[1]), nil
		})
}
