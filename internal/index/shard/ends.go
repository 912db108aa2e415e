package shard

import (
	"sync"

	"github.com/docfreq/docfreq/internal/index/csa"
)

// partEnds keeps the ends of all parts, as every pattern of a search in circles needs the same ones.
type partEnds struct {
	mu     sync.Mutex
	width  int
	pieces []csa.Piece
}

// Ends returns two pieces for each part: at least its first and its last width bytes, or all that it has.
func (s *Shard) Ends(width int) []csa.Piece {
	e := &s.ends
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.width >= width {
		return e.pieces
	}
	width = max(width, 2*e.width) // Patterns of rising lengths must not each extract again.
	pieces := make([]csa.Piece, 0, 2*s.Text.Parts)
	for part := range s.Text.Parts {
		start, end := s.Text.Bounds(part)
		size := min(width, end-start)
		pieces = append(pieces, csa.Piece{From: start, Out: make([]byte, size)},
			csa.Piece{From: end - size, Out: make([]byte, size)})
	}
	s.Text.ExtractAll(pieces)
	e.width, e.pieces = width, pieces
	return pieces
}
