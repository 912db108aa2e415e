package dedup

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/snippet"
)

// A Cutter is the third pass. It gives the cuts of one part after another, in the order of the text.
type Cutter struct {
	*Text
	found  []*Runs
	memory int64
	err    error

	runs   []run // sorted, from the next on
	memo   []run
	loaded int64 // All runs that start before this have been read.

	echoes *bufio.Reader
	share  int  // that the echoes come from
	echo   Echo // the first that does not end before the latest run
	buffer []byte
}

// NewCutter takes what all tasks of the second pass have found.
func (t *Text) NewCutter(found []*Runs, memory int64) *Cutter {
	return &Cutter{Text: t, found: found, memory: memory, share: -1, echo: Echo{First: -1, Last: -1, Period: 1}}
}

// load reads the next runs: those of one bucket, or of a slice of it if it is too large.
func (c *Cutter) load() {
	bucket, count := c.loaded/c.stretch(), 0
	for _, runs := range c.found {
		count += runs.Count(int(bucket))
	}
	pieces := int64(count)*8/max(c.memory/8, 1<<6) + 1
	from, end := c.loaded, min((bucket+1)*c.stretch(), c.loaded+c.stretch()/pieces+1)
	c.runs = c.memo[:0]
	for _, runs := range c.found {
		c.err = cmp.Or(c.err, runs.Each(int(bucket), func(found []run) {
			for _, r := range found {
				if start := int64(r >> 8); from <= start && start < end {
					c.runs = append(c.runs, r)
				}
			}
		}))
	}
	c.memo, c.loaded = c.runs, end
	slices.Sort(c.runs)
}

// Next appends the cuts of the part that lies from start to end in the text, by their offsets in it.
func (c *Cutter) Next(cuts [][2]int, start, end int64) ([][2]int, error) {
	var from, to int64 // the cut at hand
	finish := func() {
		if from < to {
			from, to = c.border(from, start, end, true), c.border(to, start, end, false)
		}
		if from < to {
			cuts = append(cuts, [2]int{int(from - start), int(to - start)})
		}
	}
	for {
		for len(c.runs) == 0 && c.loaded < end {
			c.load()
		}
		if len(c.runs) == 0 || int64(c.runs[0]>>8) >= end {
			finish()
			return cuts, c.err
		}
		first := int64(c.runs[0] >> 8)
		last := c.lastEcho(first, first+int64(uint8(c.runs[0]))-1)
		c.runs = c.runs[1:]
		if first > to || from == to {
			finish()
			from, to = first, first
		}
		to = max(to, last+int64(c.Bytes))
	}
}

// lastEcho returns the last window that is cut because those from first through last are. A period is shorter than a
// window, so all between are covered.
func (c *Cutter) lastEcho(first, last int64) int64 {
	for c.echo.Last < first {
		c.nextEcho()
	}
	if first < c.echo.First {
		return last
	}
	// The echo's last window equals one of its first period. The nearest at or before that one reaches furthest.
	twin := c.echo.First + (c.echo.Last-c.echo.First)%c.echo.Period
	if first <= twin {
		return c.echo.Last - max(0, twin-last)
	}
	return c.echo.Last - (twin + c.echo.Period - last)
}

func (c *Cutter) nextEcho() {
	var next [1]Echo
	for {
		if c.echoes != nil {
			_, err := io.ReadFull(c.echoes, raw.Bytes(next[:]))
			if err == nil {
				c.echo = Echo{c.starts[c.share] + next[0].First, c.starts[c.share] + next[0].Last, next[0].Period}
				return
			} else if !errors.Is(err, io.EOF) {
				c.err = err
			}
		}
		c.share++
		if c.share == len(c.shares) {
			c.echo = Echo{math.MaxInt64, math.MaxInt64, 1}
			return
		}
		c.echoes = c.shares[c.share].Echoes.Reader(0, c.shares[c.share].Echoes.Size)
	}
}

// border moves a place of a part out of the character that it splits, onwards or back.
func (c *Cutter) border(at, start, end int64, onwards bool) int64 {
	if at == start || at == end {
		return at
	}
	lo, hi := max(start, at-utf8.UTFMax), min(end, at+utf8.UTFMax)
	text, err := c.View(lo, int(hi-lo), &c.buffer)
	c.err = cmp.Or(c.err, err)
	before, after := snippet.Borders(text, int(at-lo))
	if onwards {
		return lo + int64(after)
	}
	return lo + int64(before)
}

// Err returns the first failure to read the text.
func (c *Cutter) Err() error { return c.err }

// IsBlank reports whether the text from start to end is all ASCII white space.
func (c *Cutter) IsBlank(start, end int64) bool {
	for size := int64(16); start < end; start, size = start+size, min(2*size, 1<<16) {
		text, err := c.View(start, int(min(size, end-start)), &c.buffer)
		c.err = cmp.Or(c.err, err)
		if len(bytes.TrimLeft(text, " \t\n\v\f\r")) > 0 {
			return false
		}
	}
	return true
}
