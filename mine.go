package docfreq

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"

	"github.com/docfreq/docfreq/internal/memory"
	"github.com/docfreq/docfreq/internal/mine"
	"github.com/docfreq/docfreq/internal/shard"
	"github.com/docfreq/docfreq/internal/suffix"
	"github.com/docfreq/docfreq/internal/work"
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
	return func(yield func(Repeat, error) bool) {
		more := true
		if err := x.mine(ctx, m, func(r Repeat) bool { more = yield(r, nil); return more }); err != nil && more {
			yield(Repeat{}, err)
		}
	}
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
		return x.needFull()
	}
	return nil
}

func (x *Index) mine(ctx context.Context, m Mining, yield func(Repeat) bool) error {
	if err := m.check(x); err != nil {
		return err
	}
	mined := new(minedText)
	defer mined.Free()
	if err := mined.gather(ctx, x, m); err != nil || len(mined.Ends) == 0 {
		return err
	}
	job := newJob(ctx, 0, m.Progress)
	sorted, err := suffix.Sort(job, &mined.Collection)
	if err != nil {
		return err
	}
	defer sorted.Free()
	bounds := mine.Bounds{
		MinLength: max(1, m.MinLength), MaxLength: cmp.Or(m.MaxLength, math.MaxInt),
		MinDocuments: int(max(1, m.MinDocuments)), MaxDocuments: int(cmp.Or(m.MaxDocuments, math.MaxInt)),
		MaxAgainst: int(m.MaxAgainst), Against: mined.against, FSMLite: m.FSMLite, OneStrand: x.info.BothStrands, Holders: m.Holders,
	}
	var repeat Repeat
	return mine.Repeats(job, sorted, bounds, func(r mine.Repeat) bool {
		// The text is copied since its memory is released at the end, whatever the caller keeps.
		repeat = Repeat{append(repeat.Text[:0], r.Text...), Count{int64(r.Documents), int64(r.Occurrences)}, int64(r.Against), repeat.Holders[:0]}
		for _, e := range r.Holders {
			repeat.Holders = append(repeat.Holders, Hit{Document: mined.documents[e.Document], Occurrences: int64(e.Occurrences)})
		}
		return yield(repeat)
	})
}

// minedText is the documents of both groups.
type minedText struct {
	suffix.Collection
	against   []uint8
	documents []Document // only for holders
}

// mineBytes is the memory that mining takes for each byte of text.
const mineBytes = 8

func (t *minedText) gather(ctx context.Context, x *Index, m Mining) error {
	groups := map[int64]uint8{}
	for group, numbers := range [][]int64{m.Group, m.Against} {
		for _, number := range numbers {
			if _, _, err := x.place(number); err != nil {
				return err
			}
			if other, listed := groups[number]; listed && int(other) != group {
				info, err := x.Describe(number)
				return cmp.Or(err, fmt.Errorf("%q is in both groups; take it out of one", info.Name))
			}
			groups[number] = uint8(group)
		}
	}
	limit := min(suffix.MaxSymbols, memory.Available()/mineBytes)
	tooLarge := fmt.Errorf("mining sorts all of its text at once, and the limit here is %d MB; mine fewer documents", limit/1e6)
	if m.Against == nil && x.info.TextBytes*int64(x.strands()) > int64(limit) {
		return tooLarge
	}
	for i := range x.info.Shards {
		err := x.read(i, func(s *shard.Shard) error {
			unpack := s.Unpack
			if s.Text.Rows <= limit { // Two small groups may be mined in a large index.
				unpack = s.UnpackFast
			}
			return unpack(ctx, func(document int, parts [][]byte) error {
				group, listed := groups[x.firsts[i]+int64(document)]
				if !listed && m.Against != nil {
					return nil
				}
				size := len(t.Text)
				for _, part := range parts {
					size += len(part) + 1
				}
				if size > limit {
					return tooLarge
				}
				if t.against = append(t.against, group|uint8(work.Bit(!listed && m.Group != nil))); m.Holders {
					t.documents = append(t.documents, x.document(i, s, document))
				}
				return t.Add(parts...)
			})
		})
		if err != nil {
			return err
		}
	}
	return nil
}
