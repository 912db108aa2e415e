package csa

import (
	"slices"

	"github.com/docfreq/docfreq/internal/index/kernel"
)

// An alignment says how a string fits the end of a pattern. Bit i of its word d is set if at most d edits turn the
// pattern's last i places into the string. These are the states of Wu and Manber's automaton.
type alignment [4]uint64

// prepend returns the alignment with one more byte in front. Fits has the bits of the places that have that byte.
func (a *alignment) prepend(fits uint64, most int) (next alignment) {
	next[0] = a[0] << 1 & fits
	for d := 1; d <= most; d++ {
		matched, inserted, substituted, deleted := a[d]<<1&fits, a[d-1], a[d-1]<<1, next[d-1]<<1
		next[d] = matched | inserted | substituted | deleted
	}
	return next
}

type editedBranch struct {
	rows kernel.Match
	alignment
}

// FindEdited is FindAny for the strings that at most three edits make of up to 63 places. A branch ends as soon as
// it matches, so each place in the text where a match ends has one row.
func (x *Index) FindEdited(s *Searcher, places []ByteSet, most, limit int) (matches []kernel.Match, ok bool) {
	live := []editedBranch{{kernel.Match{Hi: uint32(x.Rows)}, alignment{1, 3, 7, 15}}}
	var next, tried []editedBranch
	var fits [256]uint64
	for _, b := range x.alphabet() {
		for i := range places {
			if places[i].Has(b) {
				fits[b] |= 1 << (len(places) - i)
			}
		}
	}
	whole := uint64(1) << len(places)
	for len(live) > 0 {
		for _, b := range x.alphabet() {
			tried = tried[:0]
			for i := range live {
				if longer := live[i].prepend(fits[b], most); longer[most] != 0 {
					tried = append(tried, editedBranch{live[i].rows, longer})
				}
			}
			x.stepAll(s, tried, b, func(branch *editedBranch) {
				if branch.alignment[most]&whole != 0 {
					matches = append(matches, branch.rows)
				} else {
					next = append(next, *branch)
				}
			})
		}
		if limit -= len(next); limit < 0 {
			return nil, false
		}
		live, next = next, live[:0]
	}
	return matches, true
}

// stepAll puts a byte before some branches, and passes on those that still have rows.
func (x *Index) stepAll(s *Searcher, branches []editedBranch, b byte, use func(*editedBranch)) {
	r := &s.batch.Ranges
	for batch := range slices.Chunk(branches, kernel.Lanes) {
		for i := range batch {
			r.Lo[i], r.Hi[i], r.Symbol[i] = batch[i].rows.Lo, batch[i].rows.Hi, uint32(b)
		}
		x.bwt.Step(r, len(batch), &s.scratch)
		for i := range batch {
			if r.Lo[i] < r.Hi[i] {
				batch[i].rows = kernel.Match{Lo: r.Lo[i], Hi: r.Hi[i], Length: batch[i].rows.Length + 1}
				use(&batch[i])
			}
		}
	}
}
