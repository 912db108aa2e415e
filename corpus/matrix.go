package corpus

import (
	"context"
	"iter"
	"slices"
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
	return rowsOf(ctx, c, func(j *job, use func(MatrixRow) error) error {
		return j.ask(r, needsNames, func(q *inquiry) error {
			j.giveAccount()
			m := &matrix{inquiry: q, measure: measure, use: use}
			if measure == Share {
				return q.eachBatch(m.answerShares)
			}
			return q.eachBatch(m.answer)
		})
	})
}

type matrix struct {
	*inquiry
	measure Measure
	use     func(MatrixRow) error
	row     MatrixRow
}

func (m *matrix) answer(batch []question) error {
	w := want{kind: eachDocument}
	if m.measure == Occurrences {
		w.kind = eachTally
	}
	// A scan knows the columns only at its end, so a cell first has its document's number.
	return m.rows(batch, w, func(_ int, found *row) error {
		cell := Cell{int(found.Number), 1}
		if m.measure == Occurrences {
			cell.Value = float64(found.Occurrences)
		}
		m.row.Cells = append(m.row.Cells, cell)
		return nil
	}, func(i int) error { return m.endRow(batch[i]) })
}

func (m *matrix) endRow(asked question) error {
	documents := m.roster()
	if m.row.Columns == nil {
		m.row.Columns = &Columns{documents.names, documents.groups, documents.values}
	}
	for i := 0; m.selector.narrows() && i < len(m.row.Cells); i++ {
		cell := &m.row.Cells[i]
		cell.Column, _ = slices.BinarySearch(documents.numbers, int64(cell.Column))
	}
	m.noteAbsence(asked, int64(len(m.row.Cells)), int64(len(documents.names)))
	m.row.Question = m.public(asked)
	err := m.use(m.row)
	m.row.Cells = m.row.Cells[:0]
	return err
}
