package corpus

import (
	"cmp"
	"errors"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/query/overlap"
)

// answerShares takes each pattern for a test item, and each cell for that item's overlap with one document.
func (m *matrix) answerShares(batch []question) error {
	if !m.questionOf("", []byte("any")).IsPlain() || m.Join || m.WindowBytes < 0 {
		return errors.New("--share compares windows as they are, so it goes with no other way to match; " +
			"to allow for differences, lower --bytes")
	}
	items := convertAll(batch, func(q question) docfreq.Item { return docfreq.Item{Name: q.name, Parts: q.Any} })
	options := docfreq.OverlapOptions{Bytes: cmp.Or(m.WindowBytes, 31), Pairs: true}
	results, err := m.overlaps(items, options)
	if err != nil {
		return err
	}
	for i, result := range results {
		if result.Short && !m.warned["short"] {
			m.warned["short"] = true
			m.notify(Warning, "%.60q is shorter than a window of %d bytes; such a pattern is matched whole",
				cmp.Or(batch[i].name, string(batch[i].label())), options.Bytes)
		}
		for _, holder := range result.Holders {
			share := float64(holder.Windows) / float64(result.Windows)
			m.row.Cells = append(m.row.Cells, Cell{int(holder.Number), share})
		}
		slices.SortFunc(m.row.Cells, func(a, b Cell) int { return a.Column - b.Column })
		if err := m.endRow(batch[i]); err != nil {
			return err
		}
	}
	if info := m.Info(); !info.BothStrands && m.letters().AreNucleotides(settingsOf(info)) && !m.warned["strand"] {
		m.warned["strand"] = true
		m.notify(Warning, "only one strand was read, so a gene on the other seems absent; "+
			"read them with --both-strands")
	}
	return nil
}

func (m *matrix) overlaps(items []docfreq.Item, options docfreq.OverlapOptions) (results []docfreq.Overlap, _ error) {
	if indexed, ok := m.searcher.(*indexSearcher); ok {
		options.Keep = indexed.template.Keep
		return indexed.index.Overlap(m.ctx, items, options)
	}
	scan, err := newOverlapScan(m.files, items, options)
	if err != nil {
		return nil, err
	}
	documents := new(roster)
	m.searcher.(*fileSearcher).selected = documents
	whole := audit{job: m.job, selector: m.selector, files: m.files}
	err = runAudit(&whole, "", nil, overlapJudges(scan), func(v *verdict[overlap.Finding], group string) {
		documents.add(v.Document, group, true)
		if v.Finding != nil {
			v.Finding.Number, v.Finding.Name = v.Number, v.Name
			scan.Add(v.Finding)
		}
	})
	for _, r := range scan.Results() {
		results = append(results, publicOverlap(r, nil))
	}
	return results, err
}
