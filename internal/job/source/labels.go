package source

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/platform/words"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A labelTable gives documents labels by their names. The names are usually its first column. Files stream past, so
// the first document that any column names settles which it is.
type labelTable struct {
	*input.Table
	candidates []keyColumn
	key        *keyColumn // nil until it is settled
	fault      error

	seen, unlisted int64
	firstUnlisted  string
}

// A keyColumn may be the one with the names.
type keyColumn struct {
	column   int
	rows     map[string][]string
	conflict error // of two rows with one name
}

func readLabelTable(j *job.Job, path string, wanted []string) (*labelTable, error) {
	if err := j.WillRead(path); err != nil {
		return nil, err
	}
	table, err := input.ReadTable(j.Ctx, path, j.ReadingOptions())
	if err != nil {
		return nil, err
	}
	t := &labelTable{Table: table}
	for column := range t.Header {
		isWanted := slices.ContainsFunc(wanted, func(label string) bool { return t.column(label) == column })
		candidate := keyColumn{column: column}
		candidate.rows, candidate.conflict = t.RowsBy(column)
		if column == 0 || !isWanted && candidate.conflict == nil {
			t.candidates = append(t.candidates, candidate)
		}
		if !isWanted || j.IsTask {
			continue
		}
		if first, second, found := t.AlikeValues(column); found {
			j.Say(job.Warning, "%s: %+q and %+q are different values of %s; if they are one, write them alike",
				path, first, second, t.Header[column])
		}
	}
	if len(t.candidates) == 1 {
		return t, t.candidates[0].conflict
	}
	return t, nil
}

// column returns the place of a label, or -1.
func (t *labelTable) column(label string) int {
	return slices.IndexFunc(t.Header, func(other string) bool { return strings.EqualFold(other, label) })
}

// has reports whether there is a table, and it has a label.
func (t *labelTable) has(label string) bool { return t != nil && t.column(label) >= 0 }

func (t *labelTable) firstLabelOf(row []string) string { return row[work.Bit(t.key.column == 0)] }

// rowOf returns the cells of a document's row, or nil.
func (t *labelTable) rowOf(name string) []string {
	t.seen++
	for i := 0; t.key == nil && i < len(t.candidates); i++ {
		if t.candidates[i].rows[name] != nil {
			t.key, t.fault = &t.candidates[i], t.candidates[i].conflict
		}
	}
	if t.key != nil && t.key.rows[name] != nil {
		return t.key.rows[name]
	}
	if t.candidates[0].rows[name] != nil {
		t.fault = fmt.Errorf("%s: the columns %q and %q both have names of documents; leave out the one that is "+
			"not meant",
			t.Path, t.Header[0], t.Header[t.key.column])
	}
	t.unlisted++
	t.firstUnlisted = cmp.Or(t.firstUnlisted, name)
	return nil
}

func (t *labelTable) report(j *job.Job, isPart bool) error {
	switch {
	case t.fault != nil:
		return t.fault
	case t.unlisted > 0 && t.unlisted == t.seen && !isPart:
		return fmt.Errorf("%s: its first column has the name of no document, nor has another; they are named like %q",
			t.Path, t.firstUnlisted)
	case t.unlisted > 0:
		j.Say(job.Warning, "%s lacks %s (first: %s), whose labels count as empty",
			t.Path, words.Plural(t.unlisted, "document"), t.firstUnlisted)
	}
	if t.key != nil && t.key.column > 0 {
		j.Say(job.Summary, "%s: took the documents' names from its column %q", t.Path, t.Header[t.key.column])
	}
	return nil
}
