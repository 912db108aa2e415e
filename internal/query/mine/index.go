package mine

import (
	"bytes"
	"cmp"
	"context"
	"fmt"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/memory"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// Groups are the numbers of the documents to mine. A nil Group is all documents, and a nil
// Against is all that are not in Group.
type Groups struct{ Group, Against []int64 }

// Text is the documents of both groups, taken out of an index. The caller must Free it.
type Text struct {
	suffix.Collection
	Against   []uint8          // as in Bounds
	Documents []index.Document // only if names were asked for
}

// bytesPerSymbol is the memory that mining takes for each byte of text.
const bytesPerSymbol = 8

// Sides maps each listed document to its group: 0 for Group and 1 for Against.
func (g Groups) Sides(x *index.Index) (map[int64]uint8, error) {
	sides := map[int64]uint8{}
	for side, numbers := range [][]int64{g.Group, g.Against} {
		for _, number := range numbers {
			if _, _, err := x.Place(number); err != nil {
				return nil, err
			}
			if other, listed := sides[number]; listed && int(other) != side {
				name, err := x.Name(number)
				return nil, cmp.Or(err, fmt.Errorf("%q is in both groups; take it out of one", name))
			}
			sides[number] = uint8(side)
		}
	}
	return sides, nil
}

// Gather extracts the documents of both groups.
func (t *Text) Gather(ctx context.Context, x *index.Index, g Groups, names bool) error {
	sides, err := g.Sides(x)
	if err != nil {
		return err
	}
	nucleotides, err := x.HoldsNucleotides()
	if err != nil {
		return err
	}
	moreU := 0
	limit := min(suffix.MaxSymbols, memory.Available()/bytesPerSymbol)
	tooLarge := fmt.Errorf("mining sorts all of its text at once, and the limit here is %d MB; mine fewer documents",
		limit/1e6)
	if g.Against == nil && x.TextBytes*int64(x.Fold.Strands()) > int64(limit) {
		return tooLarge
	}
	for _, stretch := range x.Order {
		err := x.Read(stretch.Shard, func(s *index.Shard) error {
			unpack := s.Unpack
			// Two small groups may be mined in a shard too large for the fast way.
			if s.Text.Rows <= limit && stretch.End-stretch.First > s.Text.Documents/2 {
				unpack = s.UnpackFast
			}
			return unpack(ctx, stretch.First, stretch.End, func(document int, parts [][]byte) error {
				side, listed := sides[s.Number(document)]
				if !listed && g.Against != nil {
					return nil
				}
				size := len(t.Text)
				for _, part := range parts {
					size += len(part) + 1
				}
				if size > limit {
					return tooLarge
				}
				t.Against = append(t.Against, side|uint8(work.Bit(!listed && g.Group != nil)))
				if names {
					t.Documents = append(t.Documents, s.Document(document))
				}
				for k := 0; nucleotides && k < len(parts); k += s.Strands {
					moreU += bytes.Count(parts[k], []byte("U")) - bytes.Count(parts[k], []byte("T"))
				}
				return t.Add(parts...)
			})
		})
		if err != nil {
			return err
		}
	}
	// T and U are one base, so all the text gets the letter that most of it was read with.
	if nucleotides && moreU > 0 {
		fold.Respell(t.Text, 'T', 'U')
	} else if nucleotides {
		fold.Respell(t.Text, 'U', 'T')
	}
	return nil
}
