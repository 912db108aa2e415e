// Package trace finds the longest stretches of a text that an index holds.
//
// It asks only for counts, so it works on any index. A count of an absent pattern ends after a few bytes, so most of
// the work is on text that is there. Each text is one search, and many go in step, so that their counts share a batch.
package trace

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query"
)

// A Stretch is the bytes [Start, End) of a folded text. The index holds it, and neither side of it can grow.
type Stretch struct {
	Start, End int
	index.Count
	// First is the number of an earlier stretch with the same bytes, if it was found through that, or else its own.
	First int
}

// A search is that of one text. It yields what it wants counted, and finds the answer in count.
type search struct {
	text  []byte
	least int
	yield func([]byte) bool
	count index.Count
	found []Stretch
	// latest has the number of the last stretch with each look.
	latest map[look]int
}

// A look is what two stretches with the same bytes share, and most others do not.
type look struct {
	length int
	start  string
}

func (s *search) occurs(start, end int) bool {
	return s.yield(s.text[start:end]) && s.count.Documents > 0
}

// run keeps this true: every stretch that is long enough and not yet found starts at start or later, and ends at end or
// later. So it holds text[start:end] if it starts at start.
func (s *search) run(yield func([]byte) bool) {
	s.yield = yield
	for start, end := 0, s.least; end <= len(s.text); {
		if absent := s.absentSuffix(start, end); absent >= 0 {
			start = absent + 1
			end = max(end, start+s.least)
			continue
		}
		found := s.extend(start, end)
		found.First = len(s.found)
		s.found = append(s.found, found)
		s.repeatLoop()
		last := s.found[len(s.found)-1]
		start, end = last.Start+1, last.End+1
	}
}

// repeatLoop finds, without a count, the further stretches of a text that has begun to loop, as a model's output may.
// Counting each would take the square of its length.
//
// Whether a piece is a stretch depends on its bytes and on one more at either side. So if the text from the latest
// stretch on equals that from an earlier one on, all that lie wholly within are those of the round before, shifted.
func (s *search) repeatLoop() {
	const worthwhile = 64 // bytes
	number := len(s.found) - 1
	latest := s.found[number]
	if latest.End-latest.Start < worthwhile {
		return
	}
	if s.latest == nil {
		s.latest = map[look]int{}
	}
	key := look{latest.End - latest.Start, string(s.text[latest.Start:][:worthwhile])}
	earlier, isKnown := s.latest[key]
	s.latest[key] = number
	if !isKnown {
		return
	}
	period, loopEnd := latest.Start-s.found[earlier].Start, latest.Start
	for loopEnd < len(s.text) && s.text[loopEnd] == s.text[loopEnd-period] {
		loopEnd++
	}
	for k := earlier + 1; loopEnd > latest.End && s.found[k].End+period < loopEnd; k++ {
		twin := s.found[k]
		twin.Start, twin.End = twin.Start+period, twin.End+period
		s.found = append(s.found, twin)
	}
}

// absentSuffix returns a place from which on the text up to end does not occur, or -1 if all from start on does. No
// stretch reaches over that piece, so a late place skips the most.
func (s *search) absentSuffix(start, end int) int {
	present := end
	for length := max(1, min(s.least/2, 16)); ; length *= 2 {
		from := max(start, end-length)
		if !s.occurs(from, end) {
			// Between two probes of a long text, the exact place saves asking for all of it again and again.
			for present-from > max(1, s.least/4) || present-from > 1 && end-present >= s.least {
				if middle := (from + present) / 2; s.occurs(middle, end) {
					present = middle
				} else {
					from = middle
				}
			}
			return from
		}
		if from == start {
			return -1
		}
		present = from
	}
}

// extend returns the longest stretch from start on, given that the latest count was of that up to end.
//
// A count costs a step for each byte, but only if the pattern is there. So short pieces first find how far the stretch
// can reach at most, and mostly one long count then shows that it does.
func (s *search) extend(start, end int) Stretch {
	best := Stretch{Start: start, End: end, Count: s.count}
	piece := max(s.least, 32)
	for absent := len(s.text) + 1; best.End+1 < absent; {
		// This is far enough that the long counts of a stretch together cost a few times its length.
		reach := min(absent-1, best.End+8*(best.End-start))
		for at := best.End; at < reach; at = min(reach, at+piece/2) {
			if next := min(reach, at+piece/2); !s.occurs(max(start, next-piece), next) {
				reach = s.lastPresent(max(start, next-piece), at, next)
				absent = reach + 1
			}
		}
		if reach == best.End {
			break
		}
		if s.occurs(start, reach) {
			best.End, best.Count = reach, s.count
			continue
		}
		best.End = s.lastPresent(start, best.End, reach)
		s.occurs(start, best.End)
		best.Count = s.count
		break
	}
	return best
}

// lastPresent returns the last end with which the text from start on occurs, between one that does and one that does
// not.
func (s *search) lastPresent(start, present, absent int) int {
	for absent-present > 1 {
		if middle := (present + absent) / 2; middle <= start || s.occurs(start, middle) {
			present = middle
		} else {
			absent = middle
		}
	}
	return present
}

// Find returns the stretches of each of some folded texts that have at least some bytes, by their starts.
func Find(ctx context.Context, x *index.Index, texts [][]byte, least int) ([][]Stretch, error) {
	found := make([][]Stretch, len(texts))
	size := max(1, min(128, len(texts)/work.Cores(ctx)))
	return found, work.Share(ctx, (len(texts)+size-1)/size, func(task int) error {
		lo, hi := task*size, min(len(texts), (task+1)*size)
		return findInStep(ctx, x, texts[lo:hi], least, found[lo:hi])
	})
}

func findInStep(ctx context.Context, x *index.Index, texts [][]byte, least int, found [][]Stretch) error {
	type running struct {
		*search
		next func() ([]byte, bool)
	}
	searches, active := make([]search, len(texts)), make([]running, len(texts))
	for i, text := range texts {
		searches[i] = search{text: text, least: least}
		next, stop := iter.Pull(searches[i].run)
		defer stop()
		active[i] = running{&searches[i], next}
	}
	patterns, counts := make([][]byte, 0, len(texts)), make([]index.Count, len(texts))
	for len(active) > 0 {
		patterns = patterns[:0]
		active = slices.DeleteFunc(active, func(r running) bool {
			pattern, isAsking := r.next()
			if isAsking {
				patterns = append(patterns, pattern)
			}
			return !isAsking
		})
		if err := cmp.Or(ctx.Err(), query.CountFolded(ctx, x, patterns, counts[:len(patterns)])); err != nil {
			return err
		}
		for i, r := range active {
			r.count = counts[i]
		}
	}
	for i := range searches {
		found[i] = searches[i].found
	}
	return nil
}
