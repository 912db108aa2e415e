package build

import (
	"bytes"

	"github.com/docfreq/docfreq/internal/platform/work"
)

// An appetite estimates the memory that some kinds of text take beyond the usual.
type appetite struct {
	documents int
	letters   int // the different bytes in some of those
	seen      [256]bool
}

// of returns the further bytes for a document.
func (a *appetite) of(texts [][]byte) (total int) {
	// The sweep keeps a row for each different byte of each document.
	const rowBytes, sampleEvery, sampleBytes = 5, 64, 1 << 12
	if a.documents%sampleEvery == 0 {
		for _, b := range texts[0][:min(len(texts[0]), sampleBytes)] {
			a.letters += work.Bit(!a.seen[b])
			a.seen[b] = true
		}
	}
	a.documents++
	length := 0
	for _, text := range texts {
		length += len(text)
		total += periodicBytes(text)
	}
	return total + rowBytes*min(length, a.letters)
}

// periodicBytes estimates what runs of a short period take, such as indents or a file of zeros. It looks at one place
// in each stride of the text. Each period of a run adds:
//
//   - a row to one bucket of the sort, which must fit a window;
//   - an anchor, if the run is longer than the anchors lie apart;
//   - if the run is very long, a node to the sweep's record and to its stacks.
func periodicBytes(text []byte) (total int) {
	const stride, short, window, long = 1 << 12, 12, 64, 1 << 16
	const row, anchor, logged, onPath = 10, 8, 6, 20
	periodAt := func(at, width int) int {
		if at+2*width > len(text) {
			return 0
		}
		return 1 + bytes.Index(text[at+1:at+2*width], text[at:at+width])
	}
	for from, run := 0, 0; from < len(text); from += stride {
		length := min(stride, len(text)-from)
		at := from + max(0, length/2-window)
		if period := periodAt(at, short); period > 0 {
			total += length * row / period
		}
		period := periodAt(at, window)
		if period == 0 {
			run = 0
			continue
		}
		run += length
		total += length * anchor / period
		if run > long {
			// Each different byte of the period has a stack of its own.
			total += length*logged/period + length*onPath
		}
	}
	return total
}
