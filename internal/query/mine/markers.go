package mine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query"
	"github.com/docfreq/docfreq/internal/query/match"
)

// Marking says which windows mark a group. The root package documents its fields.
type Marking struct {
	Groups
	Length            int
	MinShare          float64
	MaxAgainst        int64
	Margin, MinLength int
	Progress          func(fraction float64) // may be nil
}

// A Marker is a longest stretch of a part in which every window marks the group.
type Marker struct {
	Part       int
	PartName   string
	Start, End int64
	Text       []byte
}

// A markerSearch asks an index about each window of one document, so its memory is that document's.
//
// Counting rules out most windows. The others need their documents listed, but only where those change.
type markerSearch struct {
	Marking
	ctx          context.Context
	canTurnRound bool
	x            *index.Index
	sides        map[int64]uint8
	least, most  int64 // of a marking window's documents in the group, and in all
}

// Markers passes use the markers in the first document of the group, in order, until that returns false.
func Markers(ctx context.Context, x *index.Index, m Marking, use func(Marker) bool) (err error) {
	if len(m.Group) == 0 || m.Length < 1 || !(m.MinShare > 0 && m.MinShare <= 1) || m.MaxAgainst < 0 {
		return errors.New("markers need a group, a length of at least 1, and a share above 0 and at most 1")
	}
	if m.Margin < 0 || m.Margin > match.MaxMismatches || m.Margin >= m.Length {
		return fmt.Errorf("the margin must be from 0 to %d, and under a window's length", match.MaxMismatches)
	}
	if x.Fold&fold.Words != 0 {
		return errors.New("markers are windows of bytes, which an index of folded words cannot be asked for; " +
			"build it without")
	}
	s := &markerSearch{Marking: m, ctx: ctx, x: x}
	if s.sides, err = m.Sides(x); err != nil {
		return err
	}
	if s.canTurnRound, err = canTurnRound(x, m.Length); err != nil {
		return err
	}
	size := int64(0)
	for _, side := range s.sides {
		size += int64(1 - side)
	}
	const rounding = 1e-9
	s.least, s.most = int64(math.Ceil(m.MinShare*float64(size)-rounding)), size+m.MaxAgainst
	if m.Against != nil { // The documents of neither group may hold anything.
		s.most += x.Documents - int64(len(s.sides))
	}
	unknown, err := unknownLetters(x)
	if err != nil {
		return err
	}
	_, parts, err := x.Describe(m.Group[0])
	total, done := int64(1), int64(0)
	for _, part := range parts {
		total += part.Length
	}
	for k, part := range parts {
		text, err := x.Extract(ctx, m.Group[0], k, 0, part.Length)
		if err != nil {
			return err
		}
		marks, err := s.markWindows(text, func(at int) {
			if m.Progress != nil {
				m.Progress(float64(done+int64(at)) / float64(total))
			}
		})
		if err != nil {
			return err
		}
		unmarkUnknown(marks, text, m.Length, unknown)
		done += part.Length
		for lo, hi := 0, 0; lo < len(marks); lo = hi {
			for hi < len(marks) && marks[hi] == marks[lo] {
				hi++
			}
			end := hi - 1 + m.Length
			if marks[lo] && end-lo >= m.MinLength && !use(Marker{k, part.Name, int64(lo), int64(end), text[lo:end]}) {
				return nil
			}
		}
	}
	return err
}

// rareCore is the least that windows in a row must share to be judged together. Less would be near something by chance.
const rareCore = 25

func (s *markerSearch) markWindows(text []byte, report func(at int)) ([]bool, error) {
	const round = 256 * shard.Batch
	marks := make([]bool, max(0, len(text)-s.Length+1))
	for start := 0; start < len(marks); start += round {
		report(start)
		err := work.Share(s.ctx, (min(round, len(marks)-start)+shard.Batch-1)/shard.Batch, func(task int) error {
			lo := start + task*shard.Batch
			own := marks[lo:min(len(marks), lo+shard.Batch)]
			return s.markBatch(text[lo:], own)
		})
		if err != nil {
			return nil, err
		}
	}
	return marks, nil
}

