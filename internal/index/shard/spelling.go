package shard

import (
	"bytes"

	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// In nucleotides, T and U are one base. A shard that has only one of the two keeps it, and patterns
// are respelled for it. A shard that was given both is indexed with T alone, and the section "uracil"
// has the positions where the letter that was read changes:
//
//	read:     A T T G U A U $ C T
//	changes:          4         9

// A Spelling says which letters a shard's index has for thymine and uracil.
type Spelling int

// The spellings.
const (
	WithT Spelling = iota // or with neither
	WithU
	// WithBoth is that of proteins, and of nucleotides that were indexed before T and U were one.
	WithBoth
)

// Spelling tells which of T and U the index holds.
func (shard *Shard) Spelling() Spelling {
	if known := shard.spelling.Load(); known > 0 {
		return Spelling(known - 1)
	}
	spelling := WithT
	if counts := shard.Text.Frequencies("TU"); counts[1] > 0 && counts[0] > 0 {
		spelling = WithBoth
	} else if counts[1] > 0 {
		spelling = WithU
	}
	shard.spelling.Store(int32(spelling) + 1)
	return spelling
}

// Letters counts the letters and the gaps in the index.
func (shard *Shard) Letters() *fold.Letters {
	const wanted = "ABCDEFGHIJKLMNOPQRSTUVWXYZ-."
	letters := new(fold.Letters)
	for i, count := range shard.Text.Frequencies(wanted) {
		letters[wanted[i]] = count
	}
	return letters
}

// UnifySpelling turns each U of a draft of nucleotides into T, if it has both.
func (d *Draft) UnifySpelling() {
	if bytes.IndexByte(d.Text, 'U') < 0 || bytes.IndexByte(d.Text, 'T') < 0 {
		return
	}
	current := byte('T')
	for position, b := range d.Text {
		if b != 'T' && b != 'U' {
			continue
		}
		if b != current {
			d.uracil, current = append(d.uracil, uint32(position)), b
		}
		d.Text[position] = 'T'
	}
}

func (d *Draft) saveSpelling(s section.Set) {
	if len(d.uracil) > 0 {
		bitvec.SavePositions(s.Sub("uracil"), len(d.Text), d.uracil)
	}
}

func openSpelling(s section.Set) *bitvec.Positions {
	if s.Sub("uracil").Size() == 0 {
		return nil
	}
	return bitvec.OpenPositions(s.Sub("uracil"))
}

// restoreSpelling puts U back into some extracted text. It lies between each odd change and the next.
func (shard *Shard) restoreSpelling(text []byte, from int) {
	changes := shard.uracil
	if changes == nil {
		return
	}
	for k := changes.Rank(from) &^ 1; k < changes.Len() && changes.Select(k) < from+len(text); k += 2 {
		lo, hi := max(0, changes.Select(k)-from), len(text)
		if k+1 < changes.Len() {
			hi = min(hi, max(lo, changes.Select(k+1)-from))
		}
		fold.Respell(text[lo:hi], 'T', 'U')
	}
}

// IsUnified reports whether the shard with some sections holds as T what was given as U.
func IsUnified(s section.Set) bool { return s.Sub("uracil").Size() > 0 }
