package csa

import (
	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// An Encoding is a way to store the BWT. Each is one file, and one row of Encodings.
type Encoding struct {
	Name string // also that of its sections
	id   int    // as stored

	// direction is that of a walk through the text: right for Psi, or left for LF.
	direction int
	// movesRuns says that one step can move all the rows of a run, which pays in repetitive text.
	movesRuns bool
	// plan lays out a BWT. It may return nil once the result would take more than limit bytes.
	plan func(job *work.Job, sorted *suffix.Sorted, limit int) (draft, error)
	open func(s section.Set, rows int) bwt
}

const left, right = -1, 1

// Encodings lists the encodings, the fastest first.
var Encodings = []*Encoding{Quads, Runs}

// A draft is an encoding that knows its size, and is not yet stored.
type draft interface {
	size() int
	// save stores the encoding, and with walks also what only its mover needs.
	save(job *work.Job, s section.Set, walks bool) error
}

// A bwt is an open encoding. It gets a whole batch at each call, so the interface costs nothing.
type bwt interface {
	// Step takes the first count ranges one step of a backward search.
	Step(r *kernel.Ranges, count int, s *kernel.Scratch)
	// mover returns what walks through the text. Unless that was stored, it is worked out now.
	mover(s section.Set, stored bool) mover
}

// A mover takes up to walkers rows one step through the text. For each it also tells how many
// rows from there on stay side by side.
type mover interface{ Move(rows, together []uint32) }

// chooseEncoding returns the smallest of some encodings. A slower one must save a tenth to win.
func chooseEncoding(job *work.Job, sorted *suffix.Sorted, among []*Encoding) (*Encoding, draft, error) {
	var best *Encoding
	var bestDraft draft
	limit := 1 << 62
	for _, encoding := range among {
		planned, err := encoding.plan(job, sorted, limit)
		if err != nil {
			return nil, nil, err
		}
		if planned != nil && planned.size() <= limit {
			best, bestDraft = encoding, planned
			limit = planned.size() / 10 * 9
		}
	}
	return best, bestDraft, nil
}