func (s *markerSearch) markBatch(text []byte, marks []bool) error {
	joined := func(lo, hi int) []byte { return text[lo : hi-1+s.Length] }
	documents, err := s.countWindows(text, len(marks))
	if err != nil {
		return err
	}
	follows, err := query.LinkWindows(documents, joined, s.count)
	if err != nil {
		return err
	}
	var places []int
	var listed [][]byte
	for at := range marks {
		if documents[at] > 0 && !follows[at] {
			places, listed = append(places, at), append(listed, joined(at, at+1))
		}
	}
	err = s.eachHolding(listed, 0, func(i int, numbers []int64) {
		holders := s.holdersAmong(numbers)
		marks[places[i]] = holders[0] >= s.least && holders[1] <= s.MaxAgainst
	})
	for at := range marks {
		marks[at] = marks[at] || follows[at] && marks[at-1]
	}
	if err != nil || s.Margin == 0 {
		return err
	}
	return s.unmarkNear(text, marks, documents)
}

// countWindows returns the documents of each of a text's first windows, or 0 if those are too few or too many.
//
// Some windows in a row each have at least the documents of all of them joined, and at most those of the core that they
// share. Mostly those two counts settle them all.
func (s *markerSearch) countWindows(text []byte, windows int) ([]int64, error) {
	width := max(1, s.Length-rareCore+1)
	var bounds, unsettled [][]byte
	for lo := 0; lo < windows; lo += width {
		hi := min(windows, lo+width)
		bounds = append(bounds, text[lo:hi-1+s.Length], text[hi-1:lo+s.Length])
	}
	counts, err := s.count(bounds)
	if err != nil {
		return nil, err
	}
	documents := make([]int64, windows)
	var places []int
	for at := range documents {
		fewest, most := counts[at/width*2].Documents, counts[at/width*2+1].Documents
		documents[at] = fewest
		if fewest != most && fewest <= s.most && most >= s.least {
			places, unsettled = append(places, at), append(unsettled, text[at:at+s.Length])
		}
	}
	if counts, err = s.count(unsettled); err != nil {
		return nil, err
	}
	for i, at := range places {
		documents[at] = counts[i].Documents
	}
	for at, count := range documents {
		documents[at] = count * int64(work.Bit(s.least <= count && count <= s.most))
	}
	return documents, nil
}

func (s *markerSearch) count(patterns [][]byte) ([]index.Count, error) {
	counts := make([]index.Count, len(patterns))
	return counts, query.CountLiterals(s.ctx, s.x, patterns, counts)
}

// eachHolding passes use the documents that hold each of some stretches.
func (s *markerSearch) eachHolding(stretches [][]byte, mismatches int, use func(i int, numbers []int64)) error {
	nucleotides, err := s.x.HoldsNucleotides()
	compiler, queries := query.NewCompiler(s.x.Fold, nucleotides), make([]*query.Query, len(stretches))
	for i := 0; err == nil && i < len(stretches); i++ {
		request := query.Request{Any: stretches[i : i+1], Options: match.Options{Mismatches: mismatches}}
		queries[i], err = compiler.Compile(request)
	}
	if err != nil {
		return err
	}
	return query.NumbersOfEach(s.ctx, s.x, queries, use)
}

// holdersAmong counts the group's documents among some, and the others.
func (s *markerSearch) holdersAmong(numbers []int64) (holders [2]int64) {
	for _, number := range numbers {
		if side, listed := s.sides[number]; listed {
			holders[side]++
		} else if s.Against == nil {
			holders[1]++
		}
	}
	return holders
}

// unknownLetters returns those that stand for no one base or amino acid, so that no probe can be made of them.
func unknownLetters(x *index.Index) (string, error) {
	const gaps = "-.~?*X"
	nucleotides, err := x.HoldsNucleotides()
	switch {
	case nucleotides:
		return gaps + "NRYKMSWBDHV", err
	case x.Fold&fold.Sequences != 0:
		return gaps, err
	}
	return "", err
}

// unmarkUnknown clears the marks of the windows that hold one of some letters.
func unmarkUnknown(marks []bool, text []byte, length int, letters string) {
	cleared := 0
	for at, letter := range text {
		if strings.IndexByte(letters, letter) >= 0 {
			end := min(len(marks), at+1)
			clear(marks[max(cleared, at+1-length):end])
			cleared = end
		}
	}
}
