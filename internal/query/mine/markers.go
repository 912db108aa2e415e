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
	"github.com/docfreq/docfreq/internal/platform/lists"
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
	ctx         context.Context
	x           *index.Index
	sides       map[int64]uint8
	least, most int64 // of a marking window's documents in the group, and in all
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

func (s *markerSearch) markWindows(text []byte, report func(at int)) ([]bool, error) {
	const round = 256 * shard.Batch
	marks := make([]bool, max(0, len(text)-s.Length+1))
	for start := 0; start < len(marks); start += round {
		report(start)
		err := work.Share(s.ctx, (min(round, len(marks)-start)+shard.Batch-1)/shard.Batch, func(task int) error {
			lo := start + task*shard.Batch
			own := marks[lo:min(len(marks), lo+shard.Batch)]
			if err := s.markBatch(text[lo:], own); err != nil || s.Margin == 0 {
				return err
			}
			return s.unmarkNear(text[lo:], own)
		})
		if err != nil {
			return nil, err
		}
	}
	return marks, nil
}

func (s *markerSearch) markBatch(text []byte, marks []bool) error {
	joined := func(lo, hi int) []byte { return text[lo : hi-1+s.Length] }
	var windows [][]byte
	for at := range marks {
		windows = append(windows, joined(at, at+1))
	}
	counts, err := s.count(windows)
	if err != nil {
		return err
	}
	documents := lists.Map(counts, func(count index.Count) int64 {
		return count.Documents * int64(work.Bit(s.least <= count.Documents && count.Documents <= s.most))
	})
	follows, err := query.LinkWindows(documents, joined, s.count)
	if err != nil {
		return err
	}
	var places []int
	var listed [][]byte
	for at := range marks {
		if documents[at] > 0 && !follows[at] {
			places, listed = append(places, at), append(listed, windows[at])
		}
	}
	err = s.eachHolders(listed, 0, func(i int, holders [2]int64) {
		marks[places[i]] = holders[0] >= s.least && holders[1] <= s.MaxAgainst
	})
	for at := range marks {
		marks[at] = marks[at] || follows[at] && marks[at-1]
	}
	return err
}

func (s *markerSearch) count(patterns [][]byte) ([]index.Count, error) {
	counts := make([]index.Count, len(patterns))
	return counts, query.CountLiterals(s.ctx, s.x, patterns, counts)
}

// unmarkNear clears the marks of the windows that other documents have but for a few mismatches.
//
// Such a search is costly. But neighbouring windows share a core, and where no other document comes near that,
// none comes near any of them.
func (s *markerSearch) unmarkNear(text []byte, marks []bool) error {
	const rareCore = 22 // A shorter one is near something by chance.
	isSafe := func(stretch []byte) (isSafe bool, _ error) {
		err := s.eachHolders([][]byte{stretch}, s.Margin, func(_ int, holders [2]int64) {
			isSafe = holders[1] <= s.MaxAgainst
		})
		return isSafe, err
	}
	for lo, hi := 0, 0; lo < len(marks); lo = hi {
		hi = lo + 1
		for marks[lo] && hi < len(marks) && marks[hi] && s.Length-(hi-lo) >= rareCore {
			hi++
		}
		if !marks[lo] {
			continue
		}
		coreIsSafe, err := isSafe(text[hi-1 : lo+s.Length])
		for at := lo; err == nil && !coreIsSafe && at < hi; at++ {
			marks[at], err = isSafe(text[at : at+s.Length])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// eachHolders passes use the number of the group's documents, and of the others, that hold each of some stretches.
func (s *markerSearch) eachHolders(stretches [][]byte, mismatches int, use func(i int, holders [2]int64)) error {
	nucleotides, err := s.x.HoldsNucleotides()
	compiler, queries := query.NewCompiler(s.x.Fold, nucleotides), make([]*query.Query, len(stretches))
	for i := 0; err == nil && i < len(stretches); i++ {
		request := query.Request{Any: stretches[i : i+1], Options: match.Options{Mismatches: mismatches}}
		queries[i], err = compiler.Compile(request)
	}
	if err != nil {
		return err
	}
	return query.NumbersOfEach(s.ctx, s.x, queries, func(i int, numbers []int64) {
		var holders [2]int64
		for _, number := range numbers {
			if side, listed := s.sides[number]; listed {
				holders[side]++
			} else if s.Against == nil {
				holders[1]++
			}
		}
		use(i, holders)
	})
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
