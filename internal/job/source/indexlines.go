package source

import (
	"bytes"
	"errors"
	"iter"
	"math"
	"unicode/utf8"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/platform/snippet"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// withPartTexts gives each row its part from the start, which a line's number needs. It gathers the rows of some parts,
// and extracts those on all cores.
func (x *indexed) withPartTexts(found iter.Seq2[Row, error], margin int) iter.Seq2[Row, error] {
	const mostRows, mostBytes = 1 << 11, 4 << 20
	return func(yield func(Row, error) bool) {
		var waiting []Row
		var firsts []int // the first waiting row of each part
		var size int64
		var text, folded []byte // of the part whose rows are being passed on
		flush := func() bool {
			if err := x.extractParts(waiting, firsts, margin); err != nil {
				yield(Row{}, err)
				return false
			}
			for i, r := range waiting {
				if len(firsts) > 0 && firsts[0] == i {
					text, folded, firsts = r.PartText, r.folded, firsts[1:]
				}
				r.PartText, r.folded = text, folded
				if !yield(r, nil) {
					return false
				}
			}
			waiting, size = waiting[:0], 0
			return true
		}
		number, part := int64(-1), 0
		var described docfreq.DocumentInfo
		for r, err := range found {
			if err == nil && (r.Number != number || r.Part != part) {
				if r.Number != number {
					described, err = x.index.Describe(r.Number)
				}
				number, part, firsts = r.Number, r.Part, append(firsts, len(waiting))
				if err == nil {
					size += described.Parts[part].Length
				}
			}
			if err != nil {
				yield(Row{}, err)
				return
			}
			waiting = append(waiting, r)
			if (len(waiting) == mostRows || size >= mostBytes) && !flush() {
				return
			}
		}
		flush()
	}
}

// extractParts gives each core some parts in a row, as neighbours share their blocks.
func (x *indexed) extractParts(rows []Row, firsts []int, margin int) error {
	const together = 16
	return work.Share(x.ctx, (len(firsts)+together-1)/together, func(task int) (err error) {
		for k := task * together; err == nil && k < min(len(firsts), (task+1)*together); k++ {
			needed := int64(math.MaxInt64 / 2) // The last part may have more rows to come.
			if k+1 < len(firsts) {
				needed = 0
				for _, r := range rows[firsts[k]:firsts[k+1]] {
					needed = max(needed, r.Offset+r.Length+int64(margin)+utf8.UTFMax)
				}
			}
			err = x.extractThroughLine(&rows[firsts[k]], needed)
		}
		return err
	})
}

// extractThroughLine gives a row its part, at least to the end of the line at some offset.
func (x *indexed) extractThroughLine(r *Row, offset int64) (err error) {
	if x.settings()&fold.Folds != 0 {
		return x.extractAsWritten(r)
	}
	const usualLine = 1 << 10
	r.PartText, err = x.index.Extract(x.ctx, r.Number, r.Part, 0, offset+usualLine)
	if int64(len(r.PartText)) == offset+usualLine && bytes.IndexByte(r.PartText[offset:], '\n') < 0 {
		r.PartText, err = x.index.Extract(x.ctx, r.Number, r.Part, 0, math.MaxInt64)
	}
	return err
}

// extractAsWritten gives a row its whole part, before and after folding.
func (x *indexed) extractAsWritten(r *Row) (err error) {
	if r.folded, err = x.index.Extract(x.ctx, r.Number, r.Part, 0, math.MaxInt64); err != nil {
		return err
	}
	r.PartText, err = x.index.Original(x.ctx, r.Number, r.Part)
	if errors.Is(err, index.ErrNoOriginal) && x.settings()&(fold.Space|fold.Words) == 0 {
		r.PartText, r.folded = r.folded, nil // This folding has kept the lines.
		return nil
	}
	return err
}

func (x *indexed) excerptOfPart(r *Row) excerpt {
	if r.folded != nil {
		return foldedExcerpt(r.Part, r.PartText, r.folded, x.settings())
	}
	return excerpt{part: r.Part, lines: snippet.Lines{Text: r.PartText}}
}
