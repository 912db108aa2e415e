package corpus

import (
	"cmp"
	"errors"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/facts"
	"github.com/docfreq/docfreq/internal/query/overlap"
)

// answerShares takes each pattern for a test item, and each cell for that item's overlap with one document.
func (m *matrix) answerShares(batch []question) error {
	if !m.questionOf("", []byte("any")).IsPlain() || m.Join || len(m.Any) > 1 || m.WindowBytes < 0 {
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
		m.warnOfShare(batch[i], result.Short)
		for _, holder := range result.Holders {
			share := float64(holder.Windows) / float64(result.Windows)
			m.row.Cells = append(m.row.Cells, Cell{int(holder.Number), share})
		}
		slices.SortFunc(m.row.Cells, func(a, b Cell) int { return a.Column - b.Column })
		if err := m.endRow(batch[i]); err != nil {
			return err
		}
	}
	return nil
}

// warnOfShare says once each reason why a share may mislead.
func (m *matrix) warnOfShare(asked question, isShort bool) {
	warn := func(applies bool, text string) {
		if applies && m.isNew(text) {
			m.notify(Warning, "%.60q: %s", cmp.Or(asked.name, string(asked.label())), text)
		}
	}
	info := m.Info()
	nucleotides := m.letters().AreNucleotides(facts.SettingsOf(info))
	warn(isShort, "it is shorter than a window, so it is matched whole")
	warn(nucleotides && !hasOnly(asked.Any[0], bases) && !looksLikeProtein(asked.Any[0]),
		"it has IUPAC codes, and a window with one matches only that very letter")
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
