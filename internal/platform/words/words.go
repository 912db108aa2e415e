// Package words reads and writes the small phrases that users meet: counts, sizes, conditions and shell words.
package words

import (
	"github.com/dustin/go-humanize"
)

// Bytes returns a size such as "1.5 MB".
func Bytes(size int64) string { return humanize.Bytes(uint64(size)) }

// Plural returns a count with its noun, such as "1,024 files".
func Plural[N int | int64](count N, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return humanize.Comma(int64(count)) + " " + noun
}

// CommitDate is the layout of ISO 8601 with a zone that is always a number.
const CommitDate = "2006-01-02T15:04:05-07:00"
