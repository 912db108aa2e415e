package main

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"time"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/store"
)

// cold measures indexes that are not in the file cache. Only kernel's is larger than its batch reads.
func (b *bench) cold() error {
	if err := b.layOut("kernel"); err != nil {
		return err
	}
	if !store.IsIndex(b.path("kernel.idx")) {
		if _, err := b.buildIndex("kernel"); err != nil {
			return err
		}
	}
	const columns = "collection | index, MB | one pattern: MB read | ms | 1,000 patterns: one by one, ms | in a " +
		"batch, ms | speed-up"
	return table("A cold index", columns, append(b.among("prose", "swissprot"), "kernel"),
		func(name string) (string, error) {
			dir := b.path(name + ".idx")
			patterns, err := b.patterns(name)
			if err != nil {
				return "", err
			}
			patterns = patterns[:1000]
			single := b.docfreq("count", dir, "-e", string(patterns[0]))
			// A first run brings the program itself into memory, so that only the index is read below.
			_, err = b.timed(single)
			if err = cmp.Or(err, evict(dir)); err != nil {
				return "", err
			}
			one, err := b.timed(single)
			if err = cmp.Or(err, evict(dir)); err != nil {
				return "", err
			}
			singly, size, err := askOneByOne(dir, patterns)
			err = cmp.Or(err, evict(dir),
				os.WriteFile(b.path("cold.patterns"), bytes.Join(patterns, []byte("\n")), 0o666))
			if err != nil {
				return "", err
			}
			batch, err := b.timed(b.docfreq("count", dir, "--pattern-format", "lines", "-f", "cold.patterns"))
			return fmt.Sprintf("%.0f | **%.2f** | %.0f | %.0f | %.0f | **%.1fx**", float64(size)/1e6, one.diskBytes/1e6,
				1000*one.seconds, 1000*singly, 1000*batch.seconds, singly/batch.seconds), err
		})
}

// askOneByOne calls the library, so that no start of a process counts against it.
func askOneByOne(dir string, patterns [][]byte) (seconds float64, size int64, err error) {
	start := time.Now()
	index, err := docfreq.Open(dir)
	if err != nil {
		return 0, 0, err
	}
	defer index.Close()
	for i := 0; err == nil && i < len(patterns); i++ {
		_, err = index.Count(patterns[i])
	}
	return time.Since(start).Seconds(), index.Info().IndexBytes, err
}
