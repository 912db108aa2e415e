package leak

import (
	"bytes"
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query"
)

// Candidates returns, in order, the documents of an index of words that are worth judging. Those are all that may hold
// a whole copy, and all that hold enough of a view's grams. It returns false if the index cannot tell, because an item
// is all symbols.
func (all *Items) Candidates(ctx context.Context, x *index.Index) (numbers []int64, canTell bool, err error) {
	if err := x.Enter(); err != nil {
		return nil, false, err
	}
	defer x.Leave()
	var mu sync.Mutex
	found, canTell := map[int64]bool{}, true
	add := func(number int64) {
		mu.Lock()
		defer mu.Unlock()
		found[number] = true
	}
	err = work.Share(ctx, len(all.views), func(view int) error {
		for _, texts := range all.views[view].wholeTexts() {
			pieces := loosePieces(texts, x.Fold)
			if len(pieces) == 0 {
				mu.Lock()
				defer mu.Unlock()
				canTell = false
				return nil
			}
			if err := eachHolderOfAll(x, pieces, add); err != nil {
				return err
			}
		}
		return all.eachHolderOfGrams(ctx, x, view, add)
	})
	return slices.Sorted(maps.Keys(found)), canTell, err
}

// eachHolderOfGrams uses that a document which holds k of n grams holds one of the n-k+1 rarest.
func (all *Items) eachHolderOfGrams(ctx context.Context, x *index.Index, view int, use func(number int64)) error {
	grams, least := all.gramsOf(view)
	counts := make([]index.Count, len(grams))
	if err := query.CountLiterals(ctx, x, grams, counts); err != nil {
		return err
	}
	var present []int
	for i, count := range counts {
		if count.Documents > 0 {
			present = append(present, i)
		}
	}
	if len(present) == 0 || len(present) < least {
		return nil
	}
	slices.SortFunc(present, func(a, b int) int { return cmp.Compare(counts[a].Documents, counts[b].Documents) })
	var rarest query.Request
	for _, i := range present[:len(present)-least+1] {
		rarest.Any = append(rarest.Any, grams[i])
	}
	q, err := query.CompileFor(rarest, x)
	if err != nil {
		return err
	}
	return q.List(work.OnOneCore(ctx), x, func(d index.Document) bool {
		use(d.Number)
		return true
	})
}

// A loosePiece has the spellings of each character of a text in an index of words. A whole copy may have white space
// anywhere, so each may follow a space.
type loosePiece [][]string

// loosePieces returns the two ends of each text. A whole copy may run from one part of a document into the next, which
// no search in an index does. But then one of the ends is whole.
func loosePieces(texts [][]byte, settings fold.Settings) (pieces [][2]loosePiece) {
	const longest = 64
	folder := fold.NewFolder(settings)
	for _, text := range texts {
		letters := bytes.Runes(bytes.ReplaceAll(folder.Append(nil, text), []byte(" "), nil))
		// The last letter may join with an accent that follows the copy.
		letters = letters[:max(0, len(letters)-1)]
		if size := min(longest, len(letters)/2); size > 0 {
			pieces = append(pieces, [2]loosePiece{loosely(letters[:size]), loosely(letters[len(letters)-size:])})
		}
	}
	return pieces
}

func loosely(letters []rune) (piece loosePiece) {
	for _, r := range letters {
		spellings := []string{string(r), " " + string(r)}
		if r == 'i' || r == 'ı' {
			spellings = []string{"i", " i", "ı", " ı"}
		}
		piece = append(piece, spellings)
	}
	return piece
}

// eachHolderOfAll passes on at least the documents that hold all of some pieces. It locates the rarest in each shard.
func eachHolderOfAll(x *index.Index, pieces [][2]loosePiece, use func(number int64)) error {
	scratch := shard.GetScratch()
	defer scratch.Release()
	for i := range x.Shards {
		err := x.Read(i, func(s *index.Shard) error {
			rarest := rowsOf(s, scratch, pieces[0])
			for k := 1; k < len(pieces) && len(rarest) > 0; k++ {
				if rows := rowsOf(s, scratch, pieces[k]); csa.RowsIn(rows) < csa.RowsIn(rarest) {
					rarest = rows
				}
			}
			s.Text.Locate(rarest, func(positions []uint32) bool {
				for _, position := range positions {
					if number := s.Number(s.Text.Document(position)); number >= 0 {
						use(number)
					}
				}
				return true
			})
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// rowsOf returns those of either end of a text. Where no document has several parts, the rarer end is enough.
func rowsOf(s *index.Shard, scratch *shard.Scratch, ends [2]loosePiece) []csa.Range {
	var found [2][]csa.Range
	hasParts := s.Text.Parts > s.Text.Documents
	for i, end := range ends {
		matches, _ := s.Text.FindAny(&scratch.Searcher, end, math.MaxInt) // Without a limit it never gives up.
		for _, m := range matches {
			found[i] = append(found[i], csa.Range{Lo: m.Lo, Hi: m.Hi})
		}
		if found[i] == nil && !hasParts {
			return nil
		}
	}
	if hasParts {
		return slices.Concat(found[:]...)
	}
	return slices.MinFunc(found[:], func(a, b []csa.Range) int { return csa.RowsIn(a) - csa.RowsIn(b) })
}
