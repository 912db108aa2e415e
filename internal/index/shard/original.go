package shard

import (
	"github.com/docfreq/docfreq/internal/index/blocks"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// An Original is a part as it was written, before folding. Its first byte says what is known, and only for Differs
// does the text follow.
type Original []byte

// The kinds of original.
const (
	Same    = '='
	Differs = '+'
	Unknown = '?' // for a part from a shard that kept none
)

// OriginalOf compares a part as it was written with its folded text.
func OriginalOf(written, folded []byte) Original {
	if string(written) == string(folded) {
		return Original{Same}
	}
	return append(Original{Differs}, written...)
}

// originalDraft has the originals end to end.
type originalDraft struct {
	text []byte
	ends []uint32
}

// AddOriginals takes one for each part of the last document, on one strand.
func (d *Draft) AddOriginals(originals []Original) {
	for _, original := range originals {
		d.originals.text = append(d.originals.text, original...)
		d.originals.ends = append(d.originals.ends, uint32(len(d.originals.text)))
	}
}

// saveOriginals also lets go of them, so that they do not add to the peak of memory.
func (d *Draft) saveOriginals(job *work.Job, s section.Set, layout Layout) error {
	own := d.originals
	d.originals = originalDraft{}
	if own.ends == nil {
		return nil
	}
	s.PutParams(len(own.text))
	bitvec.SavePositions(s.Sub("ends"), len(own.text)+1, own.ends)
	return blocks.Build(job, s.Sub("blocks"), own.text, blocks.Options{OnlyFrames: layout.IsOld})
}

type storedOriginals struct {
	length int
	ends   *bitvec.Positions
	text   *blocks.Text // nil if the shard keeps none
}

func openOriginals(s section.Set) (o storedOriginals) {
	if s.Has("params") {
		s.Params(&o.length)
		o.ends, o.text = bitvec.OpenPositions(s.Sub("ends")), blocks.Open(s.Sub("blocks"), o.length)
	}
	return o
}

// Original returns that of a document's part.
func (shard *Shard) Original(document, part int) Original {
	o := &shard.originals
	if o.text == nil {
		return Original{Unknown}
	}
	first, _ := shard.Text.PartsOf(document)
	number, start := first/shard.Strands+part, 0
	if number > 0 {
		start = o.ends.Select(number - 1)
	}
	end := o.ends.Select(number)
	if start < 0 || start >= end || end > o.length {
		panic(store.Fault("its originals contradict their ends"))
	}
	original := make(Original, end-start)
	reader := o.text.Reader()
	defer reader.Release()
	reader.Read(original, start)
	return original
}
