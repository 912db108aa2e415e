package corpus

import (
	"iter"
	"math"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// withPartTexts gives each row all of its part, which a line's number needs. It gathers the rows of some parts, and
// extracts those on all cores.
func (c *indexSearcher) withPartTexts(found iter.Seq2[row, error]) iter.Seq2[row, error] {
	const mostRows, mostBytes = 1 << 12, 16 << 20
	return func(yield func(row, error) bool) {
		var waiting []row
		var firsts []int // the first waiting row of each part
		var bytes int64
		var text []byte // of the part whose rows are being passed on
		flush := func() bool {
			if err := c.extractParts(waiting, firsts); err != nil {
				yield(row{}, err)
				return false
			}
			for i, r := range waiting {
				if len(firsts) > 0 && firsts[0] == i {
					text, firsts = r.partText, firsts[1:]
				}
				r.partText = text
				if !yield(r, nil) {
					return false
				}
			}
			waiting, bytes = waiting[:0], 0
			return true
		}
		number, part := int64(-1), 0
		var described docfreq.DocumentInfo
		for r, err := range found {
			if err == nil && (r.Number != number || r.Part != part) {
				if r.Number != number {
					described, err = c.index.Describe(r.Number)
				}
				number, part, firsts = r.Number, r.Part, append(firsts, len(waiting))
				if err == nil {
					bytes += described.Parts[part].Length
				}
			}
			if err != nil {
				yield(row{}, err)
				return
			}
			waiting = append(waiting, r)
			if (len(waiting) == mostRows || bytes >= mostBytes) && !flush() {
				return
			}
		}
		flush()
	}
}

// extractParts gives each core some parts in a row, as neighbours share their blocks.
func (c *indexSearcher) extractParts(rows []row, firsts []int) error {
	const together = 16
	return work.Share(c.ctx, (len(firsts)+together-1)/together, func(task int) (err error) {
		for _, first := range firsts[task*together : min(len(firsts), (task+1)*together)] {
			r := &rows[first]
			if r.partText, err = c.index.Extract(c.ctx, r.Number, r.Part, 0, math.MaxInt64); err != nil {
				return err
			}
		}
		return nil
	})
}
