package docfreq

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"math"

	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query/mine"
)

// Mining chooses among the maximal repeats. Bounds include their values, and one of 0 is none.
type Mining struct {
	MinLength, MaxLength       int
	MinDocuments, MaxDocuments int64
	// FSMLite chooses as fsm-lite 1.0 does. It adds every repeat of exactly MaxLength, and leaves
	// out a shorter one that occurs only at the starts of parts, or only at their ends, unless
	// those of a document and others are both among them. It needs a full index.
	FSMLite bool

	// Group, if not nil, has the numbers of the documents that the bounds and counts are about.
	// Against has those of a second group, and if nil all the others. A repeat may occur in at
	// most MaxAgainst of those; here 0 is none of them. Documents of neither group are left out.
	Group, Against []int64
	MaxAgainst     int64

	// Holders asks for each repeat's documents.
	Holders bool
	// Progress may be nil.
	Progress func(Progress)
}

// A Repeat is a mined substring. Its slices are valid until the next one is yielded.
type Repeat struct {
	Text []byte
	Count
	Against int64 // the documents of the second group that hold it
	Holders []Hit // of both groups, in document order
}

// Mine yields the maximal repeats: the substrings that occur at least twice, and that no byte
// extends on either side without losing an occurrence. On both strands it yields one of a
// sequence and its reverse complement. An error is the last thing that it yields.
//
// It sorts the text of all shards together, which takes about 8 bytes of memory for each byte,
// and is limited to 2 GiB of text. Groups and holders need a full index.
func (x *Index) Mine(ctx context.Context, m Mining) iter.Seq2[Repeat, error] {
	return sequence(x, func(use func(Repeat) bool) error { return x.mine(ctx, m, use) })
}

func (m *Mining) check(x *Index) error {
	if min(int64(m.MinLength), int64(m.MaxLength), m.MinDocuments, m.MaxDocuments, m.MaxAgainst) < 0 ||
		m.MaxLength > 0 && m.MinLength > m.MaxLength || m.MaxDocuments > 0 && m.MinDocuments > m.MaxDocuments {
		return errors.New("a bound is negative, or a minimum is above its maximum")
	}
	if m.Group == nil && m.Against != nil {
		return errors.New("a second group needs a first one")
	}
	if m.Holders || m.FSMLite || m.Group != nil {
		return x.inner.NeedFull()
	}
	return nil
}

func (x *Index) mine(ctx context.Context, m Mining, yield func(Repeat) bool) error {
	if err := m.check(x); err != nil {
		return err
	}
	mined := new(mine.Text)
	defer mined.Free()
	err := mined.Gather(ctx, x.inner, mine.Groups{Group: m.Group, Against: m.Against}, m.Holders)
	if err != nil || len(mined.Ends) == 0 {
		return err
	}
	job := work.New(ctx, func(stage string, fraction float64) {
		if m.Progress != nil {
			m.Progress(Progress{0, stage, fraction})
		}
	})
	sorted, err := suffix.Sort(job, &mined.Collection)
	if err != nil {
		return err
	}
	defer sorted.Free()
	bounds := mine.Bounds{
		MinLength: max(1, m.MinLength), MaxLength: cmp.Or(m.MaxLength, math.MaxInt),
		MinDocuments: int(max(1, m.MinDocuments)), MaxDocuments: int(cmp.Or(m.MaxDocuments, math.MaxInt)),
		MaxAgainst: int(m.MaxAgainst), Against: mined.Against, FSMLite: m.FSMLite, OneStrand: x.info.BothStrands,
		Holders: m.Holders,
	}
	var repeat Repeat
	return mine.Repeats(job, sorted, bounds, func(r mine.Repeat) bool {
		// The text is copied since its memory is released at the end, whatever the caller keeps.
		repeat.Text = append(repeat.Text[:0], r.Text...)
		repeat.Count = Count{int64(r.Documents), int64(r.Occurrences)}
		repeat.Against = int64(r.Against)
		repeat.Holders = repeat.Holders[:0]
		for _, e := range r.Holders {
			repeat.Holders = append(repeat.Holders, Hit{
				Document: Document(mined.Documents[e.Document]), Occurrences: int64(e.Occurrences),
			})
		}
		return yield(repeat)
	})
}
