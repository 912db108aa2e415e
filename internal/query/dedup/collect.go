package dedup

import (
	"cmp"
	"errors"
	"math"
	"sort"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/spool"
)

// A Share is what the first pass has made of some documents in a row: all of them, or those of one task. Its places
// and numbers count from its own start.
type Share struct {
	Text      *spool.Spool // all parts, end to end
	Anchors   *spool.Buckets[anchor]
	Echoes    *spool.Spool
	Documents int64
}

// NewShare returns an empty share, for a run with some memory.
func NewShare(space *spool.Space, memory int64) *Share {
	anchors := spool.NewBuckets[anchor](space.New("anchors"), memory/32)
	return &Share{Text: space.New("text"), Anchors: anchors, Echoes: space.New("echoes")}
}

// The fields of a record hold no more.
const (
	MaxDocuments = math.MaxUint32
	MaxText      = 1 << (64 - startShift)
)

var errTooLarge = errors.New("dedup takes up to 4,294,967,295 documents and 256 TiB; give it a part of the corpus")

// Add takes the next batch.
func (s *Share) Add(b *Batch) error {
	if s.Documents+int64(b.documents) > MaxDocuments {
		return errTooLarge
	}
	for i, a := range b.anchors {
		a.place += uint64(s.Text.Size) << startShift
		a.document += uint32(s.Documents)
		s.Anchors.Add(b.buckets[i], a)
	}
	for i := range b.echoes {
		b.echoes[i].First += s.Text.Size
		b.echoes[i].Last += s.Text.Size
	}
	s.Documents += int64(b.documents)
	_, echoErr := s.Echoes.Write(raw.Bytes(b.echoes))
	_, textErr := s.Text.Write(b.text)
	return cmp.Or(textErr, echoErr)
}

// Flush ends the first pass.
func (s *Share) Flush() error { return cmp.Or(s.Text.Flush(), s.Anchors.Flush(), s.Echoes.Flush()) }

// A Text is the shares of all documents, in order.
type Text struct {
	Rule
	Size   int64
	shares []*Share
	starts []int64 // of each share's text
	firsts []int64 // the number of each one's first document
}

// NewText joins some shares, which may come from other processes.
func NewText(space *spool.Space, rule Rule, shares []*Share) (*Text, error) {
	t, documents := &Text{Rule: rule, shares: shares}, int64(0)
	for _, s := range shares {
		space.Adopt(s.Text)
		space.Adopt(s.Anchors.Spool)
		space.Adopt(s.Echoes)
		t.starts, t.firsts = append(t.starts, t.Size), append(t.firsts, documents)
		t.Size, documents = t.Size+s.Text.Size, documents+s.Documents
	}
	if t.Size >= MaxText || documents > MaxDocuments {
		return nil, errTooLarge
	}
	return t, nil
}

// View returns some bytes of one document, which are valid until buffer is used again.
func (t *Text) View(start int64, size int, buffer *[]byte) ([]byte, error) {
	i := 0
	if len(t.shares) > 1 {
		i = sort.Search(len(t.starts), func(i int) bool { return t.starts[i] > start }) - 1
	}
	return t.shares[i].Text.View(start-t.starts[i], size, buffer)
}
