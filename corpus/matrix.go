package corpus

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/inquiry"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/query/overlap"
)

// A MatrixRow says which documents hold one pattern. Its cells are valid until the next row.
type MatrixRow struct {
	Question
	Columns *Columns // the same for every row
	Cells   []Cell   // of the documents that hold the pattern
}

// Columns are the documents of a matrix.
type Columns struct {
	Names []string
	// Groups has each document's place among Values, which are those of the label By, or else of the first label.
	Groups []int
	Values []string
}

// A Cell is a document of a matrix, by its place among the columns.
type Cell struct {
	Column int
	Value  float64
}

// A Measure is what the cells of a matrix hold.
type Measure int

// The measures.
const (
	Presence    Measure = iota // 1
	Occurrences                // of the pattern in the document
	Share                      // of the pattern's windows that the document holds
)

// Matrix yields a row for each pattern.
func (c *Corpus) Matrix(ctx context.Context, r Request, measure Measure) iter.Seq2[MatrixRow, error] {
	return rowsOf(ctx, c, func(j *job.Job, use func(MatrixRow) error) error {
		return c.ask(j, r, source.Needs{Names: true, Judges: true}, func(q *inquiry.Inquiry) error {
			m := &matrixJob{Inquiry: q, measure: measure, windowBytes: cmp.Or(r.WindowBytes, overlap.DefaultBytes),
				use: use}
			if measure == Share {
				return q.EachBatch(m.answerShares)
			}
			return q.EachBatch(m.answer)
		})
	})
}

type matrixJob struct {
	*inquiry.Inquiry
	measure     Measure
	windowBytes int
	use         func(MatrixRow) error
	row         MatrixRow
}

func (m *matrixJob) answer(batch []source.Question) error {
	kind := source.EachDocument
	if m.measure == Occurrences {
		kind = source.EachTally
	}
	// A scan knows the columns only at its end, so a cell first has its document's number.
	return m.Rows(batch, source.RowOptions{Kind: kind}, func(_ int, found *source.Row) error {
		cell := Cell{int(found.Number), 1}
		if m.measure == Occurrences {
			cell.Value = float64(found.Occurrences)
		}
		m.row.Cells = append(m.row.Cells, cell)
		return nil
	}, func(i int) error { return m.endRow(batch[i]) })
}

func (m *matrixJob) endRow(asked source.Question) error {
	documents := m.Roster()
	if m.row.Columns == nil {
		m.row.Columns = &Columns{documents.Names, documents.Groups, documents.Values}
	}
	for i := range m.row.Cells {
		cell := &m.row.Cells[i]
		cell.Column = documents.Place(int64(cell.Column))
	}
	m.NoteAbsence(asked, int64(len(m.row.Cells)), int64(len(documents.Names)))
	m.row.Question = questionOf(m.Inquiry, asked)
	err := m.use(m.row)
	m.row.Cells = m.row.Cells[:0]
	return err
}

// answerShares takes each pattern for a test item, and each cell for that item's overlap with one document.
func (m *matrixJob) answerShares(batch []source.Question) error {
	if !m.MatchesLiterally() {
		return option.Errorf("{share} compares windows as they are, so it goes with no other way to match; " +
			"to allow for differences, lower {bytes}")
	}
	items := lists.Map(batch, func(q source.Question) docfreq.Item { return docfreq.Item{Name: q.Name, Parts: q.Any} })
	finder := overlapFinder{Source: m.Source, items: items,
		options: docfreq.OverlapOptions{Bytes: m.windowBytes, Pairs: true}}
	results, err := finder.find()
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
func (m *matrixJob) warnOfShare(asked source.Question, isShort bool) {
	pattern := asked.Any[0]
	warn := func(applies bool, text option.Text) {
		if applies && m.IsNew(text) {
			m.Say(job.Warning, "%.60q: %s", cmp.Or(asked.Name, string(pattern)), text)
		}
	}
	warn(isShort, "it is shorter than a window, so it is matched whole")
	warn(m.AreNucleotides() && !fold.HasOnly(pattern, fold.Bases) && !fold.LooksLikeProtein(pattern),
		"it has IUPAC codes, and a window with one matches only that very letter")
}
