package phrases

import (
	"bytes"
	"container/heap"
	"encoding/binary"
	"math"

	"github.com/docfreq/docfreq/internal/platform/spool"
)

// A ranking sorts rows by group, score and text.
type ranking struct {
	sorter *spool.Sorter
	limit  int64
}

// A ranker adds rows to a ranking.
type ranker struct {
	*Search
	batch *spool.Batch
	// best has the highest scores of each group so far, up to the limit. It spares sorting the rows below those.
	best       []scores
	key, value []byte
}

// rank makes the rows of the phrases that reach their bars. A longer phrase with as many documents has the same ones,
// so it reaches the same bars, and is here to take a shorter one's place.
func (s *Search) rank(sums Sums) (ranking, error) {
	ranked := ranking{s.newSorter(), s.Limit}
	r := &ranker{Search: s, batch: ranked.sorter.NewBatch(s.Memory / 4)}
	const bytesOfScore = 16
	if s.Limit > 0 && s.Limit <= int64(s.Memory/8/bytesOfScore/max(1, len(s.sizes))) {
		r.best = make([]scores, len(s.sizes))
	}
	var err error
	if s.Rule.HasWords() && s.Rule.Shortest < s.Rule.Longest {
		err = s.eachLongest(sums, r.add)
	} else {
		err = s.eachReaching(sums, r.add)
	}
	if err != nil {
		return ranked, err
	}
	return ranked, r.batch.Flush()
}

// eachReaching passes use each phrase with each group in which it can be a row, and the documents of all groups.
func (s *Search) eachReaching(sums Sums, use func(phrase []byte, sum Sum, total int64)) error {
	return sums.Each(func(phrase []byte, sums []Sum) error {
		total := int64(0)
		for _, sum := range sums {
			total += sum.Documents
		}
		for _, sum := range sums {
			if total <= s.MaxDocuments && sum.Documents >= s.bars[sum.Group] &&
				s.score(sum.Group, sum.Documents, total-sum.Documents) > 0 {
				use(phrase, sum, total)
			}
		}
		return nil
	})
}

// eachLongest is eachReaching without the phrases that a longer one stands for. Each phrase leaves its number of
// documents as a *claim* on those one word shorter. One more sort puts a phrase's claims before its own records.
func (s *Search) eachLongest(sums Sums, use func(phrase []byte, sum Sum, total int64)) error {
	const isClaim, isRow = 0, 1
	sorter := s.newSorter()
	defer sorter.Release()
	batch := sorter.NewBatch(s.Memory / 4)
	var key, value, current []byte
	err := s.eachReaching(sums, func(phrase []byte, sum Sum, total int64) {
		key = append(appendKey(key[:0], phrase), isRow)
		value = appendNumbers(value[:0], total, int64(sum.Group), sum.Documents, sum.Occurrences)
		batch.Add(key, value)
		if bytes.Equal(phrase, current) {
			return
		}
		current, value = append(current[:0], phrase...), appendNumbers(value[:0], total)
		s.Rule.eachShorter(phrase, func(shorter []byte) {
			key = append(appendKey(key[:0], shorter), isClaim)
			batch.Add(key, value)
		})
	})
	if err != nil {
		return err
	}
	if err := batch.Flush(); err != nil {
		return err
	}
	var claimed, total, group int64
	var sum Sum
	return sorter.Each(func(key, value []byte) error {
		phrase, kind := splitKey(key)
		if !bytes.Equal(phrase, current) {
			current, claimed = append(current[:0], phrase...), 0
		}
		readNumbers(value, &total)
		if kind[0] == isClaim {
			claimed = max(claimed, total)
		} else if claimed < total {
			readNumbers(value, &total, &group, &sum.Documents, &sum.Occurrences)
			sum.Group = int(group)
			use(phrase, sum, total)
		}
		return nil
	})
}

func (r *ranker) add(phrase []byte, sum Sum, total int64) {
	score := r.score(sum.Group, sum.Documents, total-sum.Documents)
	if r.best != nil && !r.best[sum.Group].admit(score, int(r.Limit)) {
		return
	}
	// The bits of a positive float sort as it does.
	r.key = binary.BigEndian.AppendUint32(r.key[:0], uint32(sum.Group))
	r.key = binary.BigEndian.AppendUint64(r.key, ^math.Float64bits(score))
	r.key = r.Rule.appendWritten(r.key, phrase)
	r.value = appendNumbers(r.value[:0], sum.Documents, sum.Occurrences, total-sum.Documents)
	r.batch.Add(r.key, r.value)
}

// eachWithin passes use the rows within the limit, each with its place in its group, from 1.
func (r ranking) eachWithin(use func(row *Row, place int64) error) error {
	var row Row
	place := int64(0)
	return r.sorter.Each(func(key, value []byte) error {
		if group := int(binary.BigEndian.Uint32(key)); group != row.Group {
			row.Group, place = group, 0
		}
		place++
		if r.limit > 0 && place > r.limit {
			return nil
		}
		row.Score, row.Text = math.Float64frombits(^binary.BigEndian.Uint64(key[4:])), key[12:]
		readNumbers(value, &row.Documents, &row.Occurrences, &row.Others)
		return use(&row, place)
	})
}

func (r ranking) each(use func(*Row) error) error {
	return r.eachWithin(func(row *Row, _ int64) error { return use(row) })
}

// lastScores returns that of the row at the limit in each group, or 0 where there are fewer.
func (r ranking) lastScores(groups int) ([]float64, error) {
	last := make([]float64, groups)
	return last, r.eachWithin(func(row *Row, place int64) error {
		if place == r.limit {
			last[row.Group] = row.Score
		}
		return nil
	})
}

// scores are a heap, with the least first.
type scores []float64

// admit reports whether a score is among the best so many, or ties with the last of them.
func (h *scores) admit(score float64, most int) bool {
	switch {
	case len(*h) < most:
		heap.Push(h, score)
	case score < (*h)[0]:
		return false
	default:
		(*h)[0] = score
		heap.Fix(h, 0)
	}
	return true
}

func (h scores) Len() int           { return len(h) }
func (h scores) Less(i, k int) bool { return h[i] < h[k] }
func (h scores) Swap(i, k int)      { h[i], h[k] = h[k], h[i] }
func (h *scores) Push(score any)    { *h = append(*h, score.(float64)) }

func (h *scores) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
